/**
 * The height of each fact's lowest proof, as in Soufflé (Zhao, Subotić and Scholz, "Debugging large-scale Datalog", 2020).
 * Here the facts of lower strata are let into a stratum by height, so facts are derived lowest first and none is revised.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { IntList } from "../../base/collections/int-list.js";
import type { Predicate, Rule } from "../../model/rules.js";

export class Heights {
  /** By row, never descending. */
  private readonly lists = new Map<Predicate, IntList>();

  /**
   * The facts of a rule that `isFree` count as stored, with height 0. It reads only stored atoms. `scale` turns the
   * height under a rewritten rule into that under the rule as written, and keeps their order.
   */
  constructor(
    readonly isFree: (rule: Rule) => boolean,
    private readonly scale: (predicate: Predicate, height: number) => number,
  ) {}

  /** 0 for a stored tuple, and Infinity past the last fact. */
  of(predicate: Predicate, row: number): number {
    if (predicate.relation) return 0;
    const list = this.lists.get(predicate);
    return list && row < list.length ? list.data[row] : Infinity;
  }

  /** Gives a height to the facts that have none yet. */
  assign(predicate: Predicate, size: number, height: number): void {
    const list = getOrInsert(this.lists, predicate, () => new IntList());
    for (const scaled = this.scale(predicate, height); list.length < size;) list.push(scaled);
  }

  /** How many facts are at most so high. Pre: the first `known` are. */
  countUpTo(predicate: Predicate, height: number, known: number): number {
    const list = this.lists.get(predicate);
    let count = known;
    while (list && count < list.length && list.data[count] <= height) count++;
    return count;
  }
}
