import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import type { CausesResult } from "../../base/types.js";
import { runCauses, type CausesOutcome, type Explained } from "../../tasks/causes.js";
import type { Options } from "../../tasks/pipeline/options.js";
import type { Ranked } from "../../tasks/responsibility.js";
import { clashTable } from "../story/clash-table.js";
import { closestMatchLines } from "../story/closest-matches.js";
import { responsibilityText, Story } from "../story/story.js";
import { mayInsert, noRepairText, sizeWords } from "../text/changes.js";
import { csvLine } from "../text/csv.js";
import { printResult, type Show } from "./printer.js";
import { itemTable } from "../text/rows.js";
import { counted, heading, number, some, table, wrap, type Screen } from "../text/text.js";

const SHOWN = { causes: 20, causesOfEachAnswer: 5, answers: 20, levels: 12 };

/** `shown` caps the causes of each answer; by default a long list is summed up. */
function* causesTable(
  outcome: CausesOutcome,
  options: Options,
  screen: Screen,
  context: Context,
  shown?: number,
): Generator<string> {
  const { details, result } = outcome;
  if (details.length === 0 && !result.stopped)
    yield* [
      ...heading("The query has no answer.", screen),
      ...closestMatchLines(outcome.problem.spec.db, result.closest, screen),
    ];
  const answers = shown === undefined ? details.slice(0, SHOWN.answers) : details;
  for (const [at, explained] of answers.entries()) {
    if (at > 0) yield "";
    yield* explanation(
      outcome,
      explained,
      options,
      screen,
      context,
      shown ?? (details.length > 4 ? SHOWN.causesOfEachAnswer : SHOWN.causes),
    );
  }
  if (answers.length < details.length)
    yield* [
      "",
      ...wrap(
        `${counted(details.length - answers.length, "more answer")} not shown: use --all, --query or --format csv.`,
        screen,
      ),
    ];
}

function* explanation(
  { goals, problem, unit, result }: CausesOutcome,
  { explanation, ranked, answer, space }: Explained,
  options: Options,
  screen: Screen,
  context: Context,
  shown: number,
): Generator<string> {
  const { query, holds, smallest, exogenousConflict, causes } = explanation;
  const { plan } = problem;
  if (!holds && !goals.isQuery)
    return yield* wrap("No constraint is violated, so there is nothing to explain.", screen);
  const closest = (): string[] => closestMatchLines(plan.db, explanation.closest, screen);
  if (!holds && ranked.length === 0) return yield* [...heading(`${query} is false.`, screen), ...closest()];
  const verdict = goals.isQuery ? `${query} is ${holds}` : "The constraints are violated";
  if (exogenousConflict)
    return yield* wrap(`${verdict}, but nothing is a cause. ${noRepairText(exogenousConflict, plan)}`, screen);
  const narrowed =
    options.top !== undefined || options.above !== undefined || options.mostResponsible || options.tuple !== undefined;
  const isCut = result.stopped !== undefined;
  const repair =
    smallest === undefined
      ? ""
      : ` The smallest ${holds ? "repair" : "way to make it true"} ${sizeWords(plan, smallest, options.oncePerTuple ? "tuple" : plan.unit)}.`;
  yield* heading(
    `${verdict}. ${isCut && !narrowed ? "At least " : ""}${counted(causes.length, "cause")}${narrowed ? " selected" : ""}.${repair}`,
    screen,
  );
  if (ranked.length === 0) return;

  const withSizes = options.responsibility !== false;
  const distance = ({ size, lower }: { size: number; lower: number }): string =>
    smallest === undefined
      ? "?"
      : size === lower
        ? `+${size - smallest}`
        : `+${lower - smallest} to +${size - smallest}`;
  const compares = !problem.constraints;
  const header = withSizes ? ["responsibility", ...(compares ? ["vs smallest"] : [])] : [];
  const standing = (cause: Ranked): string[] => [responsibilityText(cause), ...(compares ? [distance(cause)] : [])];
  const open = ranked.filter(({ mostResponsible }) => mostResponsible === "possible").length;
  const titles = open > 0 ? [...header, "most responsible"] : header;
  const rows = ranked.slice(0, shown).map((cause) => ({
    lead: [...(withSizes ? standing(cause) : []), ...(open > 0 ? [cause.mostResponsible!] : [])],
    item: cause.item,
  }));
  yield "";
  const below = (at: number): string[] => {
    const contingency = causes[at]?.contingency;
    return contingency ? wrap(`contingency: {${some(contingency, 30)}}`, screen, "    ") : [];
  };
  if (goals.isQuery) yield* itemTable(plan, unit, titles, rows, screen).flatMap((line, at) => [line, ...below(at - 1)]);
  else yield* clashTable({ plan, answer, space }, unit, titles, rows, screen, context, below);
  if (causes.some(({ exact }) => exact === false)) yield* wrap("Ranges are proved bounds, not exact values.", screen);
  if (open > 0)
    yield* wrap(
      `Proved to be most responsible: ${number(ranked.length - open)}. Not yet settled: ${number(open)}.`,
      screen,
    );
  if (!holds && !mayInsert(plan)) yield* closest();
  if (rows.length === ranked.length) return;
  yield* wrap(
    `${counted(ranked.length - rows.length, "more cause")} not shown: use --all, --top N or --format csv; --tuple ID explains one.`,
    screen,
  );
  if (!withSizes || shown < SHOWN.causes) return;
  const levels = [...groupBy(ranked, ({ size, lower }) => `${size} ${lower}`).values()];
  const body = levels.slice(0, SHOWN.levels).map((level) => [...standing(level[0]), number(level.length)]);
  if (levels.length > body.length)
    body.push([
      "lower",
      ...(compares ? [""] : []),
      number(levels.slice(body.length).reduce((sum, level) => sum + level.length, 0)),
    ]);
  yield* ["", ...table([...header, "causes"], body, screen)];
}

function* causesCsv({ results }: CausesResult): Generator<string> {
  yield csvLine(["query", "id", "size", "responsibility", "exact", "sizeAtLeast", "contingency"]);
  for (const { query, causes } of results) {
    for (const cause of causes)
      yield csvLine([
        query,
        cause.id,
        cause.size,
        cause.responsibility,
        cause.exact,
        cause.sizeAtLeast,
        cause.contingency?.join(" "),
      ]);
  }
}

function* causesLines({ results }: CausesResult): Generator<object> {
  for (const { query, causes } of results) for (const cause of causes) yield { query, ...cause };
}

export const showCauses: Show = (spec, options, printer, context) => {
  const { flags } = printer;
  const { screen } = printer;
  const outcome = runCauses(spec, options, context);
  const { result } = outcome;
  for (const explanation of flags.format === "table" ? [] : result.results) {
    if (explanation.causes.length > (flags.limit ?? Infinity)) result.complete = false;
    explanation.causes = explanation.causes.slice(0, flags.limit);
  }
  const tellsStory = outcome.asked && options.responsibility !== false;
  const table = (): Iterable<string> =>
    tellsStory
      ? new Story(outcome, screen, Boolean(flags.all), context).tell()
      : causesTable(outcome, options, screen, context, flags.all ? Infinity : (flags.limit ?? options.top));
  return printResult(
    result,
    { table, csv: () => causesCsv(result), jsonl: () => causesLines(result) },
    printer,
    context,
  );
};
