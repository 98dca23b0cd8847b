/**
 * How nearly a dependency or a key holds, by the g3 error (Kivinen and Mannila, 1995) as TANE computes it: the rows
 * that must go. As in the constraints, a null agrees with everything.
 */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import type { Partition } from "../../engines/eval/partition.js";

export interface DependencyFit {
  /** The rows that put the dependency to a test: all but one of each group. */
  tests: number;
  /** Those that fail it, which is the size of the smallest repair. */
  failures: number;
}

/** `votes` is all 0 before and after, and has a place for each group of `right`. */
export function agreementIn(
  left: Partition,
  groups: ArrayLike<number>,
  right: Partition,
  votes: Int32Array,
): DependencyFit {
  const { starts, members } = left;
  const { groupOf } = right;
  let [tests, failures] = [0, 0];
  for (let number = 0; number < groups.length; number++) {
    const from = starts[groups[number]];
    const to = starts[groups[number] + 1];
    let filled = 0;
    let most = 0;
    for (let at = from; at < to; at++) {
      const value = groupOf[members[at]];
      if (value < 0) continue;
      filled++;
      if (++votes[value] > most) most = votes[value];
    }
    for (let at = from; at < to; at++) if (groupOf[members[at]] >= 0) votes[groupOf[members[at]]] = 0;
    if (filled > 0) tests += filled - 1;
    failures += filled - most;
  }
  return { tests, failures };
}

/** The groups of two or more rows. */
export function crowdedGroups(partition: Partition): number[] {
  const groups: number[] = [];
  for (let group = 0; group < partition.size; group++) if (partition.sizeOf(group) > 1) groups.push(group);
  return groups;
}

/** The chance that two rows with a value have the same. */
export function coincidence(partition: Partition): number {
  const rows = partition.members.length;
  let pairs = 0;
  for (let group = 0; group < partition.size; group++) pairs += partition.sizeOf(group) * (partition.sizeOf(group) - 1);
  return rows < 2 ? 0 : pairs / (rows * (rows - 1));
}

/** The size of the smallest repair of the key that `left` groups by. */
export function keyFailures(left: Partition, columns: Partition[], context: Context): number {
  // The most rows that agree in all columns from `from` on, if that is more than `beaten`.
  const mostAgreeing = (rows: number[], from: number, beaten: number): number => {
    if (rows.length <= beaten) return beaten;
    for (let column = from; column < columns.length; column++) {
      context.poll(10 * rows.length);
      const byValue = groupBy(rows, (row) => columns[column].groupOf[row]);
      const empty = byValue.get(-1) ?? [];
      byValue.delete(-1);
      if (byValue.size > 1)
        return [...byValue.values()].reduce(
          (best, same) => mostAgreeing([...same, ...empty], column + 1, best),
          beaten,
        );
    }
    return rows.length;
  };
  return crowdedGroups(left).reduce(
    (sum, group) => sum + left.sizeOf(group) - mostAgreeing([...left.rows(group)], 0, 1),
    0,
  );
}
