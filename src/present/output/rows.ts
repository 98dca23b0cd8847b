/** Tuples with their values, for people. */
import type { Plan } from "../../engines/plan/plan.js";
import type { Database, Item, Unit } from "../../spec/data/database.js";
import type { Relation } from "../../spec/data/relation.js";
import { ANY } from "../../spec/model.js";
import { table, type Screen } from "./text.js";

export function cellsOf(db: Database, tuple: number): string[] {
  return db.relationOf[tuple].shown(db.rowOf[tuple]);
}

/** The first column, which usually identifies a row, then those that rules use, then the rest. */
function columnsByInterest(relation: Relation, { goals, views }: Plan): number[] {
  const atoms = [...goals, ...views]
    .flatMap((rule) => rule.atoms)
    .filter(({ predicate }) => predicate.relation === relation);
  const all = [...relation.uses.keys()];
  return relation.arity <= 6
    ? all
    : [...new Set([0, ...all.filter((column) => atoms.some(({ args }) => args[column] !== ANY)), ...all])];
}

/** Each row of `lead` is followed by its item's id and, where the id does not show them, its values. */
export function itemTable(
  plan: Plan,
  unit: Unit,
  header: string[],
  rows: { lead: string[]; item: Item }[],
  screen: Screen,
  indent = "",
): string[] {
  const { db } = plan;
  const tuples = rows.map(({ item }) => db.tupleOf(item, unit));
  const relations = new Set(tuples.map((tuple) => db.relationOf[tuple]));
  const [only] = relations;
  const named = (tuple: number, columns: number[]): string => {
    const cells = cellsOf(db, tuple);
    return columns.map((column) => `${db.relationOf[tuple].columnName(column)}: ${cells[column] || "null"}`).join(", ");
  };
  const isRow = (tuple: number): boolean => db.rowOf[tuple] < db.relationOf[tuple].tableRows;
  const interest = new Map([...relations].map((relation) => [relation, columnsByInterest(relation, plan)]));
  let extra = ["values"];
  let values = tuples.map((tuple) => [isRow(tuple) ? named(tuple, interest.get(db.relationOf[tuple])!) : ""]);
  if (unit === "cell") values = tuples.map((tuple, at) => [named(tuple, [db.columnOf(rows[at].item)])]);
  else if (!tuples.some(isRow)) [extra, values] = [[], tuples.map(() => [])];
  else if (relations.size === 1) {
    const columns = interest.get(only)!;
    extra = columns.map((column) => only.columnName(column));
    values = tuples.map((tuple) => cellsOf(db, tuple)).map((cells) => columns.map((column) => cells[column]));
  }
  const body = rows.map(({ lead, item }, at) => [...lead, db.id(item, unit), ...values[at]]);
  return table([...header, unit, ...extra], body, screen, header.length + 1, indent);
}
