import { sortUnique } from "../../base/collections/int-list.js";
import type { Item } from "../../spec/data/database.js";
import type { Context } from "../../base/context.js";
import type { Result } from "../../base/types.js";

/** Up to this limit a list is sorted. Under a higher one it streams, in the order found. */
const SORTED_UP_TO = 10_000;

function bySizeThenItems(a: Item[], b: Item[]): number {
  const at = a.findIndex((item, index) => item !== b[index]);
  return a.length - b.length || (at < 0 ? 0 : a[at] - b[at]);
}

function sorted(set: Item[]): Item[] {
  if (set.length > 40) return Array.from(new Int32Array(set).sort());
  sortUnique(set, set.length);
  return set;
}

/** Passes on at most `limit` sets, each in input order. The sets must be the caller's to reorder. */
export function drain(sets: Iterable<Item[]>, limit: number, onSet: (set: Item[]) => void, context: Context): Result {
  const held: Item[][] = [];
  let count = 0;
  context.detail = () => `${count} listed`;
  const stopped = context.untilStopped(() => {
    for (const set of sets) {
      context.poll(set.length + 1);
      if (++count > limit) return;
      if (limit <= SORTED_UP_TO) held.push(sorted(set));
      else onSet(sorted(set));
    }
  });
  held.sort(bySizeThenItems).forEach((set) => onSet(set));
  context.count("sets", Math.min(count, limit));
  return { complete: !stopped && count <= limit, stopped };
}
