import type { Context } from "../../base/context.js";
import type { CausesResult, ScoredCause, ScoreName, ScoresOptions, ScoresResult } from "../../base/types.js";
import { computedColumns } from "../../engines/totals/columns.js";
import { runCauses } from "../../tasks/causes.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { option, refuseIf } from "../../tasks/pipeline/options.js";
import { isScored, scoreCauses, type ScoresOutcome } from "../../tasks/scores.js";
import { clashTable } from "../story/clash-table.js";
import { noAnswerWords } from "../story/closest-matches.js";
import { showCauses } from "./causes.js";
import { noRepairText } from "../text/changes.js";
import { valueText } from "./ranges.js";
import type { Show } from "./printer.js";
import { itemTable } from "../text/rows.js";
import { counted, heading, notShown, responsibilityText, wrap, type Screen } from "../text/text.js";
import { eachAnswer, printRanking, verdictWords } from "./rankings.js";

export const COMPARE = option("--compare", "with --score, show both scores beside responsibility");

const LONGEST_FRACTION = 13;
export const SCORE_TITLES: Record<ScoreName, string> = { shapley: "Shapley", banzhaf: "Banzhaf" };

/** To three digits, and from 1 on to two places. `text` is the number in scientific notation, where a double cannot hold it. */
function short(value: number, text?: string): string {
  if (Math.abs(value) >= 0.001) return String(Number(Math.abs(value) < 1 ? value.toPrecision(3) : value.toFixed(2)));
  const [mantissa, exponent] = (text ?? value.toExponential()).split("e");
  const [rounded, carry] = Number(mantissa).toExponential(2).split("e");
  return `${rounded}e${Number(exponent) + Number(carry)}`;
}

export const ESTIMATE_LEGEND = "~ marks an estimate from random samples, not an exact value.";

/** A score for people. An estimate starts with ~. */
export function scoreLabel({ score, scoreText, exact }: ScoredCause): string {
  return (exact ? "" : "~") + short(score, scoreText);
}

function intervalText(cause: ScoredCause): string {
  return `${short(cause.scoreAtLeast!, cause.scoreAtLeastText)} to ${short(cause.scoreAtMost!, cause.scoreAtMostText)}`;
}

/** A further column of the table. */
interface Column {
  title: string;
  cell(query: string, id: string): string;
}

/** A tuple that a complete result leaves out has 0. */
function columnOf<Own extends { id: string }>(
  title: string,
  { results, complete }: { results: { query: string; causes: Own[] }[]; complete: boolean },
  text: (cause: Own) => string,
): Column {
  const lists = new Map(results.map(({ query, causes }) => [query, new Map(causes.map((cause) => [cause.id, cause]))]));
  return {
    title,
    cell: (query, id) => {
      const cause = lists.get(query)?.get(id);
      return cause ? text(cause) : complete ? "0" : "?";
    },
  };
}

/** What a stop leaves unknown is shown as such. */
function responsibilityColumn(
  spec: Loaded,
  options: ScoresOptions,
  approximate: boolean | undefined,
  result: ScoresResult,
  context: Context,
): Column {
  const { query, violations, tuple, engine } = options;
  let found: CausesResult = { complete: false, results: [] };
  const run = (): unknown =>
    (found = runCauses(spec, { query, violations, tuple, engine, approximate }, context, false).result);
  const stopped = context.untilStopped(run) ?? found.stopped;
  if (stopped) Object.assign(result, { complete: false, stopped });
  return columnOf("responsibility", { ...found, complete: !stopped }, ({ size, sizeAtLeast }) =>
    responsibilityText({ size: size!, lower: sizeAtLeast ?? size! }),
  );
}

interface Layout {
  options: ScoresOptions;
  beside: Column[];
  screen: Screen;
  shown: number;
}

function* explanation(
  { results, details, goals, plan }: ScoresOutcome<ScoreName>,
  at: number,
  { options, beside, screen, shown }: Layout,
  context: Context,
): Generator<string> {
  const { query, holds, value, exogenousConflict, causes } = results[options.score].results[at];
  const mayLack = details[at] !== undefined && !results[options.score].complete;
  const verdict = verdictWords(goals, query, holds, value && valueText(value));
  if (!holds && !details[at]?.total && !mayLack)
    return yield* wrap(`${verdict}, so there is nothing to explain.`, screen);
  if (exogenousConflict)
    return yield* wrap(`${verdict}, but every score is 0. ${noRepairText(exogenousConflict)}`, screen);
  const { answer, items, total } = details[at];
  const title = SCORE_TITLES[options.score];
  const noun = plan.isGeneral || options.value ? "tuple" : "cause";
  const least = mayLack ? "At least " : "";
  yield* heading(`${verdict}. ${least}${counted(total, noun)}, by ${title} value.`, screen);
  if (causes.length === 0) {
    const verb = mayLack ? "is 0 as far as the samples show" : "scores 0";
    return yield* wrap(`${options.tuple ?? "Every tuple"} ${verb}.`, screen);
  }
  const listed = causes.slice(0, shown);
  const [{ exact, confidence }] = listed;
  const hasFractions = listed.every(({ fraction }) => fraction && fraction.length <= LONGEST_FRACTION);
  const header = [title, ...(hasFractions ? ["exactly"] : exact ? [] : [`${100 * confidence!}% interval`])];
  const rows = listed.map((cause, place) => ({
    lead: [
      scoreLabel(cause),
      ...(hasFractions ? [cause.fraction!] : exact ? [] : [intervalText(cause)]),
      ...beside.map((column) => column.cell(query, cause.id)),
    ],
    item: items[place],
  }));
  header.push(...beside.map((column) => column.title));
  yield "";
  yield* goals.isQuery || plan.isGeneral
    ? itemTable(plan, "tuple", header, rows, screen)
    : clashTable({ plan, answer }, "tuple", header, rows, screen, context);
  if (rows.some(({ lead }) => lead.some((cell) => cell.startsWith("~")))) yield* wrap(ESTIMATE_LEGEND, screen);
  if (listed.some(({ score }) => score < 0))
    yield* wrap(
      `A tuple with a negative score ${options.value ? "lowers the value of" : "counts against"} ${goals.isQuery ? query : "a violation"}.`,
      screen,
    );
  yield* notShown(causes.length - listed.length, noun, "--all, --top N or --format csv", screen);
}

const FIELDS = [
  "id",
  "score",
  "exact",
  "fraction",
  "scoreAtLeast",
  "scoreAtMost",
  "confidence",
  "scoreText",
  "scoreAtLeastText",
  "scoreAtMostText",
] as const;

const showScores: Show<ScoresOptions> = (spec, options, printer, context) => {
  const { screen } = printer;
  const { format, compare } = printer.flags;
  refuseIf(
    compare && format !== "table",
    "--compare adds columns to the table for people",
    "drop --format, or run once for each measure",
  );
  const other: ScoreName = options.score === "shapley" ? "banzhaf" : "shapley";
  const outcome = scoreCauses(spec, options, compare ? [options.score, other] : [options.score], context);
  const result = outcome.results[options.score];
  const beside = compare ? [columnOf(SCORE_TITLES[other], outcome.results[other], scoreLabel)] : [];
  if (compare && !options.value)
    beside.push(responsibilityColumn(spec, options, options.approximate && !outcome.plan.isGeneral, result, context));
  const table = (): Iterable<string> =>
    result.results.length === 0 && !result.stopped
      ? wrap(`${noAnswerWords(spec)}, so there is nothing to explain.`, screen)
      : eachAnswer(result.results.length, options.top, printer, (at, shown) =>
          explanation(outcome, at, { options, beside, screen, shown }, context),
        );
  return printRanking(result, FIELDS, table, printer);
};

export const showCausesOrScores: Show = (spec, options, printer, context) => {
  refuseIf(
    printer.flags.compare && !isScored(options),
    "--compare shows scores beside responsibility",
    "add --score shapley or --score banzhaf",
  );
  const result = isScored(options)
    ? showScores(spec, options, printer, context)
    : showCauses(spec, options, printer, context);
  if (spec.query && !options.violations && !options.value && computedColumns(spec, spec.query).own.length > 0)
    printer.note(
      "Only the exact value is explained, so the rows that change it tie. To see why it is so high or so low, use --score shapley --value.",
    );
  return result;
};
