/** A group's outcomes from a solver that finds one best repair at a time. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { isAdditive, accumulatorTotal, type Accumulator } from "./accumulators.js";
import type { GroupTotals } from "./groups.js";
import type { Outcomes, OutcomeSlice } from "./ranges.js";

/** Literals of the solver, each with a weight of either sign. */
export type WeightedLiterals = [literal: number, weight: bigint][];

export interface RepairOracle {
  not(literal: number): number;
  /** The literal "the weights of the true literals add up to the bound or more". */
  atLeast(terms: WeightedLiterals, bound: bigint): number;
  /** What holds in the cheapest repair in which the assumed literals do. */
  best(assumed: number[], costs: WeightedLiterals): ((literal: number) => boolean) | undefined;
}

export class OracleOutcomes implements Outcomes {
  private readonly thresholds = new Map<string, number>();

  constructor(
    private readonly oracle: RepairOracle,
    private readonly accumulators: Accumulator[],
  ) {}

  private find(assumed: number[], costs: WeightedLiterals): GroupTotals | undefined {
    const holds = this.oracle.best(assumed, costs);
    return holds && this.accumulators.map((one) => accumulatorTotal(one, holds));
  }

  /** The literal "this accumulator comes to `total` or more". */
  private reaches(at: number, total: bigint): number {
    const { base, amounts, literals } = this.accumulators[at];
    return getOrInsert(this.thresholds, `${at} ${total}`, () => {
      const isSum = isAdditive(this.accumulators[at]);
      const terms: WeightedLiterals = literals.map((literal, row) => [
        literal,
        isSum ? amounts[row] : BigInt(amounts[row] >= total),
      ]);
      return this.oracle.atLeast(terms, isSum ? total - base : BigInt(total > base));
    });
  }

  private agreeing({ tracked, sample }: OutcomeSlice): number[] {
    return tracked.flatMap((at) => [this.reaches(at, sample[at]), this.oracle.not(this.reaches(at, sample[at] + 1n))]);
  }

  samples(tracked: number[]): GroupTotals[] {
    const { oracle } = this;
    const [found, differing]: [GroupTotals[], number[]] = [[], []];
    for (let sample; (sample = this.find(differing, []));) {
      found.push(sample);
      const differences: WeightedLiterals = this.agreeing({ tracked, sample }).map((one) => [oracle.not(one), 1n]);
      differing.push(oracle.atLeast(differences, 1n));
    }
    return found;
  }

  nearest(at: number, bound: bigint, sign: bigint, slice: OutcomeSlice): bigint {
    const beyond = sign > 0n ? this.reaches(at, bound) : this.oracle.not(this.reaches(at, bound + 1n));
    const weights = slice.sample.map((_, own) => (own === at ? -sign : 0n));
    return this.best(weights, slice, [beyond])[at];
  }

  /** A rank is maximised as the number of thresholds that it reaches. */
  best(weights: bigint[], slice: OutcomeSlice, assumed: number[] = []): GroupTotals {
    const costs = new Map<number, bigint>();
    const reward = (literal: number, amount: bigint): unknown =>
      costs.set(literal, (costs.get(literal) ?? 0n) - amount);
    this.accumulators.forEach((one, at) => {
      if (weights[at] === 0n) return;
      if (isAdditive(one)) one.literals.forEach((literal, row) => reward(literal, weights[at] * one.amounts[row]));
      else for (const rank of new Set(one.amounts)) reward(this.reaches(at, rank), weights[at]);
    });
    return this.find([...assumed, ...this.agreeing(slice)], [...costs])!;
  }
}
