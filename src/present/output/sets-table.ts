/** Lists of sets for people. */
import type { Context } from "../../base/context.js";
import { citationOf, shortPlace } from "../../base/diagnostics/source.js";
import type { Result } from "../../base/types.js";
import { isFlat } from "../../engines/plan/plan.js";
import type { Item } from "../../model/database.js";
import type { Listing, SetStream } from "../../tasks/pipeline/listing.js";
import { clashTable } from "../story/clash-table.js";
import { conflictsByStatement } from "../../tasks/explain/statement-conflicts.js";
import { byWeightsText, changeWords, noRepairText } from "../text/changes.js";
import { itemTable } from "../text/rows.js";
import { counted, heading, number, some, table, wrap, type Screen } from "../text/text.js";

const SHOWN = { sets: 20, members: 12, rows: 20 };

export type SetCommand = "repairs" | "contingencies" | "conflicts" | "diagnose";

const NOUNS: Record<SetCommand, [string, string]> = {
  repairs: ["repair", "repairs"],
  contingencies: ["contingency set", "contingency sets"],
  conflicts: ["conflict", "conflicts"],
  diagnose: ["diagnosis", "diagnoses"],
};

export function noRepairLines(
  { exogenousConflict, problem }: Pick<Listing, "exogenousConflict" | "problem">,
  screen: Screen,
): string[] {
  if (!exogenousConflict)
    return wrap("There is no diagnosis: the rules have no model, whichever components are abnormal.", screen);
  const conflict = exogenousConflict ?? [];
  const advice = problem?.plan.unit === "cell" ? "" : byWeightsText(conflict, problem?.plan);
  return wrap(`There is no repair. ${noRepairText(conflict, problem?.plan)}${advice}`, screen);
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

/** Unless `everything` is asked for, only the first sets and their first members are shown. */
export function setsTable(
  command: SetCommand,
  { listing, pour }: SetStream,
  everything: boolean,
  screen: Screen,
  print: (lines: Iterable<string>) => void,
  context: Context,
): Result {
  const { space, goals, problem, id, cause, minimum } = listing;
  if (space.unrepairable || !space.violated) {
    const fine = !problem
      ? "The observations fit the description"
      : goals.isQuery
        ? "The query is false"
        : "No constraint is violated";
    const consequence = {
      repairs: "the only repair changes nothing",
      contingencies: "nothing is a cause",
      conflicts: "there is no conflict",
      diagnose: "the only minimal diagnosis is empty",
    };
    if (goals.isNegated) print(wrap("The query is false, and no change makes it true, so nothing is a cause.", screen));
    else
      print(space.unrepairable ? noRepairLines(listing, screen) : wrap(`${fine}, so ${consequence[command]}.`, screen));
    return pour(() => undefined);
  }
  if (command === "conflicts") context.untilStopped(() => print([...summary(listing, screen, context)]));
  const weight = (set: Item[]): string =>
    problem?.plan.db.weights && set.length > 0 && command !== "conflicts"
      ? ` (weight ${number(set.reduce((sum, item) => sum + listing.weightOf(item), 0))})`
      : "";
  const mentioned = new Set<Item>();
  let count = 0;
  const result = pour((set) => {
    if (++count > SHOWN.sets && !everything) return;
    const members = everything ? set : set.slice(0, SHOWN.members);
    for (const item of members) if (mentioned.size <= SHOWN.rows) mentioned.add(item);
    const label = `${String(count).padStart(3)}. `;
    print(
      wrap(
        command === "repairs"
          ? changeWords(problem!.plan, set, members.length) + weight(set)
          : (some(members.map(id), members.length, set.length) || "(empty)") + weight(set),
        screen,
        label,
        " ".repeat(label.length),
      ),
    );
  });
  if (result.best) {
    const { set, size, sizeAtLeast } = result.best;
    print(
      wrap(
        `The best ${NOUNS[command][0]} found has size ${number(size)}, and none is smaller than ${number(sizeAtLeast)}.`,
        screen,
      ),
    );
    print(wrap(some(set, everything ? Infinity : SHOWN.members), screen, "  "));
    return result;
  }
  if (count === 0 && result.complete) {
    print(
      wrap(
        cause === undefined
          ? "No minimal diagnosis holds it."
          : `${id(cause)} is not a cause, so it has no contingency set. causes --tuple says why.`,
        screen,
      ),
    );
    return result;
  }
  const plan = problem?.plan;
  const rows = [...mentioned].sort((a, b) => a - b).map((item) => ({ lead: [], item }));
  if (
    plan &&
    rows.length <= SHOWN.rows &&
    rows.some(({ item }) => plan.db.relationOf[plan.db.tupleOf(item, plan.unit)].table)
  )
    print([
      "",
      ...(goals.isQuery
        ? itemTable(plan, plan.unit, [], rows, screen)
        : clashTable({ plan, answer: [], space }, plan.unit, [], rows, screen, context)),
    ]);
  const [one, many] = NOUNS[command].map((noun) => `${minimum ? "smallest" : "minimal"} ${noun}`);
  const hidden =
    count > SHOWN.sets && !everything
      ? ` The first ${SHOWN.sets} are shown: use --limit N, --all or --format json.`
      : "";
  print([
    "",
    ...wrap(
      `${result.complete ? "" : result.stopped || minimum ? "At least " : "More than "}${counted(count, one, many)}.${hidden}`,
      screen,
    ),
  ]);
  return result;
}
