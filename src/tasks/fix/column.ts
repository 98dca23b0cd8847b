/** What is known of one column's values, apart from any constraint. */
import { distance } from "fastest-levenshtein";
import { spread } from "../../base/collections/spread.js";
import { lazy } from "../../base/lazy.js";
import { NULL, type Value, type Values } from "../../spec/data/values.js";
import { partitionOf, type ValuePartition } from "../../engines/native/join/partition.js";

/** How many other values a spelling is compared with, to see how close values come by chance. */
const STRANGERS = 24;
/** Longer spellings are not compared. */
const LONGEST = 2000;

export class Column {
  readonly partition: ValuePartition;
  private readonly typos = new Map<string, number>();
  private readonly strangers = lazy(() =>
    spread(this.partition.starts.subarray(0, -1), STRANGERS).map((at) => this.cells[this.partition.members[at]]),
  );

  constructor(
    readonly cells: Int32Array,
    private readonly values: Values,
  ) {
    this.partition = partitionOf(cells);
  }

  rowsWith(value: Value): Int32Array {
    return this.partition.rows(this.partition.groupWith(value));
  }

  count(value: Value): number {
    return this.partition.sizeOf(this.partition.groupWith(value));
  }

  /** The chance that a cell holds this value. Smoothed, since a small table shows few of the values there are. */
  share(value: Value): number {
    return Math.max(0.5, this.count(value) - 0.5) / (this.cells.length + 20);
  }

  /** The chance that mistyping `meant` gives `typed`. It is 0 unless they look alike. */
  typo(typed: Value, meant: Value): number {
    if (typed === NULL || meant === NULL) return 0;
    const pair = `${typed} ${meant}`;
    let chance = this.typos.get(pair);
    if (chance === undefined) this.typos.set(pair, (chance = this.weighTypo(typed, meant)));
    return chance;
  }

  /** Whether the likeness of two values is worth telling. */
  looksLike(typed: Value, meant: Value): boolean {
    return this.typo(typed, meant) > 4 * this.share(typed);
  }

  private weighTypo(typed: Value, meant: Value): number {
    const [a, b] = [this.values.spelling(typed), this.values.spelling(meant)];
    const slips = edits(a, b);
    if (slips > Math.max(1, 0.4 * b.length) || b.length < 2) return 0;
    const strangers = this.strangers().filter((value) => value !== typed && value !== meant);
    const asNear = strangers.filter((value) => edits(a, this.values.spelling(value)) <= slips).length;
    // Numbers and codes that differ in their digits alone are as likely to be neighbours as to be slips.
    const onlyDigits = a.replace(/\d/g, "") === b.replace(/\d/g, "");
    const expected = onlyDigits ? 0.15 * slips : Math.max(0.002, 0.3 ** (b.length - 2 * slips + 1));
    const byChance = (asNear + 8 * Math.min(0.5, expected)) / (strangers.length + 8);
    const asOneOfAllSlips = (10 * b.length) ** -slips;
    return Math.min(0.5, Math.max(asOneOfAllSlips, 0.5 / (this.cells.length + 20) / byChance));
  }
}

/** The edit distance, in which a change of case and a swap of two neighbours count once. */
function edits(first: string, second: string): number {
  if (first.length > LONGEST || second.length > LONGEST) return Infinity;
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  const plain = distance(a, b);
  if (plain !== 2 || a.length !== b.length) return Math.max(1, plain);
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] ? 1 : 2;
}
