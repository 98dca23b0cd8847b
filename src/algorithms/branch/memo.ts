import type { Budget } from "../../base/budget.js";
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Recursion } from "./trampoline.js";
import type { Edge } from "./splitter.js";

/** The integers in the keys of one generation, at four bytes each. */
const CAPACITY = 12_000_000;

interface Generation<T> {
  keys: SequenceSet;
  values: T[];
}

/** A component cache: solved subproblems by their edges. When full, it forgets those it has not needed lately. */
export class Memo<T> {
  private young: Generation<T> = { keys: new SequenceSet(), values: [] };
  private old?: Generation<T>;
  private readonly key = new IntList();

  constructor(private readonly budget: Budget) {}

  *recall(edges: Edge[], solve: () => Recursion<T>): Recursion<T> {
    const { data, length } = this.spell(edges);
    const recent = this.young.keys.find(data, length);
    if (recent >= 0) return this.young.values[recent];
    const earlier = this.old?.keys.find(data, length) ?? -1;
    this.budget.held += edges.length;
    const value = earlier >= 0 ? this.old!.values[earlier] : yield solve();
    this.budget.held -= edges.length;
    if (this.young.keys.elements.length > CAPACITY)
      [this.old, this.young] = [this.young, { keys: new SequenceSet(), values: [] }];
    const key = this.spell(edges);
    this.young.values[this.young.keys.add(key.data, key.length)] = value;
    return value;
  }

  private spell(edges: Edge[]): IntList {
    const { key } = this;
    key.length = 0;
    for (const edge of edges) {
      key.push(edge.length);
      for (const v of edge) key.push(v);
    }
    this.budget.spend(key.length);
    return key;
  }
}
