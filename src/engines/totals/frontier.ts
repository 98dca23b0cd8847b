/** Dynamic programming over an AND/OR graph of independent choices (Dechter and Mateescu 2007). */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import { accumulated, type Accumulator } from "./accumulators.js";
import type { GroupTotals } from "./groups.js";
import type { Outcomes, OutcomeSlice } from "./ranges.js";
import { SubsetSums } from "./subset-sums.js";

/** Its own totals, which an empty list spells as all 0, together with one alternative of each choice. */
export interface AndNode {
  totals: GroupTotals;
  choices: AndNode[][];
}

export function merged(accumulators: Accumulator[], a: GroupTotals, b: GroupTotals): GroupTotals {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  return a.map((total, at) => (b[at] === 0n ? total : accumulated(accumulators[at], total, b[at])));
}

const keyOf = (outcome: GroupTotals, tracked: number[]): string | bigint =>
  tracked.length === 1 ? (outcome[tracked[0]] ?? 0n) : tracked.map((at) => outcome[at] ?? 0n).join();

export class GraphOutcomes implements Outcomes {
  private readonly known = new Map<string, Map<unknown, GroupTotals>>();
  private readonly sums = new Map<string, SubsetSums>();

  /** Pre: the root has totals. */
  constructor(
    private readonly root: AndNode,
    private readonly accumulators: Accumulator[],
    private readonly context: Context,
  ) {}

  samples(tracked: number[]): GroupTotals[] {
    return this.frontier([], tracked);
  }

  best(weights: bigint[], { tracked, sample }: OutcomeSlice): GroupTotals {
    const question = `${weights.join()} ${tracked.join()}`;
    if (!this.known.has(question))
      this.known.set(question, new Map(this.frontier(weights, tracked).map((best) => [keyOf(best, tracked), best])));
    return this.known.get(question)!.get(keyOf(sample, tracked))!;
  }

  nearest(at: number, bound: bigint, sign: bigint, slice: OutcomeSlice): bigint | undefined {
    const sums = (): SubsetSums => new SubsetSums(this.root, this.accumulators, at, slice.tracked, this.context);
    return getOrInsert(this.sums, `${at} ${slice.tracked.join()}`, sums).nearest(bound, sign, slice);
  }

  /** The best outcome for each combination of the tracked totals. What is best in a part is best in the whole. */
  private frontier(weights: bigint[], tracked: number[]): GroupTotals[] {
    const { accumulators, context } = this;
    const weighed = weights.flatMap((weight, at) => (weight === 0n ? [] : [at]));
    const score = (outcome: GroupTotals): bigint =>
      weighed.reduce((sum, at) => sum + weights[at] * (outcome[at] ?? 0n), 0n);
    const pruned = (outcomes: GroupTotals[]): GroupTotals[] => {
      context.poll(30 * outcomes.length);
      if (outcomes.length === 1) return outcomes;
      if (tracked.length === 0) return [outcomes.reduce((best, next) => (score(next) > score(best) ? next : best))];
      const kept = new Map<unknown, GroupTotals>();
      for (const outcome of outcomes) {
        const key = keyOf(outcome, tracked);
        const rival = kept.get(key);
        if (!rival || score(outcome) > score(rival)) kept.set(key, outcome);
      }
      return [...kept.values()];
    };
    const solved = new Map<AndNode, GroupTotals[]>();
    const solve = (node: AndNode): GroupTotals[] => {
      if (node.choices.length === 0) return [node.totals];
      let outcomes = solved.get(node);
      if (outcomes) return outcomes;
      outcomes = [node.totals];
      for (const choice of node.choices) {
        const [options, sums]: GroupTotals[][] = [[], []];
        for (const alternative of choice) for (const outcome of solve(alternative)) options.push(outcome);
        for (const option of pruned(options)) {
          if (sums.length > context.maxWitnesses / 5) throw tooManyTotals();
          for (const outcome of outcomes) sums.push(merged(accumulators, outcome, option));
        }
        outcomes = pruned(sums);
      }
      solved.set(node, outcomes);
      return outcomes;
    };
    return solve(this.root);
  }
}

function tooManyTotals(): Error {
  return failure(
    "limit",
    "this range needs every value that a sum can take, and there are too many",
    "ask for the aggregates themselves, without the condition or the arithmetic on them; or raise the limit with --max-witnesses",
  );
}
