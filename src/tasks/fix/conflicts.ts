/**
 * The conflicts of the data in its present state, as the `conflicts` command has them: the minimal sets of endogenous
 * tuples that violate a constraint. Here there are two more kinds. A violation among exogenous tuples alone is listed
 * with those, and one through negation or an aggregate with the tuples that its positive atoms match.
 */
import { ascending } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { asDependency } from "../../engines/eval/dependencies.js";
import { checkWitnessCount } from "../../engines/eval/evaluator.js";
import { nativeSpaces } from "../../engines/native/spaces.js";
import { changingViewsOf, planFor, type Plan } from "../../engines/plan/plan.js";
import { planProblem } from "../../engines/planner.js";
import { FirstDerivations, tuplesIn } from "../../engines/provenance/derivation.js";
import type { Rule, Spec } from "../../model/rules.js";
import { againstExogenous, violatingPairs } from "./pairs.js";

/** A longer violation has too many subsets to try, so only its tuples and pairs are. */
const LONGEST_CHECKED = 10;

/** The plan of a specification's constraints, or of some of them. */
export interface Constraints extends Plan {
  spec: Spec;
}

export function constraintsOf(spec: Spec, rules: Rule[], context: Context): Constraints {
  return {
    ...planFor(spec, rules, { unit: "tuple", mostRules: context.shortcuts.unfoldedRules, insertions: false }),
    spec,
  };
}

/**
 * The conflicts, the smaller first, each with its tuples ascending. Once there are `enough`, some may be missing.
 * With `touching`, which is by tuple, so may those that hold no such tuple and that no change to one can affect.
 */
export function conflictsOf(
  constraints: Constraints,
  touching: Uint8Array | undefined,
  enough: number,
  context: Context,
): number[][] {
  const { db, goals } = constraints;
  const sets = new SequenceSet();
  const sizes = new Set<number>();
  const add = (tuples: number[], rule: Rule): boolean => {
    const endogenous = tuples.filter((tuple) => !db.exogenous[tuple]);
    const conflict = endogenous.length > 0 ? endogenous : tuples;
    sizes.add(conflict.length);
    checkWitnessCount(sets.size, rule, context);
    return sets.size === sets.add(conflict);
  };
  const holds = (tuples: number[], size: number, from = 0, chosen: number[] = []): boolean =>
    chosen.length === size
      ? sets.find(chosen) >= 0
      : tuples.some((tuple, at) => at >= from && holds(tuples, size, at + 1, [...chosen, tuple]));
  const isMinimal = (tuples: number[]): boolean => {
    const below = tuples.length > LONGEST_CHECKED ? 3 : tuples.length;
    for (const size of sizes) if (size > 0 && size < below && holds(tuples, size)) return false;
    return true;
  };
  const others = goals.filter((rule) => !asDependency(rule));
  eachViolation(constraints, others, context, add);
  eachConflictThroughViews(constraints, context, add);
  const dependencies = goals.flatMap((rule) => {
    const dependency = asDependency(rule);
    return dependency ? { rule, dependency } : [];
  });
  for (const { rule, dependency } of dependencies)
    for (const tuple of againstExogenous(dependency, db.exogenous, context)) add([tuple], rule);
  // Any pair may be what keeps a longer violation from being minimal.
  const needed = [...sizes].some((size) => size > 2) ? undefined : touching;
  let pairs = 0;
  for (const { rule, dependency } of dependencies) {
    if (pairs >= enough) break;
    for (const pair of violatingPairs(dependency, db.exogenous, needed, context))
      if (isMinimal(pair) && add(pair, rule) && ++pairs >= enough) break;
  }
  const conflicts: number[][] = [];
  for (let number = 0; number < sets.size; number++) {
    context.poll(20);
    const tuples = sets.get(number);
    if (isMinimal(tuples)) conflicts.push(tuples);
  }
  return conflicts.sort((a, b) => a.length - b.length || firstDifference(a, b));
}

/** A view that was not unfolded, such as a recursive one, can derive one violation in many ways. */
function eachConflictThroughViews(
  { spec, goals, views }: Constraints,
  context: Context,
  onConflict: (tuples: number[], rule: Rule) => void,
): void {
  const derived = changingViewsOf({ views });
  const spans = new Set(
    goals.filter(({ atoms }) => atoms.some(({ predicate }) => derived.has(predicate))).map(({ span }) => span),
  );
  for (const rule of spec.constraints.filter(({ span }) => spans.has(span))) {
    if (constraintsOf(spec, [rule], context).isGeneral) continue;
    for (const { space } of nativeSpaces(planProblem(spec, [rule], "conflicts", {}, context), context))
      for (const conflict of space().conflicts()) onConflict(conflict.toSorted(ascending), rule);
  }
}

function firstDifference(a: number[], b: number[]): number {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return 0;
}

/** Reports each match's tuples, ascending. A fact of a view stands for the tuples of its first derivation. */
export function eachViolation(
  plan: Plan,
  rules: Rule[],
  context: Context,
  onViolation: (tuples: number[], rule: Rule) => void,
): void {
  const derivations = new FirstDerivations(plan, context);
  for (const rule of rules)
    derivations.evaluator.heads(rule, (_, rows) => onViolation(tuplesIn(derivations.steps({ rule, rows })), rule));
}
