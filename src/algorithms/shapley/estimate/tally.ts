/** Means of samples that are never negative, and their confidence intervals. */
import type { Score } from "../game.js";

export const CONFIDENCE = 0.95;
/** The normal quantile is 1.96. The rest is for the skew of our samples; the tests measure the coverage. */
export const Z = 2.3;

export function logAdd(a: number, b: number): number {
  return a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
}

/** A mean's logarithm, and the variance of that. */
export interface Mean {
  log: number;
  variance: number;
}

/** Many means over the same samples. Each is kept in units of its own, since it may lie far below the doubles. */
export class SampleMeans {
  /** The samples that were not 0. */
  readonly hits: Float64Array;
  private readonly logUnits: Float64Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(size: number) {
    [this.hits, this.sums, this.squares] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    this.logUnits = new Float64Array(size).fill(-Infinity);
  }

  /** Pre: `addLog` is not used for the same mean. */
  add(at: number, value: number): void {
    this.hits[at]++;
    this.sums[at] += value;
    this.squares[at] += value * value;
  }

  addLog(at: number, log: number): void {
    if (log > this.logUnits[at]) {
      const shrink = Math.exp(this.logUnits[at] - log);
      this.sums[at] *= shrink;
      this.squares[at] *= shrink * shrink;
      this.logUnits[at] = log;
    }
    this.add(at, Math.exp(log - this.logUnits[at]));
  }

  /** Undefined if no sample added anything. The variance is infinite if one or two samples make up the sum. */
  mean(at: number, samples: number): Mean | undefined {
    if (!(this.squares[at] > 0)) return undefined;
    const effective = this.sums[at] ** 2 / this.squares[at];
    // Few samples understate their own spread, and even equal ones leave room for a rare different one.
    const spread = Math.max(0, 1 / effective - 1 / samples) * (1 + 4 / effective) ** 2 + (2 / samples) ** 2;
    const unit = this.logUnits[at] === -Infinity ? 0 : this.logUnits[at];
    return { log: Math.log(this.sums[at] / samples) + unit, variance: effective < 3 ? Infinity : spread };
  }
}

/** `low` and `high` are what is known otherwise. */
export function estimate({ log, variance }: Mean, low: number, high: number): Score {
  const centre = Math.min(high, Math.max(low, log));
  const radius = Z * Math.sqrt(variance);
  return { log: centre, interval: [Math.max(low, centre - radius), Math.min(high, centre + radius)] };
}

/** Draws samples in instalments. */
export interface Sampler {
  /** Makes some progress, however little the work. */
  draw(work: number): void;
  /** A vertex that has no score here was never seen to decide anything. */
  scores(): (Score | undefined)[];
}
