/** Withdraws corrections until the rest, made together, do no harm by the constraints' own measure. */
import { groupBy } from "../../base/collections/group-by.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { asDependency } from "../../engines/native/join/dependencies.js";
import { checkWitnessCount } from "../../engines/native/join/evaluator.js";
import type { Plan } from "../../engines/plan/plan.js";
import { ANY, type Rule } from "../../spec/model.js";
import { conflictsOf, countPairs, eachViolation } from "./conflicts.js";
import type { Correction } from "./proposals.js";

/** Runs `work` on the data with the corrections made. Post: the data is as it was. */
export function withCorrections<Result>(corrections: Correction[], work: () => Result): Result {
  for (const { relation, row, column, to } of corrections) relation.column(column)[row] = to;
  try {
    return work();
  } finally {
    for (const { relation, row, column, from } of corrections) relation.column(column)[row] = from;
  }
}

const tupleOf = ({ relation, row }: Correction): number => relation.tuples[row];

/**
 * Post: with the corrections that are returned there are no more conflicts than without, and no new violation of the
 * `unheard` constraints, which had no say in proposing them.
 */
export function harmless(proposed: Correction[], plan: Plan, unheard: Rule[], context: Context): Correction[] {
  const known = new SequenceSet();
  const named = (tuples: number[], rule: Rule): number[] => [unheard.indexOf(rule), ...tuples];
  if (proposed.length > 0)
    eachViolation(plan, unheard, context, (tuples, rule) =>
      checkWitnessCount(known.add(named(tuples, rule)), rule, context),
    );
  const offending = (kept: Correction[]): Correction[] => {
    const involved = new Set<number>();
    let any = false;
    withCorrections(kept, () =>
      eachViolation(plan, unheard, context, (tuples, rule) => {
        if (known.find(named(tuples, rule)) >= 0) return;
        any = true;
        for (const tuple of tuples) involved.add(tuple);
      }),
    );
    const direct = kept.filter((correction) => involved.has(tupleOf(correction)));
    return direct.length > 0 || !any ? direct : culprits(kept);
  };
  // Through a negation or an aggregate, a change can cause a violation that its own row is no part of.
  const culprits = (kept: Correction[]): Correction[] => {
    if (kept.length === 1) return kept;
    const halves = [kept.slice(0, kept.length >> 1), kept.slice(kept.length >> 1)];
    const found = halves.flatMap(offending);
    return found.length > 0 ? found : halves[1];
  };
  let kept = proposed;
  while (kept.length > 0) {
    const forbidden = offending(kept);
    const withdrawn = new Set(forbidden.length > 0 ? forbidden : inExcess(kept, plan, context));
    if (withdrawn.size === 0) break;
    kept = kept.filter((correction) => !withdrawn.has(correction));
  }
  return kept;
}

/** Nothing if the conflicts do not grow in number. Otherwise the corrections that add the most. */
function inExcess(kept: Correction[], plan: Plan, context: Context): Correction[] {
  const touching = new Uint8Array(plan.db.size);
  for (const correction of kept) touching[tupleOf(correction)] = 1;
  const dependencies = plan.goals.flatMap((rule) => asDependency(rule) ?? []);
  if (dependencies.length === plan.goals.length) {
    const counts = (): number[] => dependencies.map((dependency) => countPairs(dependency, touching, context));
    const atMost = withCorrections(kept, counts).reduce((sum, count) => sum + count, 0);
    if (atMost === 0 || atMost <= Math.max(...counts())) return [];
  }
  const after = withCorrections(kept, () => conflictsOf(plan, touching, Infinity, context));
  const before = conflictsOf(plan, touching, after.length, context);
  let excess = after.length - before.length;
  if (excess <= 0) return [];
  const old = new SequenceSet();
  for (const conflict of before) old.add(conflict);
  const byTuple = groupBy(kept, tupleOf);
  const added = new Map(kept.map((correction) => [correction, 0]));
  for (const rule of plan.goals) {
    const reads = ({ relation, column }: Correction): boolean =>
      rule.atoms.some(
        ({ predicate, args }) => !predicate.relation || (predicate.relation === relation && args[column] !== ANY),
      );
    for (const conflict of withCorrections(kept, () =>
      conflictsOf({ ...plan, goals: [rule] }, touching, Infinity, context),
    )) {
      if (old.find(conflict) >= 0) continue;
      const involved = conflict.flatMap((tuple) => byTuple.get(tuple)?.filter(reads) ?? []);
      for (const correction of involved) added.set(correction, added.get(correction)! + 1 / involved.length);
    }
  }
  const withdrawn: Correction[] = [];
  for (const [correction, count] of [...added].sort(([a, x], [b, y]) => y - x || a.confidence - b.confidence)) {
    withdrawn.push(correction);
    if ((excess -= Math.max(1, count)) <= 0) break;
  }
  return withdrawn;
}
