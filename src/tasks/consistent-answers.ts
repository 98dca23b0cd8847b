/** Consistent answers: those that hold in every repair. Possible answers hold in some. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { AnswersOptions, AnswersResult, SolveOptions } from "../base/types.js";
import { aspAnswers } from "../engines/asp/spaces.js";
import { nativeAnswers } from "../engines/native/answers.js";
import { planFor, type Plan } from "../engines/plan/plan.js";
import { usesAsp, type Problem } from "../engines/problem.js";
import type { Value } from "../spec/data/values.js";
import { compareMembers, compareValues, crossChecked, type Both } from "./pipeline/cross-check.js";
import { refuseDiagnosisProblem } from "./pipeline/goals.js";
import type { Loaded } from "./pipeline/load.js";
import { option, SOLVING } from "./pipeline/options.js";
import { exogenousConflict, problemFor } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";

export function answerProblem(
  spec: Loaded,
  options: SolveOptions,
  context: Context,
): { problem: Problem; query: Plan; arity: number } {
  refuseDiagnosisProblem(spec, "answers");
  if (!spec.query) throw refusal("answers needs a query", "add  ?- q(X).  or give --query");
  if (spec.constraints.length === 0)
    throw refusal("answers needs constraints, and there are none", "add  :- ...,  #fd or #key", spec.query.rule.span);
  const problem = problemFor(spec, spec.constraints, options, context);
  return {
    problem,
    query: planFor(spec, [spec.query.rule], problem.plan.unit, context),
    arity: spec.query.rule.head.args.length,
  };
}

function findAnswers(spec: Loaded, options: AnswersOptions, context: Context): AnswersResult {
  const { problem, query, arity } = answerProblem(spec, options, context);
  const { values } = spec.db;
  const possible = Boolean(options.possible);
  let found: Value[][] = [];
  let reason: string[] | undefined;
  const stopped = context.untilStopped(() => {
    let repairable: boolean;
    if (usesAsp(problem.engine)) {
      const all = aspAnswers(problem, query, arity, possible, context);
      [found, repairable] = [all ?? [], all !== undefined];
    } else repairable = nativeAnswers(problem, query, possible, (answer) => found.push(answer), context);
    if (!repairable) reason = exogenousConflict(problem.plan, [], context);
  });
  context.stage("collect");
  context.count("answers", found.length);
  const answers = found
    .sort((a, b) => values.compareLists(a, b))
    .map((answer) => values.showAtom(spec.query!.name, answer));
  return { complete: !stopped, stopped, answers, exogenousConflict: reason };
}

function compareAnswers([asp, native]: Both<AnswersResult>): void {
  compareValues("the existence of a repair", [!asp.exogenousConflict, !native.exogenousConflict]);
  compareMembers("answer", [asp.answers, native.answers]);
}

export const consistentAnswers: Task<AnswersOptions, AnswersResult> = {
  options: { ...SOLVING, possible: option("--possible", "answers true in some repair, not in all") },
  solve: crossChecked(findAnswers, compareAnswers),
  nothing: { answers: [] },
};
