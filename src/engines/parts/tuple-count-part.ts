/** Null-based repairs measured by the tuples they touch. Only sizes differ from the usual measure. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { Bounds } from "../../algorithms/hypergraph/bounds.js";
import { Hypergraph, weightOf } from "../../algorithms/hypergraph/hypergraph.js";
import { makeMinimal } from "../../algorithms/hitting-set/optimise/greedy.js";
import type { Optimiser } from "../../algorithms/hitting-set/optimise/optimiser.js";
import { ExplicitPart } from "./explicit-part.js";

export class TupleCountPart extends ExplicitPart {
  private counted?: Bounds;
  /** By cell, its tuple. These are numbered densely from 0. */
  private readonly tupleOf: number[];
  private readonly tupleWeights: Int32Array;

  /** A cell weighs what its tuple does. */
  constructor(
    graph: Hypergraph,
    rowOf: (cell: number) => number,
    private readonly solver: Optimiser,
    context: Context,
  ) {
    super(graph, () => 0, solver, context);
    const numbers = new Map<number, number>();
    this.tupleOf = range(graph.n).map((cell) => getOrInsert(numbers, rowOf(cell), () => numbers.size));
    this.tupleWeights = new Int32Array(numbers.size);
    this.tupleOf.forEach((tuple, cell) => (this.tupleWeights[tuple] = graph.weights[cell]));
  }

  override get bounds(): Bounds {
    if (!this.counted) {
      const { graph } = this;
      const bounds = (this.counted = new Bounds(graph.weights));
      this.offer(this.cells([], () => true));
      bounds.excludeOptimum(1);
      const total = this.tupleWeights.reduce((sum, weight) => sum + weight, 0);
      for (let v = 0; v < graph.n; v++)
        bounds.offerFor(v, total, () => this.cells(graph.edge(graph.edgesAt(v)[0], v), () => true));
    }
    return this.counted;
  }

  /** A repair among the cells of the chosen tuples, other than `keep`. */
  private cells(keep: number[], chosen: (tuple: number) => boolean): number[] {
    return makeMinimal(
      this.graph,
      range(this.graph.n).filter((v) => chosen(this.tupleOf[v]) && !keep.includes(v)),
    );
  }

  private offer(repair: number[]): void {
    this.bounds.offer(repair, weightOf([...new Set(repair.map((v) => this.tupleOf[v]))], this.tupleWeights));
  }

  /** Once a tuple is touched, all its cells are free, except those that must be kept. */
  private solve(keep: number[], below: number): void {
    const edges = Array.from(this.graph.edges(), (edge) =>
      edge.filter((v) => !keep.includes(v)).map((v) => this.tupleOf[v]),
    );
    const tuples = this.solver.smallest(Hypergraph.of(this.tupleWeights, edges), {}, below);
    const chosen = new Set(tuples);
    if (tuples) this.offer(this.cells(keep, (tuple) => chosen.has(tuple)));
  }

  override estimate(): void {
    // The rough bounds are all there is short of solving.
  }

  override optimise(cutoff: number): void {
    const { bounds } = this;
    const below = Math.min(bounds.optimumUpper, cutoff + 1);
    if (bounds.optimumLower < below) this.solve([], below);
    bounds.excludeOptimum(below);
  }

  override refine(vertices: readonly number[], cutoff: number): void {
    const { graph, bounds } = this;
    this.optimise(cutoff);
    for (const v of vertices) {
      if (!bounds.isOpen(v, cutoff)) continue;
      for (const e of graph.edgesAt(v))
        if (bounds.isOpen(v, cutoff)) this.solve(graph.edge(e, v), Math.min(bounds.upper[v], cutoff + 1));
      bounds.exclude(v, cutoff + 1);
    }
  }
}
