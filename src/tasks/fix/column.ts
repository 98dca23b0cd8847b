/** What is known of one column's values, apart from any constraint. */
import { distance } from "fastest-levenshtein";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { spread } from "../../base/collections/spread.js";
import { lazy } from "../../base/lazy.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { partitionOf, type ValuePartition } from "../../engines/eval/partition.js";

/** How many other values a spelling is compared with, to see how close values come by chance. */
const STRANGERS = 24;
/** How many pairs of rows show whether two columns go together. */
const PAIRS = 500;
/** Longer spellings are not compared. */
const LONGEST = 2000;
/** How often two numbers or codes that differ in a digit do so by chance, before the column's own values are asked. */
const NEIGHBOURLY = 0.15;
/** The greatest share of the letters of its words that a typo changes. */
const MOST_CHANGED = 0.5;
/** A number that occurs more often than this is no mistyped one. */
const RARE = 2;

export class ColumnValues {
  readonly partition: ValuePartition;
  private readonly typos = new Map<number, number>();
  private readonly strangers = lazy(() =>
    spread(this.partition.starts.subarray(0, -1), STRANGERS).map((at) => this.cells[this.partition.members[at]]),
  );
  /** By group of `partition`, its place in the order of the values. Absent unless most of them hold digits. */
  private readonly ranks = lazy(() => {
    if (2 * this.strangers().filter((value) => /\d/.test(this.values.spelling(value))).length < this.strangers().length)
      return undefined;
    const { members, starts, size } = this.partition;
    const valueOf = (group: number): Value => this.cells[members[starts[group]]];
    const order = Array.from({ length: size }, (_, group) => group).sort(
      (a, b) => this.values.compare(valueOf(a), valueOf(b)) || this.values.compareLists([valueOf(a)], [valueOf(b)]),
    );
    const ranks = new Int32Array(size);
    order.forEach((group, rank) => (ranks[group] = rank));
    return ranks;
  });

  /** The chance that two rows with a value have the same. */
  readonly coincidence = lazy(() => {
    const rows = this.partition.members.length;
    return rows < 2 ? 0 : (2 * this.partition.pairs()) / (rows * (rows - 1));
  });

  constructor(
    readonly cells: Int32Array,
    private readonly values: Values,
  ) {
    this.partition = partitionOf(cells);
  }

  get empty(): number {
    return this.cells.length - this.partition.members.length;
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

  /**
   * How much likelier `value` is beside `usual` if numbers, times and codes vary by small steps than if they vary at
   * random. Half of the steps are taken to follow Zipf's law over the ranks.
   */
  nearness(value: Value, usual: Value): number {
    const [a, b] = [this.partition.groupWith(value), this.partition.groupWith(usual)];
    const ranks = a < 0 || b < 0 || a === b ? undefined : this.ranks();
    if (!ranks || frameOf(this.values.spelling(value)) !== frameOf(this.values.spelling(usual))) return 1;
    const reach = Math.max(1, (ranks.length - 1) / 2);
    return 0.5 + (0.5 * reach) / (1 + Math.log(reach)) / Math.abs(ranks[a] - ranks[b]);
  }

  /**
   * The chance that mistyping `meant` gives `typed`. It is 0 unless they look alike, and the same in both directions,
   * so that likeness alone never says which of two values is the right one.
   */
  typo(typed: Value, meant: Value): number {
    if (typed === NULL || meant === NULL) return 0;
    const [first, second] = typed < meant ? [typed, meant] : [meant, typed];
    const pair = (second * (second + 1)) / 2 + first;
    return getOrInsert(this.typos, pair, () => this.weighTypo(first, second));
  }

  /** How much more often than by chance two rows that agree here agree in `other`. */
  tieTo(other: ColumnValues): number {
    const { partition } = this;
    let [pairs, agreeing, byChance] = [0, 0, 0];
    spread(partition.members, PAIRS).forEach((row, at) => {
      const group = partition.groupOf[row];
      const peer =
        partition.members[partition.starts[group] + ((Math.imul(at + 1, 0x9e3779b1) >>> 8) % partition.sizeOf(group))];
      if (peer === row || other.cells[row] === NULL || other.cells[peer] === NULL) return;
      pairs++;
      agreeing += Number(other.cells[row] === other.cells[peer]);
      byChance += other.count(other.cells[row]) / other.partition.members.length;
    });
    return (agreeing - byChance) / (pairs - byChance + 10);
  }

  /** Whether the likeness of two values is worth telling. */
  looksLike(typed: Value, meant: Value): boolean {
    const [a, b] = [this.values.spelling(typed), this.values.spelling(meant)];
    return this.typo(typed, meant) > 4 * this.share(typed) && !(a.length === b.length && differInDigits(a, b));
  }

  private weighTypo(first: Value, second: Value): number {
    const [a, b] = [this.values.spelling(first), this.values.spelling(second)];
    const [steps, length] = [edits(a, b), Math.max(a.length, b.length)];
    if (steps > Math.max(1, 0.4 * length) || length < 2 || (steps > 1 && replacesWords(a, b))) return 0;
    // A sign, a last digit and a small step make neighbours. A digit that is lost, doubled or far off may be a typo.
    if (/\d/.test(a) && a.replace(/^-/, "") === b.replace(/^-/, "")) return 0;
    const onlyDigits = differInDigits(a, b);
    if (onlyDigits && a.length === b.length) {
      const last = a.search(/\d\D*$/);
      const isRare = Math.min(this.count(first), this.count(second)) <= RARE;
      return steps === 1 && isRare && a.slice(0, last) !== b.slice(0, last) ? 1 / (20 * length) : 0;
    }
    if (onlyDigits && Math.abs(Number(a) / Number(b) - 1) < 0.5) return 0;
    const strangers = this.strangers().filter((value) => value !== first && value !== second);
    const asNear = strangers.filter((value, at) => edits(at % 2 ? a : b, this.values.spelling(value)) <= steps).length;
    const expected = onlyDigits ? NEIGHBOURLY * steps : Math.max(0.002, 0.3 ** (length - 2 * steps + 1));
    const byChance = (asNear + 8 * Math.min(0.5, expected)) / (strangers.length + 8);
    const asOneOfAllTypos = (10 * length) ** -steps;
    return Math.min(0.5, Math.max(asOneOfAllTypos, 0.5 / (this.cells.length + 20) / byChance));
  }
}

/** Whether the words that differ have little in common, however much text the spellings share around them. */
function replacesWords(first: string, second: string): boolean {
  const [a, b] = [first, second].map((spelling): string[] => spelling.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []);
  const [own, other] = [a.filter((word) => !b.includes(word)).join(""), b.filter((word) => !a.includes(word)).join("")];
  return own !== "" && other !== "" && distance(own, other) > MOST_CHANGED * Math.max(own.length, other.length);
}

function differInDigits(a: string, b: string): boolean {
  return a.replace(/\d/g, "") === b.replace(/\d/g, "");
}

/** A spelling without its numbers. */
function frameOf(spelling: string): string {
  return spelling.replace(/-?\d[\d.,]*/g, "9");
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
  if (plain > 1 && letters(a) === letters(b) && letters(a) !== "") return 1;
  if (plain !== 2 || a.length !== b.length) return Math.max(1, plain);
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] ? 1 : 2;
}
