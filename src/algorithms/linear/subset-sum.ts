/**
 * Rows that all speak of the same equally costly literals: their sum must lie in a window, and their number in a range.
 * The k largest and the k smallest terms show which k can work, and a depth-first search that remembers its failures
 * (subset sums by count, as a dynamic program) settles each. It seldom has to turn back.
 */
import type { Context } from "../../base/context.js";
import { gcd } from "../../base/rational.js";
import { not, type Literal } from "../circuit/circuit.js";
import { isCardinality, negationOf, totalOf, type Inequality, type LiteralCost } from "./inequality.js";

export interface SumWindow {
  /** By descending weight, or by ascending cost where the weights play no part. */
  literals: Literal[];
  weights: bigint[];
  low: bigint;
  high: bigint;
  fewest: number;
  most: number;
}

/** Undefined unless the rows have that shape. Pre: they are presolved, and connected. */
export function asSumWindow(rows: Inequality[], costOf: LiteralCost): SumWindow | undefined {
  const main = rows.find((row) => !isCardinality(row)) ?? rows[0];
  if (rows.some(({ literals }) => literals.length !== main.literals.length)) return undefined;
  const literals = costOf(main.literals[0]) > 0 ? main.literals : main.literals.map(not);
  const { weights } = main;
  const cost = costOf(literals[0]);
  if (literals.some((literal) => costOf(not(literal)) > 0 || (!isCardinality(main) && costOf(literal) !== cost)))
    return undefined;
  const weightOf = new Map(literals.map((literal, at) => [literal, weights[at]]));
  const window: SumWindow = { literals, weights, low: 0n, high: totalOf(main), fewest: 0, most: literals.length };
  for (const given of rows) {
    const isLower = weightOf.has(given.literals[0]);
    const row = isLower ? given : negationOf(given);
    if (isCardinality(row)) {
      if (!row.literals.every((literal) => weightOf.has(literal))) return undefined;
      const count = Number((row.bound + row.weights[0] - 1n) / row.weights[0]);
      if (isLower) window.fewest = Math.max(window.fewest, count);
      else window.most = Math.min(window.most, count - 1);
    } else if (row.literals.some((literal, at) => weightOf.get(literal) !== row.weights[at])) return undefined;
    else if (isLower && row.bound > window.low) window.low = row.bound;
    else if (!isLower && row.bound <= window.high) window.high = row.bound - 1n;
  }
  if (isCardinality(main)) window.literals = literals.toSorted((a, b) => costOf(a) - costOf(b));
  return window;
}

/** As few of the literals as meet the window, if that is at most `limit`. */
export function fewestInWindow(window: SumWindow, limit: number, context: Context): Literal[] | undefined {
  const { literals, weights, low, high } = window;
  const n = weights.length;
  const before = [0n];
  for (const weight of weights) before.push(before.at(-1)! + weight);
  // Any k terms add up to k times the smallest, plus a multiple of this.
  let step = 0n;
  for (let at = 0; at < n && step !== 1n; at++) step = gcd(step, weights[at] - weights[n - 1]);
  const failed = new Set<bigint>();
  const stateOf = (from: number, left: number, sum: bigint): bigint =>
    sum * BigInt((n + 1) ** 2) + BigInt(from * (n + 1) + left);

  const choose = (count: number): number[] | undefined => {
    const chosen: number[] = [];
    for (let at = 0, sum = 0n; ;) {
      context.poll(10);
      const left = count - chosen.length;
      const isHopeful =
        at + left <= n &&
        sum + before[at + left] - before[at] >= low &&
        (failed.size === 0 || !failed.has(stateOf(at, left, sum)));
      if (isHopeful && left === 0) return chosen;
      if (isHopeful) {
        if (sum + weights[at] + before[n] - before[n - left + 1] <= high) sum += weights[chosen[chosen.push(at) - 1]];
        at++;
        continue;
      }
      if (chosen.length === 0) return undefined;
      context.poll(100);
      const last = chosen.pop()!;
      failed.add(stateOf(last + 1, left, sum));
      sum -= weights[last];
      for (at = last + 1; weights[at] === weights[last];) at++;
    }
  };

  for (let count = window.fewest; count <= Math.min(window.most, limit); count++) {
    if (before[count] < low) continue;
    if (before[n] - before[n - count] > high) break;
    if (step > 1n && high - ((high - BigInt(count) * weights[n - 1]) % step) < low) continue;
    const chosen = choose(count);
    if (chosen) return chosen.map((at) => literals[at]);
  }
  return undefined;
}
