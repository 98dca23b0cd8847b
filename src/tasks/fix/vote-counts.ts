/** The votes of one rule: in each group of equal keys, how many rows say what. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { lazy } from "../../base/lazy.js";
import { MIXED, type KeyIndex } from "../../engines/eval/key-index.js";
import { NULL, type Value } from "../../model/values.js";

/** What an exogenous row, or a rule's own constant, counts for beside a row that may be wrong. */
export const TRUSTED = 5;

export interface ValueVotes {
  value: Value;
  rows: number;
  /** The rows by their weights, with the group's lightest as 1. */
  votes: number;
}

export class GroupVotes {
  /** Those that have a value. */
  rows = 0;
  votes = 0;
  private readonly byValue?: Map<Value, ValueVotes>;

  constructor(
    /** The most votes first. */
    readonly ranked: ValueVotes[],
    readonly empty: number,
  ) {
    ranked.sort((a, b) => b.votes - a.votes);
    for (const { rows, votes } of ranked) {
      this.rows += rows;
      this.votes += votes;
    }
    // Most groups have a value or two, and there can be a million groups.
    if (ranked.length > 8) this.byValue = new Map(ranked.map((one) => [one.value, one]));
  }

  /** Whether another value has as many votes. */
  isOutvoted(value: Value): boolean {
    const [first, second] = this.ranked;
    return first.value !== value || second?.votes === first.votes;
  }

  for(value: Value): ValueVotes | undefined {
    return this.byValue ? this.byValue.get(value) : this.ranked.find((one) => one.value === value);
  }
}

export class VoteCounts {
  /** The groups with two values or more, and those of several rows with just one. */
  readonly mixed: number[] = [];
  readonly agreed: number[] = [];
  private readonly shares = lazy(() => {
    const { groups } = this.index;
    const rows = new Map<number, number>();
    for (let group = 0; group < groups.size; group++)
      rows.set(groups.sizeOf(group), (rows.get(groups.sizeOf(group)) ?? 0) + groups.sizeOf(group));
    let sum = 0;
    return new Map(
      [...rows].sort(([a], [b]) => a - b).map(([size, own]) => [size, (sum += own) / groups.members.length]),
    );
  });

  /** `constant` is the value that the rule itself demands. */
  constructor(
    readonly index: KeyIndex,
    private readonly weightOf: (row: number) => number = () => 1,
    private readonly constant = NULL,
  ) {
    index.common.forEach((value, group) => {
      if (value === NULL) return;
      if (value === MIXED || (constant !== NULL && value !== constant)) this.mixed.push(group);
      else if (index.groups.sizeOf(group) > 1) this.agreed.push(group);
    });
  }

  /** The share of the rows that are in groups of at most this size. */
  shareUpTo(size: number): number {
    return this.shares().get(size)!;
  }

  tally(group: number): GroupVotes {
    const { groups, cellOf } = this.index;
    const rows = groups.rows(group);
    let lightest = Infinity;
    for (let at = 0; at < rows.length; at++) lightest = Math.min(lightest, this.weightOf(rows[at]));
    const byValue = new Map<Value, ValueVotes>();
    const votesFor = (value: Value): ValueVotes => getOrInsert(byValue, value, () => ({ value, rows: 0, votes: 0 }));
    for (let at = 0; at < rows.length; at++) {
      const own = votesFor(cellOf(rows[at]));
      own.rows++;
      own.votes += this.weightOf(rows[at]) / lightest;
    }
    if (this.constant !== NULL) votesFor(this.constant).votes += TRUSTED;
    const empty = byValue.get(NULL)?.rows ?? 0;
    byValue.delete(NULL);
    return new GroupVotes([...byValue.values()], empty);
  }
}
