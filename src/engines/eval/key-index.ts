/** Rows by key, and then by value: what every reader of a dependency needs, without forming a pair of rows. */
import { groupBy } from "../../base/collections/group-by.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { NULL, type Value } from "../../model/values.js";
import type { Extension } from "./extension.js";
import { numberValues, Partition } from "./partition.js";

export const MIXED = -1;

export class KeyIndex {
  /** By group, the value of all its rows that have one: null if none has, and `MIXED` if they differ. */
  readonly common: Value[] = [];
  /** The groups whose rows differ, ascending. */
  readonly mixed: number[] = [];
  private partition?: Partition;

  /** `groupOf` has each row's group, or -1. Groups are numbered from 0 without gaps. */
  constructor(
    readonly groupOf: Int32Array,
    readonly cellOf: (row: number) => Value,
  ) {
    const { common } = this;
    for (let row = 0; row < groupOf.length; row++) {
      const group = groupOf[row];
      if (group < 0) continue;
      while (common.length <= group) common.push(NULL);
      const value = cellOf(row);
      if (value !== NULL && common[group] !== value) common[group] = common[group] === NULL ? value : MIXED;
    }
    for (let group = 0; group < common.length; group++) if (common[group] === MIXED) this.mixed.push(group);
  }

  get groups(): Partition {
    return (this.partition ??= new Partition(this.groupOf, this.common.length));
  }

  /** The rows of a group that have a value, by that value. Classes and their rows are in the order of the table. */
  classes(group: number): Map<Value, number[]> {
    const classes = groupBy(this.groups.rows(group), this.cellOf);
    classes.delete(NULL);
    return classes;
  }

  /** The classes of each group whose rows differ. */
  *disagreements(context: Context): Generator<number[][]> {
    for (const group of this.mixed) {
      context.poll(10 * this.groups.sizeOf(group));
      yield [...this.classes(group).values()];
    }
  }
}

/** Numbers the rows' keys in the order in which they first occur. A key with a null gets -1. */
export function numberKeys(keys: number[], rows: Extension, context: Context): Int32Array {
  context.poll(4 * rows.size);
  if (keys.length === 1) return numberValues(rows.column(keys[0]).subarray(0, rows.size)).groupOf;
  const groupOf = new Int32Array(rows.size);
  const numbering = new SequenceSet();
  const key = new Int32Array(keys.length);
  for (let row = 0; row < groupOf.length; row++) {
    context.poll(4);
    for (let at = 0; at < keys.length; at++) key[at] = rows.value(row, keys[at]);
    groupOf[row] = key.includes(NULL) ? -1 : numbering.add(key);
  }
  return groupOf;
}
