/**
 * A key with a thousand different values has half a million conflicts, but they say one thing: one value survives.
 * Such a group is taken out before the joins, so that its pairs are never formed.
 */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Plan } from "./plan.js";
import { asDependency, violatedGroups, type Dependency } from "../eval/dependencies.js";
import { StoredExtension } from "../eval/extension.js";
import type { Twins } from "./twins.js";

/** Thousands of small hypergraphs are dear too, so from so many times `keyGroup` rows on, every group is taken out. */
const LARGE_TABLE = 50;

export interface KeyGroups {
  /** In each, the leaders ascend. All conflict with each other, and with nothing else. */
  groups: Item[][];
  /** The rows that are left for the joins. */
  rowsOf: Twins["rowsOf"];
}

/** Pre: `twins` has merged the rows of this plan, keeping none apart. */
export function findKeyGroups(plan: Plan, twins: Twins, context: Context): KeyGroups {
  const dependencies = plan.goals.map(asDependency);
  const usedOtherwise = new Set(
    [...plan.goals.filter((_, at) => !dependencies[at]), ...plan.views, ...plan.fixed].flatMap(({ atoms, negated }) =>
      [...atoms, ...negated].map(({ predicate }) => predicate.relation),
    ),
  );
  const groups: Item[][] = [];
  const rest = new Map<Relation, Int32Array>();
  const recognised = dependencies.filter((any) => any !== undefined);
  for (const [relation, own] of groupBy(recognised, (any) => any.relation)) {
    const leaders = twins.rowsOf(relation);
    if (!leaders || usedOtherwise.has(relation)) continue;
    const taken = new Uint8Array(leaders.length);
    for (const members of isolatedGroups(own, new StoredExtension(relation, leaders), context)) {
      const tuples = members.map((at) => relation.tuples[leaders[at]]);
      if (tuples.some((tuple) => plan.db.exogenous[tuple])) continue;
      for (const at of members) taken[at] = 1;
      groups.push(tuples);
    }
    rest.set(
      relation,
      leaders.filter((_, at) => !taken[at]),
    );
  }
  if (groups.length > 0) context.count("key groups", groups.length);
  return { groups, rowsOf: (relation) => rest.get(relation) ?? twins.rowsOf(relation) };
}

/**
 * The large groups that each dependency either sees whole or not at all. Their rows are no twins, so any two differ
 * in a column that one of those dependencies determines.
 */
function* isolatedGroups(dependencies: Dependency[], leaders: StoredExtension, context: Context): Generator<number[]> {
  const groupings = dependencies.map((dependency) => {
    const groupOf = violatedGroups(dependency, leaders, context);
    const sizes = new Int32Array(leaders.size);
    for (const group of groupOf) if (group >= 0) sizes[group]++;
    return { groupOf, sizes };
  });
  const { keyGroup } = context.shortcuts;
  const least = leaders.size >= LARGE_TABLE * keyGroup ? 2 : keyGroup;
  for (const [at, { groupOf, sizes }] of groupings.entries()) {
    const large: number[] = [];
    groupOf.forEach((group, row) => group >= 0 && sizes[group] >= least && large.push(row));
    for (const members of groupBy(large, (row) => groupOf[row]).values()) {
      const fits = groupings.every((other, position) => {
        const group = other.groupOf[members[0]];
        // A group that an earlier dependency sees has been dealt with there.
        const isWhole = position >= at && other.sizes[group] === members.length;
        return (group < 0 || isWhole) && members.every((row) => other.groupOf[row] === group);
      });
      if (fits) yield members;
    }
  }
}
