/** Consistent answers: those that hold in every repair. Possible answers hold in some. */
import type { Context } from "../base/context.js";
import { WhydlError } from "../base/diagnostics/error.js";
import { withinLimits } from "../base/diagnostics/problems.js";
import type { AnswersOptions, AnswersResult, RangesResult } from "../base/types.js";
import { aspAnswers } from "../engines/asp/spaces.js";
import { monotoneAnswers } from "../engines/native/answers.js";
import { generalAnswers } from "../engines/native/general/answers.js";
import { TooLargeNatively } from "../engines/native/spaces.js";
import { criterionOf, usesAsp, type Problem } from "../engines/problem.js";
import { Space } from "../engines/space.js";
import { totalsOf } from "../engines/totals/cases.js";
import { computedColumns, groupName } from "../engines/totals/columns.js";
import type { GroupRange } from "../engines/totals/ranges.js";
import type { Value } from "../model/values.js";
import { crossChecked } from "./pipeline/cross-check.js";
import type { Loaded } from "./pipeline/load.js";
import { option, refuseIf, SOLVING } from "./pipeline/options.js";
import { exogenousConflict, problemFor, spacesOf } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";
import { answerQuery, compareAnswers, publishAnswers, queryOf } from "./query.js";
import { eachRange, isRanged, solveRanges } from "./ranges.js";

const RANGE_HINT = "add --range for the least and greatest value over the repairs";

/** Adds each answer to `found` as soon as it is decided. Returns false if there is no repair. */
function answerNatively(problem: Problem, possible: boolean, found: Value[][], context: Context): boolean {
  const space = spacesOf(problem, context)[0]?.space() ?? Space.CONSISTENT;
  if (space.unrepairable) return false;
  const decide = problem.plan.isGeneral || problem.query!.isGeneral ? generalAnswers : monotoneAnswers;
  decide(problem, space, possible, (answer) => found.push(answer), context);
  return true;
}

/**
 * A group has a consistent answer if its range is one value, which spares listing the values of its aggregates. Returns
 * false, with nothing found, where that does not settle every group.
 */
function answerByRanges(problem: Problem, found: Value[][], context: Context): boolean {
  const { spec } = problem;
  const totals = totalsOf(spec, spec.query!);
  const varying: Value[][] = [];
  let isSettled = true;
  const note = ({ answer, least, always, isCertain }: GroupRange): void => {
    if (isCertain) found.push(answer.map((value, at) => least[totals.computed.indexOf(at)] ?? value));
    else if (always) varying.push(answer);
    isSettled &&= isCertain !== undefined;
  };
  if (!withinLimits(() => !eachRange(problem, totals, note, context))) isSettled = false;
  if (!isSettled) found.length = 0;
  else if (varying.length > 0)
    context.problems.warn(
      undefined,
      `${groupName(spec.query!, varying[0], totals.computed, spec.db.values)}${varying.length > 1 ? ` and ${varying.length - 1} more are` : " is"} left out, since the value differs between repairs`,
      RANGE_HINT,
    );
  return isSettled;
}

function findAnswers(spec: Loaded, options: AnswersOptions, context: Context): AnswersResult {
  queryOf(spec, "answers");
  // With no constraints, the data is its own repair.
  if (spec.constraints.length === 0) return answerQuery(spec, options, context);
  const possible = Boolean(options.possible);
  const hasTotals = computedColumns(spec, spec.query!).own.length > 0;
  const byRanges = hasTotals && !possible && !usesAsp(options.engine) && options.semantics !== "null";
  let found: Value[][] = [];
  let reason: string[] | undefined;
  const byAsp = (problem: Problem): boolean => {
    const all = aspAnswers(problem, spec.query!.rule.head.args.length, possible, context);
    found = all ?? [];
    return all !== undefined;
  };
  const natively = (problem: Problem): boolean => {
    try {
      return answerNatively(problem, possible, found, context);
    } catch (error) {
      if (!(error instanceof TooLargeNatively) || problem.engine !== "auto" || criterionOf(problem.semantics))
        throw error;
      context.choose("clingo finds the answers");
      return byAsp(problem);
    }
  };
  const stopped = context.untilStopped(() => {
    if (byRanges && answerByRanges(problemFor(spec, spec.constraints, "sets", options, context), found, context))
      return;
    try {
      const problem = problemFor(spec, spec.constraints, "answers", options, context);
      if (!(usesAsp(problem.engine) ? byAsp : natively)(problem)) reason = exogenousConflict(problem.plan, [], context);
    } catch (error) {
      if (!hasTotals || !(error instanceof WhydlError) || !error.message.includes("too many values")) throw error;
      throw new WhydlError(
        "limit",
        error.diagnostics.map((one) => ({ ...one, hint: RANGE_HINT })),
      );
    }
  });
  return { complete: !stopped, stopped, answers: publishAnswers(spec, found, context), exogenousConflict: reason };
}

export const consistentAnswers: Task<AnswersOptions, AnswersResult> = {
  options: { ...SOLVING, possible: option("--possible", "answers true in some repair, not in all") },
  solve: crossChecked(findAnswers, compareAnswers),
  nothing: { answers: [] },
};

/** `answers`, with or without `--range`. */
export const answersOrRanges: Task<AnswersOptions, AnswersResult | RangesResult> = {
  options: { ...consistentAnswers.options, range: option("--range", "the least and greatest value of each aggregate") },
  refuse(options) {
    if (!isRanged(options)) return;
    refuseIf(
      "possible" in options && options.possible,
      "--range covers every group that is possible",
      "drop --possible",
    );
    refuseIf(
      options.semantics === "null",
      "--range needs an aggregate, for which the null semantics is not defined",
      "use the subset or the cardinality semantics",
    );
  },
  solve: (spec, options, context) =>
    isRanged(options) ? solveRanges(spec, options, context) : consistentAnswers.solve(spec, options, context),
  nothing: consistentAnswers.nothing,
  nothingFor: (options) => (isRanged(options) ? { ranges: [] } : undefined),
};
