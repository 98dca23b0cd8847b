/** The query's answers on the data as it is. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { AnswersResult, QueryOptions } from "../base/types.js";
import { aspQuery } from "../engines/asp/spaces.js";
import { nativeQuery } from "../engines/native/query.js";
import { fixedPlan } from "../engines/plan/plan.js";
import { usesAsp } from "../engines/problem.js";
import type { Value } from "../model/values.js";
import type { Query } from "../model/rules.js";
import { compareMembers, compareValues, crossChecked, type Both } from "./pipeline/cross-check.js";
import { refuseDiagnosisProblem } from "./pipeline/goals.js";
import type { Loaded } from "./pipeline/load.js";
import { SOLVING } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";

export function queryOf(spec: Loaded, command: string): Query {
  refuseDiagnosisProblem(spec, command);
  if (!spec.query) throw refusal(`${command} needs a query`, "add  ?- q(X).  or give --query");
  return spec.query;
}

export function publishAnswers({ db, query }: Loaded, found: Value[][], context: Context): string[] {
  context.stage("collect");
  context.count("answers", found.length);
  return found.sort((a, b) => db.values.compareLists(a, b)).map((answer) => db.values.showAtom(query!.name, answer));
}

export function compareAnswers([asp, native]: Both<AnswersResult>): void {
  compareValues("the existence of a repair", [!asp.exogenousConflict, !native.exogenousConflict]);
  compareMembers("answer", [asp.answers, native.answers]);
}

export function answerQuery(spec: Loaded, { engine = "auto" }: QueryOptions, context: Context): AnswersResult {
  const { rule } = queryOf(spec, "query");
  const plan = fixedPlan(spec.db, [rule], spec.rules);
  context.stage(usesAsp(engine) ? "ground" : "join");
  let found: Value[][] = [];
  const stopped = context.untilStopped(() => (found = (usesAsp(engine) ? aspQuery : nativeQuery)(plan, context)));
  return { complete: !stopped, stopped, answers: publishAnswers(spec, found, context) };
}

export const query: Task<QueryOptions, AnswersResult> = {
  options: Object.fromEntries(Object.entries(SOLVING).filter(([name]) => name !== "semantics")),
  solve: crossChecked(answerQuery, compareAnswers),
  nothing: { answers: [] },
};
