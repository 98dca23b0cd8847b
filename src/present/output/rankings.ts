/** What the rankings by responsibility and by score share. Each has a list of causes for each answer. */
import type { Goals } from "../../tasks/pipeline/goals.js";
import type { Printer } from "./printer.js";
import { csvRows, type CsvCell } from "../text/csv.js";
import type { Result } from "../../base/api/results.js";
import { notShown, paragraph } from "../text/text.js";

export const SHOWN_CAUSES = 20;
/** By default, of many answers only so many are shown, and so many causes of each. */
const MANY = { from: 5, answers: 20, causes: 5 };

/** For a query, `value` takes the place of true or false. */
export function verdictWords({ isQuery }: Goals, query: string, holds: boolean, value = String(holds)): string {
  if (isQuery) return `${query} is ${value}`;
  return holds ? "The constraints are violated" : "No constraint is violated";
}

/** `tell` gives the lines of one answer, with at most `shown` causes. By default, a long list is summed up. */
export function* eachAnswer(
  count: number,
  top: number | undefined,
  { flags, screen }: Printer,
  tell: (at: number, shown: number) => Iterable<string>,
): Generator<string> {
  const limit = flags.all ? Infinity : (flags.limit ?? top);
  const answers = limit === undefined ? Math.min(count, MANY.answers) : count;
  for (let at = 0; at < answers; at++) {
    if (at > 0) yield "";
    yield* tell(at, limit ?? (count >= MANY.from ? MANY.causes : SHOWN_CAUSES));
  }
  yield* paragraph(notShown(count - answers, "answer", "--all, --query or --format csv", screen));
}

/** For programs, each list is cut to `--limit`. A cause is one record, and `fields` are its columns in CSV. */
export function printRanking<Field extends string>(
  result: Result & { results: { query: string; causes: Partial<Record<NoInfer<Field>, CsvCell | CsvCell[]>>[] }[] },
  fields: readonly Field[],
  table: () => Iterable<string>,
  printer: Printer,
): Result {
  const { format, limit = Infinity } = printer.flags;
  for (const explanation of format === "table" ? [] : result.results) {
    if (explanation.causes.length > limit) result.complete = false;
    explanation.causes = explanation.causes.slice(0, limit);
  }
  function* jsonl(): Generator<Partial<Record<Field | "query", CsvCell | CsvCell[]>>> {
    for (const { query, causes } of result.results)
      for (const cause of causes) yield { query, ...cause } as typeof cause & Record<"query", string>;
  }
  return printer.result(result, { table, csv: () => csvRows(["query", ...fields], jsonl()), jsonl });
}
