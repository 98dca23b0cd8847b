/** Consistent answers: those that hold in every repair. Possible answers hold in some. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { AnswersOptions, AnswersResult, SolveOptions } from "../base/types.js";
import { aspAnswers } from "../engines/asp/spaces.js";
import { nativeAnswers } from "../engines/native/answers.js";
import { TooManyConflicts } from "../engines/native/spaces.js";
import type { Plan } from "../engines/plan/plan.js";
import { chooseViews } from "../engines/plan/views.js";
import { criterionOf, usesAsp, type Problem } from "../engines/problem.js";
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
  const problem = problemFor(spec, spec.constraints, "answers", options, context);
  return {
    problem,
    query: chooseViews(
      spec,
      [spec.query.rule],
      problem.plan.unit,
      { byAsp: usesAsp(problem.engine), listsConflicts: false },
      context,
    ),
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
    const byAsp = (): boolean => {
      const all = aspAnswers(problem, query, arity, possible, context);
      found = all ?? [];
      return all !== undefined;
    };
    const natively = (): boolean => {
      try {
        return nativeAnswers(problem, query, possible, (answer) => found.push(answer), context);
      } catch (error) {
        if (!(error instanceof TooManyConflicts) || problem.engine !== "auto" || criterionOf(problem.semantics))
          throw error;
        context.choose("clingo finds the answers");
        return byAsp();
      }
    };
    const repairable = usesAsp(problem.engine) ? byAsp() : natively();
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
