/** Repair checking, by the definition. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending, range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { placeOf } from "../../base/diagnostics/source.js";
import type { Semantics } from "../../base/types.js";
import { FinderPart } from "../../engines/finder-part.js";
import { isGeneralPart } from "../../engines/general-part.js";
import { findDerivation, tuplesIn } from "../../engines/provenance/derivation.js";
import type { Part } from "../../engines/part.js";
import type { Plan } from "../../engines/plan/plan.js";
import { criterionOf } from "../../engines/problem.js";
import { marked, weightOf } from "../../algorithms/hypergraph/hypergraph.js";
import { makeMinimal } from "../../algorithms/hitting-set/optimise/greedy.js";
import type { Item } from "../../model/database.js";
import { MOST_IDS } from "./ids.js";
import type { NamedSpace } from "./spaces.js";

export interface Objection {
  reason: string;
  counterexample?: Item[];
}

/** A vertex that the set can do without. `removed` hits every conflict. */
function needless(part: Part, removed: number[]): number | undefined {
  const needed = part.graph && new Set(makeMinimal(part.graph, removed));
  return removed.find((v) => (needed ? !needed.has(v) : !part.conflictAvoiding(removed.filter((u) => u !== v))));
}

function repairWithin(part: Part, vertices: number[]): number[] | undefined {
  if (!isGeneralPart(part)) return part.conflictAvoiding(vertices) ? undefined : makeMinimal(part.graph!, vertices);
  const isIn = marked(part.weights.length, vertices);
  return part.meeting({ keep: range(isIn.length).filter((v) => !isIn[v]) }, false);
}

/** Why `items` are not the changes of a repair, or undefined if they are. Twins must be all in or all out. */
export function objectionTo(
  items: Item[],
  { space, id, problem }: NamedSpace,
  semantics: Semantics,
  context: Context,
): Objection | undefined {
  const list = (set: Item[]): string =>
    set.toSorted(ascending).slice(0, MOST_IDS).map(id).join(", ") + (set.length > MOST_IDS ? ", ..." : "");
  const located = groupBy(
    items.flatMap((item) => space.locate(item) ?? []),
    ({ part }) => part,
  );
  const removedIn = (part: Part): number[] => [...new Set(located.get(part)?.map(({ vertex }) => vertex))];
  const replacing = (part: Part, vertices: number[]): Item[] =>
    space.expand(
      part,
      vertices,
      items.filter((item) => space.locate(item)?.part !== part),
    );
  const without = (item: Item): Objection => ({
    reason: `it is not minimal: ${id(item)} can be restored without causing a violation`,
    counterexample: items.filter((other) => other !== item),
  });

  const notMinimal = (): Objection | undefined => {
    for (const part of space.parts) {
      const conflict = part.conflictAvoiding(removedIn(part))?.map((v) => space.itemsOf(part)[v]);
      if (conflict) return { reason: `a conflict remains: ${list(conflict)}`, counterexample: conflict };
    }
    const outsider = items.find((item) => !space.locate(item));
    if (outsider !== undefined) return without(outsider);
    for (const part of space.parts) {
      const v = needless(part, removedIn(part));
      if (v !== undefined) return without(space.itemsOf(part)[v]);
    }
    return undefined;
  };
  // Undoing one change may bring a violation about where undoing several does not, so a whole repair is looked for.
  const notMinimalInGeneral = (plan: Plan): Objection | undefined => {
    const inside = space.parts.map((part) => repairWithin(part, removedIn(part)));
    const smaller = inside.every(Boolean) && space.parts.flatMap((part, at) => space.expand(part, inside[at]!));
    if (smaller && smaller.length === items.length) return undefined;
    const changed = new Set(items);
    const steps = findDerivation(plan, [], (item) => changed.has(item), context);
    if (!steps && smaller)
      return {
        reason: `it is not minimal: ${smaller.length > 0 ? `changing only ${list(smaller)} is enough` : "nothing needs to change"}`,
        counterexample: smaller,
      };
    const tuples = tuplesIn(steps ?? []);
    const place = steps ? ` of ${steps[0].rule.span.label ?? placeOf(steps[0].rule.span)}` : "";
    return {
      reason: `a violation${place} remains${tuples.length > 0 ? `: ${list(tuples)}` : ""}`,
      counterexample: tuples,
    };
  };
  const objection = problem?.plan.isGeneral ? notMinimalInGeneral(problem.plan) : notMinimal();
  if (objection) return objection;
  for (const part of space.parts) {
    const removed = removedIn(part);
    if (semantics === "cardinality") {
      const weight = weightOf(removed, part.weights);
      part.optimise(weight - 1);
      const smaller = part.bounds.optimumUpper < weight && replacing(part, part.bounds.best!);
      if (smaller)
        return {
          reason: problem?.spec.db.weights
            ? `it is minimal, but not smallest: a repair that weighs ${weight - part.bounds.optimumUpper} less is enough`
            : `it is minimal, but not smallest: changing ${smaller.length} instead of ${items.length} is enough`,
          counterexample: smaller,
        };
    } else if (
      criterionOf(semantics) &&
      part instanceof FinderPart &&
      part.order &&
      !part.finder.any({ hit: removed.map((v) => [v]) })
    ) {
      const { order, graph } = part;
      const improvement =
        order.paretoImprovement(removed) ?? (semantics === "global" ? order.globalImprovement(removed) : undefined);
      if (!improvement)
        return {
          reason: `it is not completion-optimal: no order that respects the priorities drops ${list(order.unexplained(removed).map((v) => space.itemsOf(part)[v]))}`,
        };
      const better = makeMinimal(graph!, improvement);
      const restored = removed.filter((v) => !better.includes(v)).map((v) => space.itemsOf(part)[v]);
      return {
        reason: `it can be improved: ${list(restored)} can be restored at the cost of less preferred tuples only`,
        counterexample: replacing(part, better),
      };
    }
  }
  return undefined;
}
