/** Aggregates over rows that may come and go. Most rows of a large table are always there, and are folded at once. */
import type { AggregateName } from "../../../grammar/syntax.js";
import { TRUE, type Literal } from "../../algorithms/circuit/circuit.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { IntList } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import { add, inProportion, ONE, ZERO, type Rational } from "../../base/rational.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { amountOf, byExtremity } from "../eval/arithmetic.js";
import { Partition } from "../eval/partition.js";

/** Two whole numbers below this add up exactly in doubles. */
const SMALL = 2 ** 52;

/** What an engine knows of the tables. Its literals are its own, but for TRUE. */
export interface Grounding {
  /** A row is reported once for each way to derive it. `hasOneWay` is the same for all rows of a table. */
  rows(table: number, onRow: (row: ArrayLike<Value>, holds: Literal, hasOneWay: boolean) => void): void;
  or(literals: Literal[]): Literal;
}

/**
 * An aggregate in whole numbers. A sum or a count adds up the amounts whose literals hold. The others take the greatest:
 * the rank of a minimum's or a maximum's value, or 1 for "any", which says that there is a row. Over nothing, all are 0.
 */
export interface Accumulator {
  name: AggregateName | "any";
  /** The total of the rows that are always there. */
  base: bigint;
  amounts: bigint[];
  literals: Literal[];
  /** The total that stands for 1. */
  unit: bigint;
  /** By rank. */
  ranked: Value[];
}

export const isAdditive = ({ name }: Accumulator): boolean => name === "sum" || name === "count";

export function accumulated(accumulator: Accumulator, total: bigint, amount: bigint): bigint {
  return isAdditive(accumulator) ? total + amount : amount > total ? amount : total;
}

export function accumulatorTotal(accumulator: Accumulator, holds: (literal: Literal) => boolean): bigint {
  const { literals, amounts, base } = accumulator;
  return literals.reduce(
    (total, literal, row) => (holds(literal) ? accumulated(accumulator, total, amounts[row]) : total),
    base,
  );
}

export function ranksText({ ranked }: Accumulator, values: Values): boolean {
  return ranked.some((value) => value !== NULL && !values.isNumber(value));
}

/** The rows of one table by their keys. Each has a value, the first after the keys, and the ways to derive it. */
export class GroundTable {
  readonly keys = new SequenceSet();
  /** By row, its value and its first way. */
  private readonly firsts = new IntList();
  private readonly literals = new IntList();
  private readonly byKey: Partition;
  private readonly furtherWays = new Map<number, Literal[]>();
  private readonly greatestValue: Value;
  private fractions?: Float64Array;

  constructor(
    number: number,
    width: number,
    private readonly grounding: Grounding,
    private readonly values: Values,
  ) {
    const { keys, firsts, literals, furtherWays } = this;
    const [seen, keyOf] = [new SequenceSet(), new IntList()];
    grounding.rows(number, (row, holds, hasOneWay) => {
      const key = keys.add(row, width);
      const at = hasOneWay ? literals.length : row.length === width ? key : seen.add(row);
      if (at === literals.length) {
        keyOf.push(key);
        firsts.push(row.length > width ? row[width] : NULL);
        literals.push(holds);
      } else if (holds === TRUE) literals.data[at] = TRUE;
      else if (literals.data[at] !== TRUE) getOrInsert(furtherWays, at, () => []).push(holds);
    });
    this.byKey = new Partition(keyOf.view(), keys.size);
    this.greatestValue = firsts.view().reduce((most, value) => Math.max(most, value), NULL);
  }

  /** `ways` is undefined for a row that is always there. A key of -1 has no rows. */
  private forEach(key: number, visit: (first: Value, ways?: Literal[]) => void): void {
    for (const row of this.byKey.rows(key)) {
      const holds = this.literals.data[row];
      visit(this.firsts.data[row], holds === TRUE ? undefined : [holds].concat(this.furtherWays.get(row) ?? []));
    }
  }

  /** Twice the value, where `fractions` then has its numerator and denominator. The latter is -1 if they are large. */
  private placeOf(value: Value): number {
    const fractions = (this.fractions ??= new Float64Array(2 * this.greatestValue + 2));
    if (fractions[2 * value + 1] === 0) {
      const [top, bottom] = amountOf("sum", value, this.values).map(Number);
      [fractions[2 * value], fractions[2 * value + 1]] =
        Math.abs(top) < SMALL && bottom < SMALL ? [top, bottom] : [0, -1];
    }
    return 2 * value;
  }

  sumOver(name: "sum" | "count", key: number): Accumulator {
    const [open, literals]: [Rational[], Literal[]] = [[], []];
    let [base, count] = [ZERO, 0];
    // Fixed amounts add up in doubles, one for each denominator, for as long as that is exact. Big integers take
    // twice as long.
    const partials = new Map<number, { top: number }>();
    const flush = (partial: { top: number }, bottom: number): void => {
      base = add(base, [BigInt(partial.top), BigInt(bottom)]);
      partial.top = 0;
    };
    this.forEach(key, (first, ways) => {
      const literal = ways ? this.grounding.or(ways) : TRUE;
      if (literal === TRUE && name === "count") return void count++;
      const at = literal === TRUE ? this.placeOf(first) : -1;
      const bottom = at < 0 ? -1 : this.fractions![at + 1];
      if (bottom > 0) {
        const partial = partials.get(bottom) ?? partials.set(bottom, { top: 0 }).get(bottom)!;
        if (Math.abs((partial.top += this.fractions![at])) >= SMALL) flush(partial, bottom);
        return;
      }
      const amount = amountOf(name, first, this.values);
      if (literal === TRUE) base = add(base, amount);
      else if (amount[0] !== 0n) open[literals.push(literal) - 1] = amount;
    });
    partials.forEach(flush);
    flush({ top: count }, 1);
    const whole = inProportion([ONE, base].concat(open));
    return { name, unit: whole[0], base: whole[1], amounts: whole.slice(2), literals, ranked: [] };
  }

  bestOver(name: "min" | "max" | "any", key: number): Accumulator {
    const order = name === "any" ? (): number => 0 : byExtremity(name, this.values);
    const rows: [Value, Literal[]][] = [];
    let fixed: Value | undefined;
    this.forEach(key, (first, ways) => {
      const value = name === "any" ? NULL : first;
      if (fixed !== undefined && order(value, fixed) >= 0) return;
      if (ways) rows.push([value, ways]);
      else fixed = value;
    });
    const better = rows.filter(([value]) => fixed === undefined || order(value, fixed) < 0);
    const distinct = [...new Set(better.map(([value]) => value))].sort((a, b) => order(b, a));
    const ranked = [NULL].concat(fixed ?? [], distinct);
    const ranks = new Map(ranked.map((value, rank) => [value, BigInt(rank)]));
    const amounts = better.flatMap(([value, ways]) => ways.map(() => ranks.get(value)!));
    const literals = better.flatMap(([, ways]) => ways);
    return { name, unit: 1n, base: fixed === undefined ? 0n : 1n, amounts, literals, ranked };
  }
}
