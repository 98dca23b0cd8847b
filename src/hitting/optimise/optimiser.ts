/** Exact lightest hitting sets: reduce, split into kernels, branch and bound, and hand stubborn kernels to HiGHS. */
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../bound/bounds.js";
import { weightOf, type Fixings, type Hypergraph } from "../hypergraph.js";
import { fold } from "./fold.js";
import { cliqueBound, greedyCover, pack } from "./greedy.js";
import { solveIntegerProgram } from "./integer-program.js";
import { relax, roundUp, TOLERANCE, type Relaxation } from "./lagrangian.js";
import { Reduction } from "./reduce.js";

/** Also keeps the recursion well within the stack. */
const DEEPEST_BRANCH = 400;
/** Below this many vertices, branching is quicker than a relaxation. */
const TINY = 8;
const MEMO_CAPACITY = 20_000_000;

class OutOfWork extends Error {}

interface Known {
  lower: number;
  best?: number[];
}

export class Optimiser {
  /** Questions about one hypergraph mostly leave the same kernels. */
  private kernels = new SequenceSet();
  private known: Known[] = [];
  private work = 0;
  private searched = 0;
  private allowance: number;

  /** `mayUseClingo` is false for the native engine, which must stay independent of ASP. */
  constructor(
    private readonly context: Context,
    readonly mayUseClingo = false,
  ) {
    this.allowance = context.shortcuts.branchingWork;
  }

  /** Whether questions have been costly enough to make better upper bounds worth looking for. */
  get isStruggling(): boolean {
    return this.searched > this.context.shortcuts.branchingWork / 4;
  }

  /**
   * Offers `bounds` a lightest hitting set, if one weighs less than `below`. Pre: the fixings leave some lightest
   * hitting set possible.
   */
  improve(graph: Hypergraph, fixings: Fixings, below: number, bounds: Bounds): void {
    const found = this.smallest(graph, fixings, below);
    if (found) bounds.offer(found);
  }

  /** The lightest hitting set under the fixings, if one weighs less than `below`. */
  smallest(graph: Hypergraph, fixings: Fixings = {}, below = Infinity): number[] | undefined {
    return this.reduceAndSolve(graph, fixings, below, 0);
  }

  private reduceAndSolve(
    graph: Hypergraph,
    fixings: Fixings,
    below: number,
    depth: number,
    prices?: Float64Array,
  ): number[] | undefined {
    if (depth > 0) this.spend(10 * graph.pins.length);
    else this.context.poll(10 * graph.pins.length);
    const reduction = new Reduction(graph, fixings, this.context.shortcuts.reductions);
    if (!reduction.feasible || reduction.weight >= below) return undefined;
    const pieces = reduction.pieces().sort((a, b) => a.graph.m - b.graph.m);
    const lowers = pieces.map((piece) => (pieces.length > 1 ? pack(piece.graph).bound : 0));
    let spent = lowers.reduce((sum, lower) => sum + lower, reduction.weight);
    const chosen: number[] = [];
    for (const [at, { graph: kernel, vertices, edges }] of pieces.entries()) {
      spent -= lowers[at];
      const inherited = prices && new Float64Array(edges.map((e) => prices[e]));
      const best =
        depth === 0 ? this.solveKernel(kernel, below - spent) : this.branch(kernel, below - spent, depth, inherited);
      if (!best) return undefined;
      spent += weightOf(best, kernel.weights);
      for (const v of best) chosen.push(vertices[v]);
    }
    return reduction.lift(chosen);
  }

  private solveKernel(kernel: Hypergraph, below: number): number[] | undefined {
    if (this.kernels.elements.length > MEMO_CAPACITY) [this.kernels, this.known] = [new SequenceSet(), []];
    const known = (this.known[
      this.kernels.add([kernel.n, kernel.m, ...kernel.weights, ...kernel.start, ...kernel.pins])
    ] ??= { lower: 1 });
    if (known.lower >= below || known.best) return known.lower < below ? known.best : undefined;
    known.best = this.search(kernel, below);
    known.lower = known.best ? weightOf(known.best, kernel.weights) : below;
    return known.best;
  }

  private search(kernel: Hypergraph, below: number): number[] | undefined {
    // With a bound this small the search tree is small too, however large the kernel: the FPT case.
    this.work = kernel.rank ** below < 1e5 && this.allowance > 0 ? Infinity : this.allowance;
    try {
      return this.branch(kernel, below, 0);
    } catch (error) {
      if (!(error instanceof OutOfWork)) throw error;
      // The next kernel is probably of the same kind.
      this.allowance = Math.max(this.allowance / 2, this.context.shortcuts.branchingWork / 32);
      this.context.count("integer programs");
      return solveIntegerProgram(kernel, below, this.context);
    }
  }

  private readonly spend = (work: number): void => {
    this.context.poll(work);
    this.work -= work;
    this.searched += work;
  };

  /** Pre: `graph` is connected and has an edge. Post: its lightest hitting set, if that weighs less than `limit`. */
  private branch(graph: Hypergraph, limit: number, depth: number, prices?: Float64Array): number[] | undefined {
    if (this.work <= 0 || depth > DEEPEST_BRANCH) throw new OutOfWork();
    const folding = this.context.shortcuts.reductions ? fold(graph) : undefined;
    if (folding) {
      const inherited = prices && new Float64Array(folding.edges.map((e) => prices[e]));
      const chosen = this.reduceAndSolve(folding.graph, {}, limit - folding.weight, depth + 1, inherited);
      return chosen && folding.unfold(chosen);
    }
    this.context.count("branches");
    let below = limit;
    let best: number[] | undefined;
    const consider = (found?: number[]): void => {
      if (found && weightOf(found, graph.weights) < below) [best, below] = [found, weightOf(found, graph.weights)];
    };
    if (!prices) consider(greedyCover(graph));
    const combinatorial = Math.max(
      prices ? 0 : pack(graph).bound,
      graph.pins.length > 5 * graph.n || !prices ? cliqueBound(graph) : 0,
    );
    if (combinatorial >= below) return best;

    let relaxation: Relaxation | undefined;
    if (graph.n > TINY) {
      relaxation = relax(graph, below, prices ? 20 : Math.min(400, 2 * graph.n), prices, this.spend);
      if (roundUp(relaxation.bound) >= below) return best;
      if (!prices || below - relaxation.bound > 3)
        consider(
          greedyCover(
            graph,
            relaxation.fractions.map((x, v) => relaxation!.reducedCosts[v] / 100 - x),
          ),
        );
      if (Math.max(combinatorial, roundUp(relaxation.bound)) >= below) return best;
    }
    const { take, keep } = impliedFixings(relaxation, below);
    const v = branchingVertex(graph, below, relaxation, new Set([...take, ...keep]));
    const choices =
      v < 0
        ? [{ take, keep }]
        : [
            { take: [...take, v], keep },
            { take, keep: [...keep, v] },
          ];
    for (const fixings of choices) consider(this.reduceAndSolve(graph, fixings, below, depth + 1, relaxation?.prices));
    return best;
  }
}

/** What every hitting set lighter than `below` must do. */
function impliedFixings(relaxation: Relaxation | undefined, below: number): { take: number[]; keep: number[] } {
  const fixings = { take: [] as number[], keep: [] as number[] };
  relaxation?.reducedCosts.forEach((cost, v) => {
    if (relaxation.bound + Math.abs(cost) > below - 1 + TOLERANCE) fixings[cost < 0 ? "take" : "keep"].push(v);
  });
  return fixings;
}

/** A vertex in many small edges. Under a small bound, one of a smallest edge, so that the depth stays bounded. */
function branchingVertex(
  graph: Hypergraph,
  below: number,
  relaxation: Relaxation | undefined,
  fixed: Set<number>,
): number {
  const { n, first, incident } = graph;
  let smallest = 0;
  for (let e = 1; e < graph.m; e++) if (graph.size(e) < graph.size(smallest)) smallest = e;
  let [best, highest] = [-1, -1];
  for (let v = 0; v < n; v++) {
    if (fixed.has(v) || (below < 12 && graph.pinOf(smallest, v) < 0)) continue;
    let score = 0;
    for (let i = first[v]; i < first[v + 1]; i++) score += 1 / (graph.size(incident[i]) - 1);
    if (relaxation) score *= 0.1 + Math.min(relaxation.fractions[v], 0.5, 1.2 - relaxation.fractions[v]);
    if (score > highest) [best, highest] = [v, score];
  }
  return best;
}
