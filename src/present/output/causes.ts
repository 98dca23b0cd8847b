import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { runCauses, type CausesOutcome, type Explained } from "../../tasks/causes.js";
import type { Options } from "../../tasks/pipeline/options.js";
import type { Ranked } from "../../tasks/responsibility.js";
import { clashTable } from "../story/clash-table.js";
import { closestMatchLines, noAnswerWords } from "../story/closest-matches.js";
import { Story } from "../story/story.js";
import { mayInsert, noRepairText, smallestWords } from "../text/changes.js";
import type { Show } from "./printer.js";
import { itemTable } from "../text/rows.js";
import {
  counted,
  heading,
  NAMED,
  notShown,
  number,
  responsibilityText,
  some,
  table,
  wrap,
  type Screen,
} from "../text/text.js";
import { eachAnswer, printRanking, SHOWN_CAUSES, verdictWords } from "./rankings.js";

const SHOWN_LEVELS = 12;
const FIELDS = ["id", "size", "responsibility", "exact", "sizeAtLeast", "contingency"] as const;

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
  const verdict = verdictWords(goals, query, holds);
  if (exogenousConflict)
    return yield* wrap(`${verdict}, but nothing is a cause. ${noRepairText(exogenousConflict, plan)}`, screen);
  const narrowed =
    options.top !== undefined || options.above !== undefined || options.mostResponsible || options.tuple !== undefined;
  const isCut = result.stopped !== undefined;
  const counts = options.oncePerTuple ? "tuple" : plan.unit;
  const repair = smallest === undefined ? "" : ` ${smallestWords(plan, holds, smallest, counts)}.`;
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
  const sizeCells = (cause: Ranked): string[] => [responsibilityText(cause), ...(compares ? [distance(cause)] : [])];
  const open = ranked.filter(({ mostResponsible }) => mostResponsible === "possible").length;
  const titles = open > 0 ? [...header, "most responsible"] : header;
  const rows = ranked.slice(0, shown).map((cause) => ({
    lead: [...(withSizes ? sizeCells(cause) : []), ...(open > 0 ? [cause.mostResponsible!] : [])],
    item: cause.item,
  }));
  yield "";
  const below = (at: number): string[] => {
    const contingency = causes[at]?.contingency;
    return contingency ? wrap(`contingency: {${some(contingency, NAMED.ofSet)}}`, screen, "    ") : [];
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
  const flags = "--all, --top N or --format csv; --tuple ID explains one";
  yield* notShown(ranked.length - rows.length, "cause", flags, screen);
  if (!withSizes || shown < SHOWN_CAUSES) return;
  const levels = [...groupBy(ranked, ({ size, lower }) => `${size} ${lower}`).values()];
  const body = levels.slice(0, SHOWN_LEVELS).map((level) => [...sizeCells(level[0]), number(level.length)]);
  if (levels.length > body.length)
    body.push([
      "lower",
      ...(compares ? [""] : []),
      number(levels.slice(body.length).reduce((sum, level) => sum + level.length, 0)),
    ]);
  yield* ["", ...table([...header, "causes"], body, screen)];
}

export const showCauses: Show = (spec, options, printer, context) => {
  const { flags, screen } = printer;
  const outcome = runCauses(spec, options, context, flags.format === "table");
  const { details, result, asked } = outcome;
  function* lines(): Generator<string> {
    if (asked && options.responsibility !== false)
      return yield* new Story(outcome, screen, Boolean(flags.all), context).tell();
    if (details.length === 0 && !result.stopped)
      yield* [...heading(`${noAnswerWords(spec)}.`, screen), ...closestMatchLines(spec.db, result.closest, screen)];
    yield* eachAnswer(details.length, options.top, printer, (at, shown) =>
      explanation(outcome, details[at], options, screen, context, shown),
    );
  }
  return printRanking(result, FIELDS, lines, printer);
};
