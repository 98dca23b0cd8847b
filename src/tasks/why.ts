/** Why an answer holds or a constraint is violated: a lowest proof. For a false query, the closest matches. */
import type { WhyAnswer, WhyOptions, WhyResult } from "../base/api/why.js";
import { groupBy } from "../base/collections/group-by.js";
import type { Context } from "../base/context.js";
import { shortPlace } from "../base/diagnostics/source.js";
import { LIMITS } from "../base/limits.js";
import { Proofs } from "../engines/provenance/proof.js";
import { Prover, type Fact } from "../engines/provenance/prover.js";
import { isGround } from "../model/rules.js";
import { closestOf } from "./explain/closest.js";
import { tellProof, type ToldProof } from "./explain/proofs.js";
import { explained, refuseDiagnosisProblem } from "./pipeline/goals.js";
import type { Loaded } from "./pipeline/load.js";
import { LIMITING, option, QUERY, VIOLATIONS } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";
import { inAnswerOrder } from "./query.js";

export interface WhyOutcome {
  result: WhyResult;
  /** One for each result that holds. */
  proofs: ToldProof[];
  isQuery: boolean;
  /** How many answers, or violated constraints, there are. */
  total: number;
}

export function runWhy(spec: Loaded, options: WhyOptions, context: Context): WhyOutcome {
  refuseDiagnosisProblem(spec, "why");
  const { limit = LIMITS.listedSets } = options;
  const { values } = spec.db;
  const query = options.violations ? undefined : spec.query;
  const goals = query ? [query.rule] : explained(spec, options, context).rules;
  context.stage("join");
  const prover = new Prover(spec, goals, context);
  const found: { fact: Fact; name(): string }[] = query
    ? inAnswerOrder(prover.answers(goals), (fact) => fact.values, values).map((fact) => ({
        fact,
        name: () => values.showAtom(query.name, fact.values),
      }))
    : [...groupBy(goals, ({ span }) => span)].flatMap(([span, rules]) =>
        prover.answers(rules).map((fact) => ({ fact, name: () => span.label ?? shortPlace(span) })),
      );

  context.stage("collect");
  const [builder, proofs]: [Proofs, ToldProof[]] = [new Proofs(prover.evaluator, context), []];
  const stopped = context.untilStopped(() => {
    for (const { fact, name } of found.slice(0, limit)) proofs.push(tellProof(spec, builder, fact, name()));
  });
  context.count(
    "steps",
    proofs.reduce((sum, { steps }) => sum + steps.length, 0),
  );
  const results = proofs.map(({ steps }): WhyAnswer => ({ query: steps[0].atom, holds: true, proof: steps }));
  const result: WhyResult = { complete: results.length === found.length, stopped, results };
  if (query && found.length === 0) {
    const { args } = query.rule.head;
    const closest = closestOf(spec, context);
    if (!isGround(args)) result.closest = closest;
    else results.push({ query: values.showAtom(query.name, args), holds: false, closest });
  }
  return { result, proofs, isQuery: query !== undefined, total: found.length };
}

export const whyTask: Task<WhyOptions, WhyResult> = {
  // The closest matches of a false query lie among the rows that pushdown would leave behind.
  reads: "all rows",
  options: {
    query: QUERY,
    ...LIMITING,
    violations: VIOLATIONS,
    limit: option("--limit <n>", `prove only the first n answers (default: ${LIMITS.listedSets})`, "whole"),
  },
  takesQueries: true,
  solve: (spec, options, context) => runWhy(spec, options, context).result,
  nothing: { results: [] },
};
