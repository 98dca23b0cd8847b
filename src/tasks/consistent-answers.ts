/** Consistent answers: those that hold in every repair. Possible answers hold in some. */
import type { Context } from "../base/context.js";
import type { AnswersOptions, AnswersResult, SolveOptions } from "../base/types.js";
import { aspAnswers } from "../engines/asp/spaces.js";
import { monotoneAnswers } from "../engines/native/answers.js";
import { generalAnswers } from "../engines/native/general/answers.js";
import { TooLargeNatively } from "../engines/native/spaces.js";
import { criterionOf, usesAsp, type Problem } from "../engines/problem.js";
import { Space } from "../engines/space.js";
import type { Value } from "../model/values.js";
import { crossChecked } from "./pipeline/cross-check.js";
import type { Loaded } from "./pipeline/load.js";
import { option, SOLVING } from "./pipeline/options.js";
import { exogenousConflict, problemFor, spacesOf } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";
import { answerQuery, compareAnswers, publishAnswers, queryOf } from "./query.js";

export function answerProblem(
  spec: Loaded,
  options: SolveOptions,
  context: Context,
): { problem: Problem; arity: number } {
  const arity = queryOf(spec, "answers").rule.head.args.length;
  return { problem: problemFor(spec, spec.constraints, "answers", options, context), arity };
}

/** Adds each answer to `found` as soon as it is decided. Returns false if there is no repair. */
function answerNatively(problem: Problem, possible: boolean, found: Value[][], context: Context): boolean {
  const space = spacesOf(problem, context)[0]?.space() ?? Space.CONSISTENT;
  if (space.unrepairable) return false;
  const decide = problem.plan.isGeneral || problem.query!.isGeneral ? generalAnswers : monotoneAnswers;
  decide(problem, space, possible, (answer) => found.push(answer), context);
  return true;
}

function findAnswers(spec: Loaded, options: AnswersOptions, context: Context): AnswersResult {
  queryOf(spec, "answers");
  // With no constraints, the data is its own repair.
  if (spec.constraints.length === 0) return answerQuery(spec, options, context);
  const { problem, arity } = answerProblem(spec, options, context);
  const possible = Boolean(options.possible);
  let found: Value[][] = [];
  let reason: string[] | undefined;
  const byAsp = (): boolean => {
    const all = aspAnswers(problem, arity, possible, context);
    found = all ?? [];
    return all !== undefined;
  };
  const natively = (): boolean => {
    try {
      return answerNatively(problem, possible, found, context);
    } catch (error) {
      if (!(error instanceof TooLargeNatively) || problem.engine !== "auto" || criterionOf(problem.semantics))
        throw error;
      context.choose("clingo finds the answers");
      return byAsp();
    }
  };
  const stopped = context.untilStopped(() => {
    if (!(usesAsp(problem.engine) ? byAsp() : natively())) reason = exogenousConflict(problem.plan, [], context);
  });
  return { complete: !stopped, stopped, answers: publishAnswers(spec, found, context), exogenousConflict: reason };
}

export const consistentAnswers: Task<AnswersOptions, AnswersResult> = {
  options: { ...SOLVING, possible: option("--possible", "answers true in some repair, not in all") },
  solve: crossChecked(findAnswers, compareAnswers),
  nothing: { answers: [] },
};
