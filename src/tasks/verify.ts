/** Repair checking. A minimal contingency set is a repair without its cause, so it is checked the same way. */
import type { Loaded } from "./pipeline/load.js";
import { groupBy } from "../base/collections/group-by.js";
import { ascending } from "../base/collections/int-list.js";
import type { Item } from "../spec/data/database.js";
import { criterionOf } from "../engines/problem.js";
import { makeMinimal } from "../hitting/optimise/greedy.js";
import { weightOf } from "../hitting/hypergraph.js";
import type { Context } from "../base/context.js";
import { FinderPart } from "../engines/finder-part.js";
import type { Part } from "../engines/part.js";
import type { Placed } from "../engines/space.js";
import type { Semantics, VerifyOptions, VerifyResult } from "../base/types.js";
import { openSetting, type Setting } from "./sets.js";
import { explained, problemFor, refuseDiagnosisProblem, repaired, resolveItem } from "./subject.js";

export interface Objection {
  reason: string;
  counterexample?: Item[];
}

/** A vertex that the set can do without. `removed` hits every conflict. */
function needless(part: Part, removed: number[]): number | undefined {
  const needed = part.graph && new Set(makeMinimal(part.graph, removed));
  return removed.find((v) => (needed ? !needed.has(v) : !part.conflictAvoiding(removed.filter((u) => u !== v))));
}

/** Why `items` are not the changes of a repair, or undefined if they are. Twins must be all in or all out. */
export function objectionTo(items: Item[], { space, id }: Setting, semantics: Semantics): Objection | undefined {
  const list = (set: Item[]): string =>
    set.toSorted(ascending).slice(0, 12).map(id).join(", ") + (set.length > 12 ? ", ..." : "");
  const located = groupBy(
    items.flatMap((item) => space.locate(item) ?? []),
    ({ placed }) => placed,
  );
  const removedIn = (placed: Placed): number[] => [...new Set(located.get(placed)?.map(({ vertex }) => vertex))];
  const replacing = (placed: Placed, vertices: number[]): Item[] =>
    space.expand(
      placed,
      vertices,
      items.filter((item) => space.locate(item)?.placed !== placed),
    );
  const without = (item: Item): Objection => ({
    reason: `it is not minimal: ${id(item)} can be restored without causing a violation`,
    counterexample: items.filter((other) => other !== item),
  });

  for (const placed of space.parts) {
    const conflict = placed.part.conflictAvoiding(removedIn(placed))?.map((v) => placed.items[v]);
    if (conflict) return { reason: `a conflict remains: ${list(conflict)}`, counterexample: conflict };
  }
  const outsider = items.find((item) => !space.locate(item));
  if (outsider !== undefined) return without(outsider);
  for (const placed of space.parts) {
    const v = needless(placed.part, removedIn(placed));
    if (v !== undefined) return without(placed.items[v]);
  }
  for (const placed of space.parts) {
    const { part } = placed;
    const removed = removedIn(placed);
    if (semantics === "cardinality") {
      const weight = weightOf(removed, part.weights);
      part.optimise(weight - 1);
      const smaller = part.bounds.optimumUpper < weight && replacing(placed, part.bounds.best!);
      if (smaller)
        return {
          reason: `it is minimal, but not smallest: changing ${smaller.length} instead of ${items.length} is enough`,
          counterexample: smaller,
        };
    } else if (
      criterionOf(semantics) &&
      part instanceof FinderPart &&
      part.order &&
      !part.finder.any({ hit: removed.map((v) => [v]) })
    ) {
      const { order, graph } = part;
      const rival =
        order.paretoImprovement(removed) ?? (semantics === "global" ? order.globalImprovement(removed) : undefined);
      if (!rival)
        return {
          reason: `it is not completion-optimal: no order that respects the priorities drops ${list(order.unexplained(removed).map((v) => placed.items[v]))}`,
        };
      const better = makeMinimal(graph!, rival);
      const restored = removed.filter((v) => !better.includes(v)).map((v) => placed.items[v]);
      return {
        reason: `it can be improved: ${list(restored)} can be restored at the cost of less preferred tuples only`,
        counterexample: replacing(placed, better),
      };
    }
  }
  return undefined;
}

const KINDS: Record<Semantics, string> = {
  subset: "",
  null: "null-based ",
  cardinality: "smallest ",
  global: "globally optimal ",
  pareto: "Pareto-optimal ",
  completion: "completion-optimal ",
};

export function verify(spec: Loaded, options: VerifyOptions, context: Context): VerifyResult {
  refuseDiagnosisProblem(spec, "verify");
  const { db } = spec;
  const { semantics = "subset", remove = [], tuple } = options;
  const asksAboutQuery =
    tuple !== undefined &&
    (options.query !== undefined || spec.constraints.length === 0) &&
    spec.query?.rule.head.args.every((term) => typeof term === "number");
  const subject = asksAboutQuery ? explained(spec, options) : repaired(spec, options, context);
  const problem = problemFor(spec, subject.goals, options, context);
  const { unit } = problem.plan;
  const given = new Set(remove.map((id) => resolveItem(spec, id, unit)));
  const cause = tuple === undefined ? undefined : resolveItem(spec, tuple, unit);
  const items = cause === undefined ? [...given] : [cause, ...given];
  const no = ({ reason, counterexample }: Objection): VerifyResult => ({
    complete: true,
    valid: false,
    reason,
    counterexample: counterexample?.sort(ascending).map((item) => db.id(item, unit)),
  });

  const exogenous = items.find((item) => db.exogenous[db.tupleOf(item, unit)]);
  if (exogenous !== undefined) return no({ reason: `${db.id(exogenous, unit)} is exogenous, so it is never changed` });
  if (cause !== undefined && given.has(cause))
    return no({ reason: `a contingency set never holds its own cause, ${db.id(cause, unit)}` });
  const changed = new Set(items);
  const setting = openSetting(
    spec,
    subject,
    { ...problem, needsFallback: true, colour: (row) => Number(changed.has(row)) },
    context,
  );
  if (setting.space.unrepairable) {
    return {
      ...no({ reason: "there is no repair: a violation holds nothing that can be changed" }),
      counterexample: setting.exogenousConflict,
    };
  }
  const objection = objectionTo(items, setting, semantics);
  if (objection)
    return no(
      cause === undefined
        ? objection
        : { ...objection, reason: `together with ${db.id(cause, unit)}, ${objection.reason}` },
    );
  const reason =
    cause === undefined
      ? `this is a ${KINDS[semantics]}repair`
      : `this is a minimal contingency set for ${db.id(cause, unit)}: together they are a ${KINDS[semantics]}repair`;
  return { complete: true, valid: true, reason };
}
