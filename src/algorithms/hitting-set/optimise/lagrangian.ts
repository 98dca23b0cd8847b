/**
 * Lagrangian relaxation by the volume algorithm (Barahona and Anbil 2000), for a bound close to the linear one. Any
 * non-negative multipliers y on the edges prove sum(y) + the sum over v of min(0, weight(v) - y of v's edges), so
 * stopping early costs strength, never truth.
 */
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** Far above the rounding error of these sums, and far below 1. */
export const TOLERANCE = 1e-5;
/** Set by trial. The step size grows after a gain, and else decays; `blend` is a new solution's least weight. */
const STEP = { first: 0.5, most: 2, growth: 1.2 };
const [LONG_RUN, SHORT_RUN] = [
  { decay: 0.95, blend: 0.03 },
  { decay: 0.8, blend: 0.1 },
];

export interface Relaxation {
  bound: number;
  multipliers: Float64Array;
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
  startMultipliers?: Float64Array,
  poll?: (work: number) => void,
): Relaxation {
  const { n, m, start, pins, weights, first, incident } = graph;
  const memory = new Float64Array(3 * m + 3 * n);
  let [multipliers, trial] = [memory.subarray(0, m), memory.subarray(m, 2 * m)];
  const direction = memory.subarray(2 * m, 3 * m);
  let [costs, trialCosts] = [memory.subarray(3 * m, 3 * m + n), memory.subarray(3 * m + n, 3 * m + 2 * n)];
  const fractions = memory.subarray(3 * m + 2 * n);
  if (startMultipliers) trial.set(startMultipliers);
  else {
    for (let e = 0; e < m; e++) {
      trial[e] = Infinity;
      for (let p = start[e]; p < start[e + 1]; p++)
        trial[e] = Math.min(trial[e], weights[pins[p]] / graph.degree(pins[p]));
    }
  }
  let bound = -Infinity;
  let stepSize = STEP.first;
  const schedule = rounds > 100 ? LONG_RUN : SHORT_RUN;
  let total = trial.reduce((sum, multiplier) => sum + multiplier, 0);
  for (let round = 0; ; round++) {
    poll?.(pins.length);
    const blend = Math.max(1 / (round + 1), schedule.blend);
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
      [multipliers, trial, costs, trialCosts] = [trial, multipliers, trialCosts, costs];
      stepSize = Math.min(STEP.most, stepSize * STEP.growth);
    } else stepSize *= schedule.decay;
    if (round === rounds || bound > below - 1 + TOLERANCE) break;

    let norm = 0;
    for (let e = 0; e < m; e++) {
      let slack = 1;
      for (let p = start[e]; p < start[e + 1]; p++) slack -= fractions[pins[p]];
      if (slack < 0 && multipliers[e] === 0) slack = 0;
      direction[e] = slack;
      norm += slack * slack;
    }
    if (norm < 1e-12) break;
    const step = (stepSize * (below - bound)) / norm;
    total = 0;
    for (let e = 0; e < m; e++) {
      const multiplier = multipliers[e] + step * direction[e];
      total += trial[e] = multiplier > 0 ? multiplier : 0;
    }
  }
  return { bound, multipliers, reducedCosts: costs, fractions };
}

export function roundUp(bound: number): number {
  return Math.ceil(bound - TOLERANCE);
}
