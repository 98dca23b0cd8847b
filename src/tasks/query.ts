/** The query's answers on the data as it is. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { AnswersResult, QueryOptions } from "../base/types.js";
import { aspQuery } from "../engines/asp/spaces.js";
import { nativeQuery } from "../engines/native/query.js";
import { fixedPlan } from "../engines/plan/plan.js";
import { usesAsp } from "../engines/problem.js";
import type { Value, Values } from "../model/values.js";
import type { Query } from "../model/rules.js";
import { compareMembers, compareValues, crossChecked, type Both } from "./pipeline/cross-check.js";
import { refuseDiagnosisProblem } from "./pipeline/goals.js";
import type { Loaded } from "./pipeline/load.js";
import { BY_ENGINE, LIMITING, QUERY } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";
import { outputAnswers } from "./pipeline/outputs.js";

export function queryOf(spec: Loaded, command: string): Query {
  refuseDiagnosisProblem(spec, command);
  if (!spec.query) throw refusal(`${command} needs a query`, "add  ?- q(X).  or give --query");
  return spec.query;
}

/** Sorts the list. Each value is ranked once, since comparing long texts again and again would cost more than the query. */
export function inAnswerOrder<Answer>(
  answers: Answer[],
  valuesOf: (answer: Answer) => Value[],
  values: Values,
): Answer[] {
  const ranks = new Int32Array(values.size);
  const distinct: Value[][] = [];
  for (const answer of answers) for (const value of valuesOf(answer)) ranks[value] ||= distinct.push([value]);
  distinct.sort((a, b) => values.compareLists(a, b)).forEach(([value], rank) => (ranks[value] = rank));
  return answers.sort((first, second) => {
    const [a, b] = [valuesOf(first), valuesOf(second)];
    for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return ranks[a[at]] - ranks[b[at]];
    return 0;
  });
}

export function publishAnswers({ db: { values }, query }: Loaded, found: Value[][], context: Context): string[] {
  context.stage("collect");
  context.count("answers", found.length);
  const shown = new Array<string | undefined>(values.size);
  const show = (value: Value): string => (shown[value] ??= values.show(value));
  return inAnswerOrder(found, (answer) => answer, values).map((answer) =>
    answer.length === 0 ? query!.name : `${query!.name}(${answer.map(show).join(",")})`,
  );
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
  const stopped = context.untilStopped(
    () =>
      (found = usesAsp(engine)
        ? aspQuery(plan, context)
        : (outputAnswers(spec, context) ?? nativeQuery(plan, context))),
  );
  return { complete: !stopped, stopped, answers: publishAnswers(spec, found, context) };
}

export const queryTask: Task<QueryOptions, AnswersResult> = {
  options: { query: QUERY, ...LIMITING, ...BY_ENGINE },
  takesQueries: true,
  solve: crossChecked(answerQuery, compareAnswers),
  nothing: { answers: [] },
};
