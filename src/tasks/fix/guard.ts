/** Withdraws corrections until the rest, made together, do no harm by the constraints' own measure. */
import { groupBy } from "../../base/collections/group-by.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { asDependency, type Dependency } from "../../engines/eval/dependencies.js";
import { checkWitnessCount } from "../../engines/eval/evaluator.js";
import { ANY, atomsOf, type Rule } from "../../model/rules.js";
import { neededRules } from "../../model/strata.js";
import { conflictsOf, eachViolation, type Constraints } from "./conflicts.js";
import { snapshotOf, violatingBoth, type Snapshot } from "./pairs.js";
import type { Correction } from "./proposals.js";

/** Each halving of the suspects reads the data twice. Past so many, or so many tuples, all that are left are withdrawn. */
const HALVINGS = { least: 24, tuples: 20_000_000 };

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

/** Whether a correction's column is one that the rules read, themselves or through views. */
function readBy(rules: Rule[], { views }: Constraints): (correction: Correction) => boolean {
  const atoms = [...rules, ...neededRules(views, rules)].flatMap(atomsOf);
  return ({ relation, column }) =>
    atoms.some(({ predicate, args }) => predicate.relation === relation && args[column] !== ANY);
}

/**
 * Post: with the corrections that are returned there are no more conflicts than without, and no new violation of the
 * `unheard` constraints, which had no say in proposing them.
 */
export function safeCorrections(
  proposed: Correction[],
  constraints: Constraints,
  unheard: Rule[],
  context: Context,
): Correction[] {
  const offending = offendingIn(constraints, unheard, context);
  const matters = readBy(unheard, constraints);
  let kept = proposed;
  while (kept.length > 0) {
    const forbidden = offending(kept.filter(matters));
    const withdrawn = new Set(forbidden.length > 0 ? forbidden : inExcess(kept, constraints, context));
    if (withdrawn.size === 0) break;
    kept = kept.filter((correction) => !withdrawn.has(correction));
  }
  return kept;
}

/** The function gives nothing if the corrections together cause no new violation of `rules`, and else the likely culprits. */
function offendingIn(constraints: Constraints, rules: Rule[], context: Context): (made: Correction[]) => Correction[] {
  const named = (tuples: number[], rule: Rule): number[] => [rules.indexOf(rule), ...tuples];
  const known = lazy(() => {
    const violations = new SequenceSet();
    eachViolation(constraints, rules, context, (tuples, rule) =>
      checkWitnessCount(violations.add(named(tuples, rule)), rule, context),
    );
    return violations;
  });
  const readers = new Map(rules.map((rule) => [rule, readBy([rule], constraints)]));
  let halvings = Math.max(HALVINGS.least, HALVINGS.tuples / constraints.db.size);
  const offending = (made: Correction[]): Correction[] => {
    if (made.length === 0) return [];
    const [before, byTuple, involved] = [known(), groupBy(made, tupleOf), new Set<Correction>()];
    let any = false;
    withCorrections(made, () =>
      eachViolation(constraints, rules, context, (tuples, rule) => {
        if (before.find(named(tuples, rule)) >= 0) return;
        any = true;
        for (const tuple of tuples)
          byTuple
            .get(tuple)
            ?.filter(readers.get(rule)!)
            .forEach((one) => involved.add(one));
      }),
    );
    if (involved.size > 0 || !any) return [...involved];
    // Through a negation or an aggregate, a change can cause a violation that its own row is no part of.
    if (made.length === 1 || --halvings < 0) return made;
    const halves = [made.slice(0, made.length >> 1), made.slice(made.length >> 1)];
    const found = halves.flatMap(offending);
    return found.length > 0 ? found : halves[1];
  };
  return offending;
}

/**
 * Tries to prove it by counting, for dependencies alone. A new conflict is a pair that some dependency newly forbids,
 * and a pair that one forbade before is gone unless some dependency forbids it now.
 */
function addsNoPairs(kept: Correction[], { db, goals }: Constraints, context: Context): boolean {
  const dependencies = goals.flatMap((rule) => asDependency(rule) ?? []);
  // An exogenous row makes one conflict of many pairs.
  if (dependencies.length < goals.length || db.exogenous.includes(1)) return false;
  const byColumn = groupBy(kept, ({ column }) => column);
  const corrected = (dependency: Dependency): Snapshot =>
    withCorrections(
      [...dependency.keys, dependency.dependent].flatMap((column) => byColumn.get(column) ?? []),
      () => snapshotOf(dependency),
    );
  let [added, best] = [0, { dependency: dependencies[0], mended: 0 }];
  for (const dependency of dependencies) {
    const [before, after] = [snapshotOf(dependency), corrected(dependency)];
    const staying = violatingBoth(before, after, context);
    added += violatingBoth(after, after, context) - staying;
    const mended = violatingBoth(before, before, context) - staying;
    if (mended > best.mended) best = { dependency, mended };
  }
  if (added === 0) return true;
  const before = snapshotOf(best.dependency);
  const others = dependencies.filter(
    (other) => other !== best.dependency && other.relation === best.dependency.relation,
  );
  return added <= others.reduce((gone, other) => gone - violatingBoth(before, corrected(other), context), best.mended);
}

/** Nothing if the conflicts do not grow in number. Otherwise the corrections that add the most. */
function inExcess(kept: Correction[], constraints: Constraints, context: Context): Correction[] {
  if (addsNoPairs(kept, constraints, context)) return [];
  const touching = new Uint8Array(constraints.db.size);
  for (const correction of kept) touching[tupleOf(correction)] = 1;
  const after = withCorrections(kept, () => conflictsOf(constraints, touching, Infinity, context));
  const before = conflictsOf(constraints, touching, after.length, context);
  let excess = after.length - before.length;
  if (excess <= 0) return [];
  const old = new SequenceSet();
  for (const conflict of before) old.add(conflict);
  const byTuple = groupBy(kept, tupleOf);
  const added = new Map(kept.map((correction) => [correction, 0]));
  for (const rule of constraints.goals) {
    const reads = readBy([rule], constraints);
    for (const conflict of withCorrections(kept, () =>
      conflictsOf({ ...constraints, goals: [rule] }, touching, Infinity, context),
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
