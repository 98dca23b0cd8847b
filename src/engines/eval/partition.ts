/** Rows grouped by their values in some columns. A row with a null there is in no group. */
import { NULL, type Value } from "../../model/values.js";

export class Partition {
  /** Group g is `members[starts[g] .. starts[g + 1]]`, ascending. */
  readonly starts: Int32Array;
  readonly members: Int32Array;

  /** `groupOf` has each row's group, or -1. Groups are numbered from 0 to `size` - 1, and none is empty. */
  constructor(
    readonly groupOf: Int32Array,
    readonly size: number,
  ) {
    const starts = (this.starts = new Int32Array(size + 1));
    for (let row = 0; row < groupOf.length; row++) if (groupOf[row] >= 0) starts[groupOf[row] + 1]++;
    for (let group = 0; group < size; group++) starts[group + 1] += starts[group];
    const next = starts.slice();
    const members = (this.members = new Int32Array(starts[size]));
    for (let row = 0; row < groupOf.length; row++) if (groupOf[row] >= 0) members[next[groupOf[row]]++] = row;
  }

  /** No rows for -1. */
  rows(group: number): Int32Array {
    return group < 0 ? this.members.subarray(0, 0) : this.members.subarray(this.starts[group], this.starts[group + 1]);
  }

  sizeOf(group: number): number {
    return group < 0 ? 0 : this.starts[group + 1] - this.starts[group];
  }

  /** How many pairs of rows share a group. */
  pairs(): number {
    let pairs = 0;
    for (let group = 0; group < this.size; group++) pairs += (this.sizeOf(group) * (this.sizeOf(group) - 1)) / 2;
    return pairs;
  }

  /** The groups of rows that are together both here and in `other`. */
  refine(other: Partition): Partition {
    const groupOf = new Int32Array(this.groupOf.length).fill(-1);
    const latest = new Int32Array(other.size).fill(-1);
    const { starts, members } = this;
    let size = 0;
    for (let group = 0; group < this.size; group++) {
      const first = size;
      for (let at = starts[group]; at < starts[group + 1]; at++) {
        const theirs = other.groupOf[members[at]];
        if (theirs < 0) continue;
        if (latest[theirs] < first) latest[theirs] = size++;
        groupOf[members[at]] = latest[theirs];
      }
    }
    return new Partition(groupOf, size);
  }
}

export interface ValuePartition extends Partition {
  /** The group of the rows with this value, or -1. */
  groupWith(value: Value): number;
}

/** Numbers the values in the order in which they first occur. They are dense, so this needs no hashing. */
export function numberValues(cells: Int32Array): Pick<ValuePartition, "groupOf" | "size" | "groupWith"> {
  let [least, greatest] = [2 ** 31 - 1, 0];
  for (let row = 0; row < cells.length; row++) {
    if (cells[row] === NULL) continue;
    if (cells[row] < least) least = cells[row];
    if (cells[row] > greatest) greatest = cells[row];
  }
  const byValue = new Int32Array(Math.max(0, greatest - least + 1)).fill(-1);
  const groupOf = new Int32Array(cells.length).fill(-1);
  let size = 0;
  for (let row = 0; row < cells.length; row++) {
    if (cells[row] === NULL) continue;
    const at = cells[row] - least;
    groupOf[row] = byValue[at] < 0 ? (byValue[at] = size++) : byValue[at];
  }
  const groupWith = (value: Value): number => (value >= least && value <= greatest ? byValue[value - least] : -1);
  return { groupOf, size, groupWith };
}

export function partitionOf(cells: Int32Array): ValuePartition {
  const { groupOf, size, groupWith } = numberValues(cells);
  return Object.assign(new Partition(groupOf, size), { groupWith });
}
