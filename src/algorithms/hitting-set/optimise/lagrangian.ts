/**
 * A lower bound close to the linear relaxation's, by the volume algorithm (Barahona and Anbil 2000). Any
 * non-negative prices y on the edges prove the bound  sum(y) + sum over v of min(0, weight(v) - price of v's edges),
 * so stopping early costs strength, never truth.
 */
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** Far above the rounding error of these sums, and far below 1. */
export const TOLERANCE = 1e-5;

export interface Relaxation {
  bound: number;
  prices: Float64Array;
  /** Forcing a vertex against the sign of its reduced cost raises the bound by that much. */
  reducedCosts: Float64Array;
  /** An estimate of the fractional solution. */
  fractions: Float64Array;
}

/** Stops as soon as no hitting set can weigh less than `below`, which must be finite. */
export function relax(
  graph: Hypergraph,
  below: number,
  rounds: number,
  startPrices?: Float64Array,
  poll?: (work: number) => void,
): Relaxation {
  const { n, m, start, pins, weights, first, incident } = graph;
  const memory = new Float64Array(3 * m + 3 * n);
  let [prices, trial] = [memory.subarray(0, m), memory.subarray(m, 2 * m)];
  const direction = memory.subarray(2 * m, 3 * m);
  let [costs, trialCosts] = [memory.subarray(3 * m, 3 * m + n), memory.subarray(3 * m + n, 3 * m + 2 * n)];
  const fractions = memory.subarray(3 * m + 2 * n);
  if (startPrices) trial.set(startPrices);
  else {
    for (let e = 0; e < m; e++) {
      trial[e] = Infinity;
      for (let p = start[e]; p < start[e + 1]; p++)
        trial[e] = Math.min(trial[e], weights[pins[p]] / graph.degree(pins[p]));
    }
  }
  let bound = -Infinity;
  let pace = 0.5;
  let total = trial.reduce((sum, price) => sum + price, 0);
  for (let round = 0; ; round++) {
    poll?.(pins.length);
    const blend = Math.max(1 / (round + 1), rounds > 100 ? 0.03 : 0.1);
    let value = total;
    for (let v = 0; v < n; v++) {
      let cost = weights[v];
      for (let i = first[v]; i < first[v + 1]; i++) cost -= trial[incident[i]];
      trialCosts[v] = cost;
      const chosen = +(cost < 0);
      value += chosen * cost;
      fractions[v] += blend * (chosen - fractions[v]);
    }
    if (value > bound) {
      bound = value;
      [prices, trial, costs, trialCosts] = [trial, prices, trialCosts, costs];
      pace = Math.min(2, pace * 1.2);
    } else pace *= rounds > 100 ? 0.95 : 0.8;
    if (round === rounds || bound > below - 1 + TOLERANCE) break;

    let norm = 0;
    for (let e = 0; e < m; e++) {
      let slack = 1;
      for (let p = start[e]; p < start[e + 1]; p++) slack -= fractions[pins[p]];
      if (slack < 0 && prices[e] === 0) slack = 0;
      direction[e] = slack;
      norm += slack * slack;
    }
    if (norm < 1e-12) break;
    const step = (pace * (below - bound)) / norm;
    total = 0;
    for (let e = 0; e < m; e++) {
      const price = prices[e] + step * direction[e];
      total += trial[e] = price > 0 ? price : 0;
    }
  }
  return { bound, prices, reducedCosts: costs, fractions };
}

export function roundUp(bound: number): number {
  return Math.ceil(bound - TOLERANCE);
}
