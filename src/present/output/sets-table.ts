/** Lists of sets for people. */
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { citationOf, shortPlace } from "../../base/diagnostics/source.js";
import type { Result } from "../../base/types.js";
import { isFlat, type Plan } from "../../engines/plan/plan.js";
import type { Item } from "../../model/database.js";
import type { Listing, SetStream } from "../../tasks/pipeline/listing.js";
import { clashTable } from "../story/clash-table.js";
import { conflictsByStatement } from "../../tasks/explain/statement-conflicts.js";
import { byWeightsText, changeWords, noRepairText } from "../text/changes.js";
import { itemTable, type ItemRow } from "../text/rows.js";
import { counted, heading, NAMED, number, some, table, wrap, type Screen } from "../text/text.js";
import type { Printer } from "./printer.js";

export const SHOWN_SETS = 20;
const SHOWN_ROWS = 20;
export const FIRST_ARE_SHOWN = `The first ${SHOWN_SETS} are shown: use --limit N, --all or --format json.`;

export type SetCommand = "repairs" | "contingencies" | "conflicts" | "diagnose";

/** The noun for one set and for several, and what follows where nothing is violated. */
const WORDS: Record<SetCommand, [one: string, many: string, ifFine: string]> = {
  repairs: ["repair", "repairs", "the only repair changes nothing"],
  contingencies: ["contingency set", "contingency sets", "nothing is a cause"],
  conflicts: ["conflict", "conflicts", "there is no conflict"],
  diagnose: ["diagnosis", "diagnoses", "the only minimal diagnosis is empty"],
};

export function noRepairWords({ exogenousConflict, problem }: Pick<Listing, "exogenousConflict" | "problem">): string {
  if (!exogenousConflict) return "There is no diagnosis: the rules have no model, whichever components are abnormal.";
  const advice = problem?.plan.unit === "cell" ? "" : byWeightsText(exogenousConflict, problem?.plan);
  return `There is no repair. ${noRepairText(exogenousConflict, problem?.plan)}${advice}`;
}

function* summary({ problem, space }: Listing, screen: Screen, context: Context): Generator<string> {
  if (!problem || !isFlat(problem.plan)) return;
  const { total, statements } = conflictsByStatement(problem.plan, space, context);
  yield* heading(`${counted(total, "minimal conflict")}, by statement:`, screen);
  const body = statements.map(({ statement, conflicts, items }) => [
    number(conflicts),
    number(items),
    shortPlace(statement),
    citationOf(statement),
  ]);
  yield* [...table(["conflicts", `${problem.plan.unit}s`, "place", "statement"], body, screen, 3), ""];
}

/** One entry of a numbered list of sets. */
export function setLines(
  place: number,
  words: string,
  weight: number | undefined,
  screen: Screen,
  notes: string[] = [],
): string[] {
  const label = `${String(place).padStart(3)}. `;
  const indent = " ".repeat(label.length);
  return [
    ...wrap(weight === undefined ? words : `${words} (weight ${number(weight)})`, screen, label, indent),
    ...notes.flatMap((note) => wrap(note, screen, indent, `${indent}  `)),
  ];
}

/** The items that a list mentions. None if they are over `most`, or if their ids show all their values. */
export function mentionedRows(items: Set<Item>, { db, unit }: Plan, most: number): ItemRow[] {
  const isTelling = items.size <= most && [...items].some((item) => db.relationOf[db.tupleOf(item, unit)].table);
  return isTelling ? [...items].sort(ascending).map((item) => ({ lead: [], item })) : [];
}

/** Without `--all` or `--limit`, only the first sets and their first members are shown. */
export function setsTable(
  command: SetCommand,
  { listing, pour }: SetStream,
  printer: Printer,
  context: Context,
): Result {
  const { flags, screen, print } = printer;
  const everything = Boolean(flags.all ?? flags.limit);
  const { space, goals, problem, id, cause, minimum } = listing;
  const [one, many, ifFine] = WORDS[command];
  const most = everything ? Infinity : NAMED.inSentence;
  const say = (text: string): void => print(wrap(text, screen));
  if (space.unrepairable || !space.violated) {
    const fine = !problem
      ? "The observations fit the description"
      : goals.isQuery
        ? "The query is false"
        : "No constraint is violated";
    if (goals.isNegated) say("The query is false, and no change makes it true, so nothing is a cause.");
    else say(space.unrepairable ? noRepairWords(listing) : `${fine}, so ${ifFine}.`);
    return pour(() => undefined);
  }
  if (command === "conflicts") context.untilStopped(() => print([...summary(listing, screen, context)]));
  const plan = problem?.plan;
  const weightOf = (set: Item[]): number | undefined =>
    plan?.db.weights && set.length > 0 && command !== "conflicts"
      ? set.reduce((sum, item) => sum + listing.weightOf(item), 0)
      : undefined;
  const mentioned = new Set<Item>();
  let count = 0;
  const result = pour((set) => {
    if (++count > SHOWN_SETS && !everything) return;
    for (const item of set.slice(0, most)) if (mentioned.size <= SHOWN_ROWS) mentioned.add(item);
    const words = command === "repairs" ? changeWords(plan!, set, most) : some(set, most, id) || "(empty)";
    print(setLines(count, words, weightOf(set), screen));
  });
  if (result.best) {
    const { set, size, sizeAtLeast } = result.best;
    say(`The best ${one} found has size ${number(size)}, and none is smaller than ${number(sizeAtLeast)}.`);
    print(wrap(some(set, most), screen, "  "));
    return result;
  }
  if (count === 0 && result.complete) {
    say(
      cause === undefined
        ? "No minimal diagnosis holds it."
        : `${id(cause)} is not a cause, so it has no contingency set. causes --tuple says why.`,
    );
    return result;
  }
  const rows = plan ? mentionedRows(mentioned, plan, SHOWN_ROWS) : [];
  if (plan && rows.length > 0)
    print([
      "",
      ...(goals.isQuery
        ? itemTable(plan, plan.unit, [], rows, screen)
        : clashTable({ plan, answer: [], space }, plan.unit, [], rows, screen, context)),
    ]);
  const kind = minimum ? "smallest" : "minimal";
  const hidden = count > SHOWN_SETS && !everything ? ` ${FIRST_ARE_SHOWN}` : "";
  print([""]);
  say(
    `${result.complete ? "" : result.stopped || minimum ? "At least " : "More than "}${counted(count, `${kind} ${one}`, `${kind} ${many}`)}.${hidden}`,
  );
  return result;
}
