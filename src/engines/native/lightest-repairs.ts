/**
 * The most responsible causes of an answer whose derivations are too many to ground. Every repair deletes a tuple of
 * any proof, so the search branches on the tuples of one, and asks for another that avoids its choices. That is Reiter's
 * hitting-set tree (1987), with its reuse of conflicts, deepened by weight.
 */
import { firstAtLeast } from "../../base/collections/halving.js";
import { ascending } from "../../base/collections/int-list.js";
import { Budget } from "../../base/budget.js";
import type { Context } from "../../base/context.js";
import { withinLimits } from "../../base/diagnostics/problems.js";
import type { Item } from "../../model/database.js";
import type { Atom } from "../../model/rules.js";
import { isRecursive, neededRules, strata } from "../../model/strata.js";
import { ZddPart } from "../parts/zdd-part.js";
import type { Twins } from "../plan/twins.js";
import { changingViewsOf, type Plan } from "../plan/plan.js";
import { twinsIn, type AnswerSpace, type Problem } from "../problem.js";
import { LazyLineage } from "../provenance/lazy-lineage.js";
import { Rederivation } from "../provenance/rederivation.js";
import { Space } from "../space.js";

/**
 * The search may take so many times the work of evaluating the rules, and a little more. The tree grows exponentially
 * with the size of a repair, and where repairs are large the full grounding has the better methods.
 */
const WORK = { times: 10, more: 2e6 };

/** Linear recursion without negation is left to the flows, whose grounding is no larger than the evaluation. */
export function suitsProofSearch({ db, unit, goals, views, isGeneral }: Plan): boolean {
  const defined = changingViewsOf({ views });
  const canChange = ({ predicate, guard }: Atom): boolean => guard !== undefined || defined.has(predicate);
  const rules = [...goals, ...views];
  const recursive = new Set(
    strata(views).flatMap((stratum) => (isRecursive(stratum) ? stratum.map(({ head }) => head.predicate) : [])),
  );
  const negated = neededRules(
    views,
    rules.map((rule) => ({ ...rule, atoms: [] })),
  );
  return (
    unit === "tuple" &&
    db.firstCandidate >= db.size &&
    recursive.size > 0 &&
    (isGeneral || rules.some(({ atoms }) => atoms.filter(({ predicate }) => recursive.has(predicate)).length > 1)) &&
    !rules.some(({ aggregates }) => aggregates.some(({ elements }) => canChange(elements))) &&
    !negated.some((rule) => rule.negated.some(canChange))
  );
}

/** Lightest repairs that together hold every item of any. None if there is no repair, and undefined if none is needed. */
function lightestRepairs(lineage: LazyLineage, goal: number, twins: Twins, context: Context): Item[][] | undefined {
  const [conflicts, repairs]: Item[][][] = [[], []];
  const [covered, chosen, barred] = [new Set<Item>(), new Set<Item>(), new Set<Item>()];
  const choices = (conflict: Item[]): Item[] => conflict.filter((item) => !barred.has(item));
  const knownConflict = (): Item[] | undefined => {
    let best: Item[] | undefined;
    for (const conflict of conflicts) {
      context.poll(conflict.length);
      if (conflict.some((item) => chosen.has(item))) continue;
      const own = choices(conflict);
      if (!best || own.length < best.length) best = own;
    }
    return best;
  };
  const newConflict = (): Item[] | undefined => {
    const search = new Rederivation(lineage, chosen, context);
    context.count("rederivations");
    if (!search.holds(goal)) return undefined;
    const { tuples, needsDeletions } = search.witness(goal);
    if (!needsDeletions) conflicts.push(tuples);
    return choices(tuples);
  };
  /** Returns the least weight beyond `most` at which it had to stop. */
  const branch = (weight: number, most: number): number => {
    let conflict = knownConflict();
    if (!conflict && weight === most && repairs.length > 0 && [...chosen].every((item) => covered.has(item)))
      return Infinity;
    if (!(conflict ??= newConflict())) {
      repairs.push([...chosen]);
      for (const item of chosen) covered.add(item);
    }
    let next = Infinity;
    for (const item of conflict ?? []) {
      const heavier = weight + twins.weight(item);
      chosen.add(item);
      next = Math.min(next, heavier > most ? heavier : branch(heavier, most));
      chosen.delete(item);
      barred.add(item);
    }
    for (const item of conflict ?? []) barred.delete(item);
    return next;
  };
  for (let most = 0; repairs.length === 0 && most < Infinity;) most = branch(0, most);
  return repairs[0]?.length === 0 ? undefined : repairs;
}

function spaceOf(repairs: Item[][], twins: Twins): Space {
  const items = [...new Set(repairs.flat())].sort(ascending);
  const weights = Int32Array.from(items, (item) => twins.weight(item));
  const sets = repairs.map((repair) => repair.map((item) => firstAtLeast(items, item)));
  return new Space(new Map([[ZddPart.listing(sets, weights), items]]), twins);
}

/**
 * Spaces that are good only for ranking the most responsible causes: they hold no other item, and only some of the repairs.
 * Undefined if the search gives up. Pre: the plan `suitsProofSearch`.
 */
export function mostResponsibleSpaces(problem: Problem, context: Context): AnswerSpace[] | undefined {
  const { plan } = problem;
  const twins = twinsIn(problem, context);
  context.stage("join");
  const evaluation = new Budget();
  return withinLimits(() => {
    const lineage = context.within(evaluation, () => new LazyLineage(plan, twins.rowsOf, context))!;
    context.stage("solve");
    const found = context.within(WORK.times * evaluation.spent + WORK.more, () =>
      lineage.answers.map(({ node }) => lightestRepairs(lineage, node, twins, context)),
    );
    context.choose(found ? "proofs found on demand" : "proofs on demand given up");
    return found?.flatMap((repairs, at) => {
      const space = repairs && (repairs.length > 0 ? spaceOf(repairs, twins) : Space.UNREPAIRABLE);
      return space ? { answer: lineage.answers[at].values, space: () => space } : [];
    });
  });
}
