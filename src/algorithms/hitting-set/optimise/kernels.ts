/** Two ways to solve a problem through what the reductions leave of it: its kernels. */
import type { Context } from "../../../base/context.js";
import type { Piece } from "../../hypergraph/components.js";
import { weightOf, type Fixings, type Hypergraph } from "../../hypergraph/hypergraph.js";
import { fold } from "./fold.js";
import { pack } from "./greedy.js";
import { Reduction } from "./reduce.js";

/** Each round of folding rebuilds the hypergraph, and late rounds gain little. */
const MOST_ROUNDS = 30;

/** The lightest hitting set, if one weighs less than `below`. `solve` answers the same question for one piece. */
export function solveByPieces(
  reduction: Reduction,
  below: number,
  solve: (piece: Piece, below: number) => number[] | undefined,
): number[] | undefined {
  if (!reduction.feasible || reduction.weight >= below) return undefined;
  const pieces = reduction.pieces().sort((a, b) => a.graph.m - b.graph.m);
  const lowers = pieces.map((piece) => (pieces.length > 1 ? pack(piece.graph).bound : 0));
  let spent = lowers.reduce((sum, lower) => sum + lower, reduction.weight);
  const chosen: number[] = [];
  for (const [at, piece] of pieces.entries()) {
    spent -= lowers[at];
    const best = solve(piece, below - spent);
    if (!best) return undefined;
    spent += weightOf(best, piece.graph.weights);
    for (const v of best) chosen.push(piece.vertices[v]);
  }
  return reduction.lift(chosen);
}

export interface Kernels {
  /** The optimum is this plus the optima of the `graphs`. Infinity if the fixings cannot be met. */
  weight: number;
  graphs: Hypergraph[];
  /** Makes one hitting set of the whole from any hitting set of each of the `graphs`. */
  lift(setOf: (kernel: Hypergraph) => number[]): number[];
}

/** Reduces and folds in turn, and so lays all kernels out before any is solved. */
export function kernelsOf(graph: Hypergraph, fixings: Fixings, context: Context): Kernels {
  const { reductions } = context.shortcuts;
  const graphs: Hypergraph[] = [];
  let weight = 0;
  const shrink = (whole: Hypergraph, given: Fixings, round: number): Kernels["lift"] => {
    context.poll(10 * whole.pins.length);
    const reduction = new Reduction(whole, given, reductions);
    weight += reduction.feasible ? reduction.weight : Infinity;
    const lifts = (reduction.feasible ? reduction.pieces() : []).map(({ graph: piece, vertices }): Kernels["lift"] => {
      const folding = reductions && round < MOST_ROUNDS ? fold(piece) : undefined;
      if (!folding) {
        graphs.push(piece);
        return (setOf) => setOf(piece).map((v) => vertices[v]);
      }
      weight += folding.weight;
      const lift = shrink(folding.graph, {}, round + 1);
      return (setOf) => folding.unfold(lift(setOf)).map((v) => vertices[v]);
    });
    return (setOf) => reduction.lift(lifts.flatMap((lift) => lift(setOf)));
  };
  const lift = shrink(graph, fixings, 0);
  return { weight, graphs: graphs.sort((a, b) => a.m - b.m), lift };
}
