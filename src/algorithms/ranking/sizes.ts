/** Works out the sizes of a connected hypergraph's vertices, from the cheapest means to the dearest. */
import { filtered, firstOf, mapped } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import type { CutModel } from "../flow/cut-model.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Optimiser } from "../hitting-set/optimise/optimiser.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { CellRanking } from "../cells/cell-ranking.js";
import { rankByElimination } from "./elimination.js";
import { LocalSearch } from "../hitting-set/bound/local-search.js";
import { GraphMinimiser } from "./minimiser.js";
import { PrivateEdges } from "./private-edges.js";

/** Most components of real data are this small, and elimination settles them faster than anything else starts. */
const TINY = 20;

/** Where the vertices come from. It only guides the search. */
export interface VertexOrigins {
  /** The position of the vertex's relation in the query. */
  layerOf: (v: number) => number;
  /** Where the vertices are cells. Those of one row are consecutive. */
  rowOf?: (v: number) => number;
}

export class Sizes {
  readonly minimiser: () => GraphMinimiser;
  private readonly cells: () => CellRanking | undefined;
  private readonly privateEdges: () => PrivateEdges;
  /** Where it applies, it leaves nothing open. */
  private elimination: "untried" | "too wide" = "untried";

  constructor(
    private readonly graph: Hypergraph,
    private readonly bounds: Bounds,
    { layerOf, rowOf }: VertexOrigins,
    optimiser: Optimiser,
    private readonly context: Context,
  ) {
    this.minimiser = lazy(() => new GraphMinimiser(graph, layerOf, optimiser, context));
    this.cells = lazy(() => rowOf && CellRanking.of(graph, rowOf, bounds, context));
    this.privateEdges = lazy(() => {
      const { exact } = this.minimiser();
      if (exact) this.settleMostResponsible(exact);
      return new PrivateEdges(graph, bounds, this.minimiser(), optimiser, context);
    });
  }

  private open(vertices: readonly number[], cutoff: number): number[] {
    return vertices.filter((v) => this.bounds.isOpen(v, cutoff));
  }

  private eliminate(): boolean {
    if (this.elimination === "untried" && rankByElimination(this.graph, this.bounds, this.context)) return true;
    this.elimination = "too wide";
    return false;
  }

  private localSearch(): LocalSearch | undefined {
    return this.context.shortcuts.localSearch ? new LocalSearch(this.graph, this.bounds, this.context) : undefined;
  }

  /** Tightens the bounds, in polynomial time. */
  estimate(vertices: readonly number[]): void {
    const { bounds } = this;
    if (this.cells()) return this.cells()!.estimate(this.open(vertices, Infinity));
    if ((vertices.length > 0 || this.graph.n <= TINY) && this.eliminate()) return;
    if (bounds.isOptimumOpen(Infinity)) this.minimiser().estimate(bounds);
    this.localSearch()?.reroute(this.open(vertices, Infinity));
  }

  /** Post: the optimum is exact, or proved to be above the cutoff. */
  optimise(cutoff: number): void {
    const { bounds } = this;
    if (bounds.isOptimumOpen(cutoff) && !this.cells() && this.graph.n <= TINY) this.eliminate();
    if (bounds.isOptimumOpen(cutoff)) this.minimiser().optimise(bounds, Math.min(bounds.optimumUpper, cutoff + 1));
  }

  /** Post: each vertex's size is exact, or proved to be above the cutoff. */
  refine(vertices: readonly number[], cutoff: number): void {
    const { bounds } = this;
    this.optimise(cutoff);
    let open = this.open(vertices, cutoff);
    if (open.length > 0) this.cells()?.refine(open, cutoff);
    open = this.open(open, cutoff);
    if (open.length === 0 || this.eliminate()) return;
    const edges = this.privateEdges();
    if (!edges.isQuick) this.localSearch()?.reroute(open);
    // The largest go first, as each then narrows the searches for the smaller ones.
    for (const t of this.open(open, cutoff).sort((a, b) => bounds.upper[b] - bounds.upper[a]))
      if (bounds.isOpen(t, cutoff)) edges.settle(t, cutoff);
  }

  /** One maximum flow shows all minimum cuts at once. Pre: the optimum is exact. */
  private settleMostResponsible(cuts: CutModel): void {
    const { graph, bounds } = this;
    // Keeping the rest of an edge builds on that flow, where taking v would need a new one.
    const cutThrough = (v: number): number[] => {
      const found = mapped(graph.edgesAt(v), (e) => cuts.smallest({ keep: graph.edge(e, v) }, bounds.optimumUpper + 1));
      return firstOf(filtered(found, Boolean))!;
    };
    cuts.inSomeMinimum().forEach((isIn, v) => {
      if (isIn) bounds.offerFor(v, bounds.optimumUpper, () => cutThrough(v));
      else bounds.exclude(v, bounds.optimumUpper + 1);
    });
  }
}
