/** Words for sets of changes. Without candidates and weights, a set's size is simply how many it deletes or nulls. */
import type { Plan } from "../../engines/plan/plan.js";
import type { Database, Item, Unit } from "../../model/database.js";
import { counted, NAMED, number, some } from "./text.js";

export function mayInsert({ db, isGeneral }: Plan): boolean {
  return isGeneral && db.firstCandidate < db.size;
}

/** `The smallest repair deletes 3 tuples`, or `makes 3 changes`, or `weighs 7`. */
export function smallestWords(plan: Plan, holds: boolean, size: number, unit: Unit = plan.unit): string {
  const subject = `The smallest ${holds ? "repair" : "way to make it true"}`;
  if (plan.db.weights) return `${subject} weighs ${number(size)}`;
  if (mayInsert(plan)) return `${subject} makes ${counted(size, "change")}`;
  return `${subject} ${plan.unit === "cell" ? "changes" : "deletes"} ${counted(size, unit)}`;
}

export function isInsertion(db: Database, item: Item, unit: Unit): boolean {
  return unit === "tuple" && db.isCandidate(item);
}

/** `delete r(a), r(b); insert s(a)`, with at most `most` of each named. */
export function changeWords({ db, unit }: Plan, items: Item[], most: number): string {
  const [inserted, removed] = [true, false].map((is) => items.filter((item) => isInsertion(db, item, unit) === is));
  const named = (own: Item[]): string => some(own, most, (item) => db.id(item, unit).slice(Number(own === inserted)));
  const parts = [
    removed.length > 0 && `${unit === "cell" ? "null" : "delete"} ${named(removed)}`,
    inserted.length > 0 && `insert ${named(inserted)}`,
  ];
  return parts.filter(Boolean).join("; ");
}

/** Section 8.1 of the paper: where every repair must touch a trusted row, weights find the one that touches the fewest. */
export function byWeightsText(conflict: string[], plan?: Plan): string {
  if (conflict.length === 0) return "";
  const name = /^[^#(]*/.exec(conflict[0])![0];
  const arity = plan?.db.relations.get(name)?.arity;
  const pattern =
    arity === undefined ? `${name}(...)` : arity === 0 ? name : `${name}(${Array(arity).fill("_").join(",")})`;
  const weight = 10 ** String(plan?.db.weights?.reduce((sum, own) => sum + own, 0) ?? plan?.db.size ?? 999).length;
  return ` For the repair that touches trusted rows least, replace each #exogenous by a weight above all other rows together, as in "#weight ${pattern} = ${weight}.", and use --semantics cardinality.`;
}

/** Why there is no repair. `conflict` is the violation that is to blame or, in a general plan, some violation. */
export function noRepairText(conflict: string[], plan?: Plan): string {
  const ids = some(conflict, NAMED.inSentence);
  if (plan?.isGeneral)
    return `Whatever is changed, some rule still matches${conflict.length > 0 ? `; as it is, one matches ${ids}` : ""}.`;
  if (conflict.length === 0) return "It holds without any stored tuple.";
  return plan?.unit === "cell"
    ? `No null can touch ${ids}: it tests no endogenous cell.`
    : `No deletion can touch ${ids}: only exogenous tuples are involved.`;
}
