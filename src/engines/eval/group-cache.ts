import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Aggregate, Predicate } from "../../model/rules.js";

/** What is worked out once for each group of an aggregate's elements. */
export class GroupCache<Entry extends object> {
  private readonly known = new Map<Predicate, { groups: SequenceSet; entries: Entry[] }>();

  get({ elements }: Aggregate, keys: Int32Array, make: () => Entry): Entry {
    const own = getOrInsert(this.known, elements.predicate, () => ({ groups: new SequenceSet(), entries: [] }));
    return (own.entries[own.groups.add(keys)] ??= make());
  }
}
