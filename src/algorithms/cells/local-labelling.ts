/** Local search for cheap labellings: iterated conditional modes (Besag 1986). */
import type { Context } from "../../base/context.js";
import { costsByLabel, type RowGroups } from "./grouping.js";

/** Each round gains less than the last. Set by trial. */
const MOST_ROUNDS = 10;

export interface Labelling {
  weight: number;
  labels: Int32Array;
}

/** What the rows of the group cost under each of its labels, while the other groups keep theirs. */
export function costsOfChoosing(grouping: RowGroups, group: number, labels: Int32Array): number[] {
  const { labels: options, sides } = grouping.groups[group];
  const current = labels[group];
  const owners = new Set(sides.map(({ owner }) => owner));
  if (owners.size < sides.length) {
    const costs = options.map((_, label) => {
      labels[group] = label;
      return grouping.weigh(labels, owners);
    });
    labels[group] = current;
    return costs;
  }
  // With one side a class, what sparing a twin class saves does not depend on the other twin classes.
  return costsByLabel(grouping.groups[group], ({ owner, bit }) => {
    const [costs, open] = [owner.costs.keeping(0), grouping.openSides(owner, labels)];
    return [owner.rows.length * costs[open & ~bit], owner.rows.length * costs[open | bit]];
  });
}

/** Changes one group at a time for as long as that pays. */
export function iterateConditionalModes(grouping: RowGroups, labels: Int32Array, context: Context): Labelling {
  for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
    changed = false;
    grouping.groups.forEach(({ sides }, group) => {
      context.poll(30 * sides.length);
      costsOfChoosing(grouping, group, labels).forEach((cost, label, costs) => {
        if (cost < costs[labels[group]]) [labels[group], changed] = [label, true];
      });
    });
  }
  return { weight: grouping.weigh(labels), labels };
}
