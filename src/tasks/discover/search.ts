/**
 * The dependencies and keys of one relation, by the levelwise search over partitions of TANE (Huhtala, Kärkkäinen,
 * Porkka and Toivonen, 1999). What counts as worth proposing is ours.
 */
import { spread } from "../../base/collections/spread.js";
import type { Context } from "../../base/context.js";
import { partitionOf, type Partition } from "../../engines/eval/partition.js";
import type { Relation } from "../../model/relation.js";
import { agreementIn, coincidence, crowdedGroups, keyFailures, type DependencyFit } from "./measures.js";

/** A dependency may have this many times `maxError` of the failures that guessing without it would have. */
const SLACK = 1.25;
const LEAST_SCORE = 0.35;
/** A left side whose rows are so seldom repeated is near-unique: whatever it determines, it determines by default. */
const LEAST_TESTED = 0.05;
/** The share of its rows that may repeat a key. One row always may. */
const KEY_REPEATS = 0.03;
/** In a larger table, a dependency is first tried on about this many rows. */
const SCREENED = 5000;

export interface Found {
  left: number[];
  /** Absent for a key. */
  right?: number;
  smallest: number;
  score: number;
}

export interface SearchLimits {
  maxLeft: number;
  maxError: number;
}

/** By column, the share of the tests that a left side passes. It is 1 once a rule for that column has been found. */
type Passes = Float64Array;

export function searchRules(
  relation: Relation,
  bounds: SearchLimits,
  context: Context,
  onFound: (found: Found) => void,
): void {
  const rows = relation.size;
  const columns = relation.uses.map((_, column) => {
    context.poll(10 * rows);
    return partitionOf(relation.column(column));
  });
  const varied = [...columns.keys()].filter((column) => columns[column].size > 1);
  const coincidences = columns.map(coincidence);
  const votes = new Int32Array(rows);
  /** By column, what it determines on its own. */
  const determined = columns.map(() => new Set<number>());
  const keys: number[][] = [];
  const areSynonyms = (a: number, b: number): boolean => a === b || (determined[a].has(b) && determined[b].has(a));
  // Where a code and a name determine each other, a key with one says the same as that key with the other.
  const isRepeated = (left: number[]): boolean =>
    keys.some((key) => key.every((column) => left.some((other) => areSynonyms(column, other))));

  /** `guess` is the best that any part of `left` does. Returns nothing if no larger left side can give a rule. */
  const examine = (left: number[], partition: Partition, guess: Passes): Passes | undefined => {
    const filled = partition.members.length;
    const repeats = filled - partition.size;
    if (repeats <= Math.max(1, KEY_REPEATS * filled)) {
      const score = keyScore(left, partition, coincidences, rows);
      const isWorthIt = score >= LEAST_SCORE && left.length < columns.length && !isRepeated(left);
      const smallest = isWorthIt ? keyFailures(partition, columns, context) : Infinity;
      if (smallest > bounds.maxError * rows) return undefined;
      keys.push(left);
      onFound({ left, smallest, score });
      return undefined;
    }
    if (repeats < LEAST_TESTED * filled) return undefined;
    const groups = crowdedGroups(partition);
    const sample = spread(groups, Math.max(200, Math.ceil((SCREENED * groups.length) / (repeats + groups.length))));
    const passes = guess.slice();
    for (const right of varied) {
      if (left.includes(right) || guess[right] === 1) continue;
      context.poll(repeats);
      let agreement = agreementIn(partition, sample, columns[right], votes);
      const isPromising = (): boolean => mayHold(agreement, guess[right], bounds.maxError);
      if (sample.length < groups.length && mayHold(agreement, guess[right], 2 * bounds.maxError))
        agreement = agreementIn(partition, groups, columns[right], votes);
      const { tests, failures } = agreement;
      const tested = tests / columns[right].members.length;
      const score = (gain(agreement, guess[right]) / ((1 - guess[right]) * tests + 1)) * tested ** 0.2;
      const holds = isPromising() && failures <= bounds.maxError * rows && tested >= LEAST_TESTED && tests > 2;
      passes[right] = Math.max(guess[right], (tests - failures) / (tests + 1));
      if (!holds || score < LEAST_SCORE) continue;
      passes[right] = 1;
      if (left.length === 1) determined[left[0]].add(right);
      onFound({ left, right, smallest: failures, score });
    }
    return passes;
  };

  // With no left side, the best guess is the commonest value.
  const commonest = Float64Array.from(columns, (column) => {
    let most = 0;
    for (let group = 0; group < column.size; group++) most = Math.max(most, column.sizeOf(group));
    return most / Math.max(1, column.members.length);
  });
  let level = new Map([["", { left: [] as number[], passes: commonest as Passes }]]);
  for (let size = 1; size <= bounds.maxLeft && level.size > 0; size++) {
    const next: typeof level = new Map();
    for (const { left: start } of level.values()) {
      const base = start
        .map((column): Partition => columns[column])
        .reduce<Partition | undefined>((all, one) => all?.refine(one) ?? one, undefined);
      for (const column of varied.filter((other) => other > (start.at(-1) ?? -1))) {
        context.poll(rows);
        const left = [...start, column];
        const parts = left.map((_, at) => level.get(left.toSpliced(at, 1).join())?.passes);
        // A column that the others determine adds nothing to them.
        if (parts.some((part, at) => !part || part[left[at]] === 1)) continue;
        const guess = commonest.map((_, right) => Math.max(...parts.map((part) => part![right])));
        const passes = examine(left, base?.refine(columns[column]) ?? columns[column], guess);
        if (passes) next.set(left.join(), { left, passes });
      }
    }
    level = next;
  }
}

/** How many more tests are passed than by guessing. A near-constant right side leaves nothing to gain. */
function gain({ tests, failures }: DependencyFit, guess: number): number {
  return (1 - guess) * tests - failures;
}

/** Few tests get the benefit of the doubt, of one standard deviation. */
function mayHold({ tests, failures }: DependencyFit, guess: number, maxError: number): boolean {
  return failures - Math.sqrt(failures) <= SLACK * maxError * (1 - guess) * tests;
}

/** Several columns are a key if they repeat far less than they would by chance. Any long number or text is unique. */
function keyScore(left: number[], partition: Partition, coincidences: number[], rows: number): number {
  const filled = partition.members.length;
  const repeats = filled - partition.size;
  const present = (filled / rows) ** 2;
  if (left.length === 1) return (present * (left[0] === 0 ? 0.95 : 0.6) * partition.size) / (filled + 2 * repeats + 2);
  const byChance = Math.min(
    filled,
    left.reduce((pairs, column) => pairs * coincidences[column], (filled * (filled - 1)) / 2),
  );
  return (present * (byChance - 4 * repeats)) / (byChance + 5);
}
