/** Exact lightest hitting sets: reduce, split into kernels, remember each, and give new ones to the portfolio. */
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import { Stopped, type Context } from "../../../base/context.js";
import type { Bounds } from "../../hypergraph/bounds.js";
import { weightOf, type Fixings, type Hypergraph } from "../../hypergraph/hypergraph.js";
import { makeMinimal } from "./greedy.js";
import { kernelsOf, solveByPieces } from "./kernels.js";
import { Portfolio } from "./portfolio.js";
import { Reduction } from "./reduce.js";
import { Incumbent } from "./incumbent.js";

const MEMO_CAPACITY = 20_000_000;

interface Known {
  lower: number;
  best?: number[];
}

export class Optimiser {
  /** Questions about one hypergraph mostly leave the same kernels. */
  private kernels = new SequenceSet();
  private known: Known[] = [];
  private readonly portfolio: Portfolio;

  /** `mayUseClingo` is false for the native engine, which must stay independent of ASP. */
  constructor(
    private readonly context: Context,
    mayUseClingo = false,
  ) {
    this.portfolio = new Portfolio(context, mayUseClingo);
  }

  /** Whether questions have been costly enough to make better upper bounds worth looking for. */
  get isStruggling(): boolean {
    return this.portfolio.searched > this.context.shortcuts.branchingWork / 4;
  }

  /**
   * Offers `bounds` a lightest hitting set, if one weighs less than `below`. When stopped, it first hands over the best
   * set and the best lower bound that it has. Pre: the fixings leave some lightest hitting set possible.
   */
  improve(graph: Hypergraph, fixings: Fixings, below: number, bounds: Bounds): void {
    const handOver = (best: number[], lower: number): void => {
      bounds.offer(makeMinimal(graph, best));
      bounds.excludeOptimum(lower);
    };
    const found = this.solveAll(graph, fixings, below, handOver, bounds.enough);
    if (found) bounds.offer(found);
  }

  /** The lightest hitting set under the fixings, if one weighs less than `below`. */
  smallest(graph: Hypergraph, fixings: Fixings = {}, below = Infinity): number[] | undefined {
    const { context, portfolio } = this;
    context.poll(10 * graph.pins.length);
    // Most kernels are known or easy, so they are folded only once they have proved stubborn.
    return solveByPieces(new Reduction(graph, fixings, context.shortcuts.reductions), below, (piece, limit) =>
      this.remembering(piece.graph, limit, () => {
        const quick = portfolio.probe(piece.graph, limit);
        return quick ? quick.best : this.solveAll(piece.graph, {}, limit);
      }),
    );
  }

  private solveAll(
    graph: Hypergraph,
    fixings: Fixings,
    below: number,
    handOver?: (best: number[], lower: number) => void,
    enough?: number,
  ): number[] | undefined {
    const { portfolio } = this;
    const { weight, graphs, lift } = kernelsOf(graph, fixings, this.context);
    const incumbents = graphs.map((kernel) => new Incumbent(kernel));
    const byKernel = new Map(incumbents.map((incumbent) => [incumbent.kernel, incumbent]));
    const best = (): number[] => lift((kernel) => byKernel.get(kernel)!.best);
    const lower = (): number => incumbents.reduce((sum, incumbent) => sum + incumbent.lower, weight);
    const counted = incumbents.map((incumbent) => incumbent.lower);
    let spent = lower();
    if (spent >= below) return undefined;
    if (enough !== undefined) {
      let upper = incumbents.reduce((sum, own) => sum + weightOf(own.best, own.kernel.weights), weight);
      const onGain = (gain: number): void => void ((upper -= gain) <= enough && handOver?.(best(), lower()));
      for (const incumbent of incumbents) incumbent.onGain = onGain;
      onGain(0);
    }
    try {
      for (const [at, incumbent] of incumbents.entries()) {
        const limit = below - (spent -= counted[at]);
        const found = this.remembering(incumbent.kernel, limit, () => {
          const quick = portfolio.probeBriefly(incumbent.kernel, limit);
          return quick ? quick.best : portfolio.race(incumbent, limit, incumbents.slice(at + 1));
        });
        if (!found) return undefined;
        incumbent.offer(found);
        incumbent.exclude(Infinity);
        spent += incumbent.upper;
      }
    } catch (error) {
      if (error instanceof Stopped) handOver?.(best(), lower());
      throw error;
    }
    return best();
  }

  private remembering(kernel: Hypergraph, below: number, search: () => number[] | undefined): number[] | undefined {
    if (this.kernels.elements.length > MEMO_CAPACITY) [this.kernels, this.known] = [new SequenceSet(), []];
    const known = (this.known[
      this.kernels.add([kernel.n, kernel.m, ...kernel.weights, ...kernel.start, ...kernel.pins])
    ] ??= { lower: 1 });
    if (known.lower >= below || known.best) return known.lower < below ? known.best : undefined;
    known.best = search();
    known.lower = known.best ? weightOf(known.best, kernel.weights) : below;
    return known.best;
  }
}
