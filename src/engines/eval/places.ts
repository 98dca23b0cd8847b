/** Counts of the elements that sort before a row. Each group is sorted once, so all its places take n log n steps. */
import { partitionPoint } from "../../base/collections/halving.js";
import type { Context } from "../../base/context.js";
import type { Aggregate, Predicate } from "../../model/rules.js";
import { sorterOf } from "../../model/sorting.js";
import type { Value, Values } from "../../model/values.js";
import type { Extension } from "./extension.js";
import { GroupCache } from "./group-cache.js";

export interface SortedElement {
  row: number;
  by: Value[];
}

/** Pre, throughout: the aggregate has `before`, and `keys` are the values of its `keysOf`. */
export class Places {
  private readonly known = new GroupCache<SortedElement[]>();

  constructor(
    private readonly extensionOf: (predicate: Predicate) => Extension,
    private readonly values: Values,
    private readonly context: Context,
  ) {}

  count(aggregate: Aggregate, keys: Int32Array): number {
    const { order, withTies } = aggregate.before!;
    const [sorted, own] = [this.sorted(aggregate, keys), keys.subarray(aggregate.keys)];
    const compare = sorterOf(order, this.values);
    return partitionPoint(sorted.length, (at) => {
      const side = compare(sorted[at].by, own);
      return side < 0 || (withTies === true && side === 0);
    });
  }

  rows(aggregate: Aggregate, keys: Int32Array): number[] {
    return this.sorted(aggregate, keys)
      .slice(0, this.count(aggregate, keys))
      .map(({ row }) => row);
  }

  /** All of the group, as the same array each time. */
  sorted(aggregate: Aggregate, keys: Int32Array): SortedElement[] {
    const own = keys.slice(0, aggregate.keys);
    return this.known.get(aggregate, own, () => {
      const { order } = aggregate.before!;
      const [extension, compare] = [this.extensionOf(aggregate.elements.predicate), sorterOf(order, this.values)];
      return extension
        .index([...own.keys()])
        .rows(own)
        .map((row) => ({ row, by: order.map((_, at) => extension.value(row, own.length + 1 + at)) }))
        .sort((a, b) => (this.context.poll(4), compare(a.by, b.by)));
    });
  }
}
