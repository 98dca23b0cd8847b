/** What is known of one column's values, apart from any constraint. */
import { distance } from "fastest-levenshtein";
import { groupBy } from "../../base/collections/group-by.js";
import { spread } from "../../base/collections/spread.js";
import { lazy } from "../../base/lazy.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { partitionOf, type ValuePartition } from "../../engines/eval/partition.js";

/** How many other values a spelling is compared with, to see how close values come by chance. */
const STRANGERS = 24;
/** Longer spellings are not compared. */
const LONGEST = 2000;
/** How many cells show which shapes are usual, and the share of them that makes one so. */
const SHAPES = { cells: 400, usual: 0.2, leastTrust: 0.05 };

export class ColumnValues {
  readonly partition: ValuePartition;
  private readonly typos = new Map<string, number>();
  private readonly strangers = lazy(() =>
    spread(this.partition.starts.subarray(0, -1), STRANGERS).map((at) => this.cells[this.partition.members[at]]),
  );
  private readonly shapes = lazy(() =>
    groupBy(spread(this.partition.members, SHAPES.cells), (row) => shapeOf(this.values.spelling(this.cells[row]))),
  );
  private readonly plausibilities = new Map<Value, number>();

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
    return (this.plausibility(value) * Math.max(0.5, this.count(value) - 0.5)) / (this.cells.length + 20);
  }

  /** Below 1 for a value that no second row bears out, if it is shaped unlike the column's others: `(4)` among numbers. */
  plausibility(value: Value): number {
    if (this.count(value) !== 1) return 1;
    let plausibility = this.plausibilities.get(value);
    if (plausibility === undefined) {
      const shapes = this.shapes();
      const cells = Math.min(SHAPES.cells, this.partition.members.length);
      const alike = shapes.get(shapeOf(this.values.spelling(value)))?.length ?? 0;
      // Where many shapes are seen, as in free text, a new one is no surprise.
      plausibility = Math.min(1, Math.max(SHAPES.leastTrust, (alike + shapes.size) / cells / SHAPES.usual));
      this.plausibilities.set(value, plausibility);
    }
    return plausibility;
  }

  /**
   * The chance that mistyping `meant` gives `typed`. It is 0 unless they look alike, and the same in both directions,
   * so that likeness alone never says which of two values is the right one.
   */
  typo(typed: Value, meant: Value): number {
    if (typed === NULL || meant === NULL) return 0;
    const [first, second] = typed < meant ? [typed, meant] : [meant, typed];
    const pair = `${first} ${second}`;
    let chance = this.typos.get(pair);
    if (chance === undefined) this.typos.set(pair, (chance = this.weighTypo(first, second)));
    return chance;
  }

  /** Whether the likeness of two values is worth telling. */
  looksLike(typed: Value, meant: Value): boolean {
    return this.typo(typed, meant) > 4 * this.share(typed);
  }

  private weighTypo(first: Value, second: Value): number {
    const [a, b] = [this.values.spelling(first), this.values.spelling(second)];
    const [slips, length] = [edits(a, b), Math.max(a.length, b.length)];
    if (slips > Math.max(1, 0.4 * length) || length < 2) return 0;
    const strangers = this.strangers().filter((value) => value !== first && value !== second);
    const asNear = strangers.filter((value, at) => edits(at % 2 ? a : b, this.values.spelling(value)) <= slips).length;
    // Numbers and codes that differ in their digits alone are as likely to be neighbours as to be slips.
    const onlyDigits = a.replace(/\d/g, "") === b.replace(/\d/g, "");
    const expected = onlyDigits ? 0.15 * slips : Math.max(0.002, 0.3 ** (length - 2 * slips + 1));
    const byChance = (asNear + 8 * Math.min(0.5, expected)) / (strangers.length + 8);
    const asOneOfAllSlips = (10 * length) ** -slips;
    return Math.min(0.5, Math.max(asOneOfAllSlips, 0.5 / (this.cells.length + 20) / byChance));
  }
}

/** `Aa-9` for `Bern-3012`. */
function shapeOf(spelling: string): string {
  return spelling
    .slice(0, LONGEST)
    .replace(/[\p{Ll}\p{Lo}\p{M}]+/gu, "a")
    .replace(/\p{Lu}+/gu, "A")
    .replace(/\d+/g, "9");
}

/** What is left of a spelling without its accents, spaces and punctuation. */
function letters(spelling: string): string {
  return spelling.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "");
}

/** The edit distance, in which a change of case or punctuation and a swap of two neighbours count once. */
function edits(first: string, second: string): number {
  if (first.length > LONGEST || second.length > LONGEST) return Infinity;
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  const plain = distance(a, b);
  if (plain > 1 && letters(a) !== "" && letters(a) === letters(b)) return 1;
  if (plain !== 2 || a.length !== b.length) return Math.max(1, plain);
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] ? 1 : 2;
}
