/** A connected hypergraph of minimal conflicts, under the subset semantics. */
import { range } from "../../base/collections/int-list.js";
import { filtered, mapped, product } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../../algorithms/hypergraph/bounds.js";
import { roughBounds } from "../../algorithms/hitting-set/bound/rough-bounds.js";
import { Sizes, type VertexOrigins } from "../../algorithms/ranking/sizes.js";
import { countLightest, countMinimal, type AtLeast, type Optima } from "../../algorithms/hitting-set/count/count.js";
import { marked, type Hypergraph, type Minimiser } from "../../algorithms/hypergraph/hypergraph.js";
import { minimumSets } from "../../algorithms/hitting-set/list/minimum-sets.js";
import { denseHittingSets } from "../../algorithms/hitting-set/list/mmcs.js";
import { meets, RepairSearch, type Demands } from "../../algorithms/hitting-set/list/repair-search.js";
import type { Optimiser } from "../../algorithms/hitting-set/optimise/optimiser.js";
import { Reduction } from "../../algorithms/hitting-set/optimise/reduce.js";
import { Part, type RepairFilter } from "../part.js";

export class ExplicitPart extends Part {
  private known?: Bounds;
  private search?: Sizes;

  constructor(
    override readonly graph: Hypergraph,
    private readonly layerOf: VertexOrigins["layerOf"],
    private readonly optimiser: Optimiser,
    private readonly context: Context,
    private readonly rowOf?: VertexOrigins["rowOf"],
  ) {
    super(graph.weights);
  }

  get bounds(): Bounds {
    return (this.known ??= roughBounds(this.graph));
  }

  private get sizes(): Sizes {
    const { graph, bounds, layerOf, rowOf, optimiser, context } = this;
    return (this.search ??= new Sizes(graph, bounds, { layerOf, rowOf }, optimiser, context));
  }

  private readonly smallest: Minimiser = (fixings, below) => this.sizes.minimiser().smallest(fixings, below);

  /** Spares a settled part all further machinery. */
  private isOpen(vertices: readonly number[], cutoff: number): boolean {
    const { bounds } = this;
    return bounds.isOptimumOpen(cutoff) || vertices.some((v) => bounds.isOpen(v, cutoff));
  }

  estimate(vertices: readonly number[]): void {
    if (this.isOpen(vertices, Infinity)) this.sizes.estimate(vertices);
  }

  optimise(cutoff: number): void {
    if (this.isOpen([], cutoff)) this.sizes.optimise(cutoff);
  }

  refine(vertices: readonly number[], cutoff: number): void {
    if (this.isOpen(vertices, cutoff)) this.sizes.refine(vertices, cutoff);
  }

  identify(): void {
    // Every vertex of a minimal conflict is a cause, and the rough bounds say so.
  }

  repairs({ minimum, containing }: RepairFilter): Iterable<number[]> {
    const { graph, context } = this;
    if (minimum) return containing === undefined ? this.lightest() : this.lightestWith(containing);
    if (containing !== undefined) return new RepairSearch(graph, { hit: [[containing]] }, context);
    const isDense = graph.pins.length >= context.shortcuts.denseShare * graph.n * graph.m;
    return isDense ? denseHittingSets(graph, context) : new RepairSearch(graph, {}, context);
  }

  private *lightest(): Generator<number[]> {
    this.optimise(Infinity);
    const { graph, bounds } = this;
    const best = bounds.best!;
    yield best;
    const inBest = marked(graph.n, best);
    // Setting aside the vertices of no lightest repair often makes the rest fall apart.
    const keep = this.inNoLightest();
    const all = keep.length > 0 ? this.lightestKeeping(keep) : minimumSets(this.smallest, graph.weights, best);
    yield* filtered(all, (repair) => repair.some((v) => !inBest[v]));
  }

  private inNoLightest(): number[] {
    const { graph, bounds } = this;
    this.optimise(Infinity);
    this.refine(range(graph.n), bounds.optimumUpper);
    return range(graph.n).filter((v) => bounds.upper[v] > bounds.optimumUpper);
  }

  private lightestKeeping(keep: number[]): Iterable<number[]> {
    const { layerOf, rowOf, optimiser, context } = this;
    const reduction = new Reduction(this.graph, { keep }, false);
    const families = reduction.pieces().map(({ graph, vertices }) => {
      const part = new ExplicitPart(
        graph,
        (v) => layerOf(vertices[v]),
        optimiser,
        context,
        rowOf && ((v) => rowOf(vertices[v])),
      );
      return () => mapped(part.lightest(), (repair) => repair.map((v) => vertices[v]));
    });
    return mapped(product(families), (chosen) => reduction.lift(chosen));
  }

  /** A repair is listed under the first edge that t alone hits. */
  private *lightestWith(t: number): Generator<number[]> {
    const { graph, bounds } = this;
    this.refine([t], Infinity);
    const earlier: number[][] = [];
    for (const e of graph.edgesAt(t)) {
      const keep = graph.edge(e, t);
      const isNew = (repair: number[]): boolean => earlier.every((rest) => rest.some((v) => repair.includes(v)));
      // If the lightest repairs that keep the rest of e cannot also hit all earlier edges twice, none is new.
      if (this.optimiser.smallest(graph.plus(earlier), { keep }, bounds.upper[t] + 1))
        yield* filtered(this.lightestKeeping(keep), isNew);
      earlier.push(keep);
    }
  }

  override count(minimum: boolean, atLeast: AtLeast): bigint {
    const { graph, optimiser, context } = this;
    if (!minimum) return countMinimal(graph, atLeast, context);
    const optima: Optima = {
      best: () => this.lightestMeeting({})!,
      excluded: () => this.inNoLightest(),
      oracle: (...question) => optimiser.smallest(...question),
    };
    return countLightest(graph, optima, atLeast, context);
  }

  /** A lightest repair that meets the demands. */
  lightestMeeting({ hit = [], keep }: Demands): number[] | undefined {
    this.optimise(Infinity);
    const { best, optimumUpper } = this.bounds;
    if (meets(best!, { hit, keep }, this.graph.n)) return best;
    if (hit.length > 1) return this.optimiser.smallest(this.graph.plus(hit), { keep }, optimumUpper + 1);
    for (const take of hit[0]?.map((v) => [v]) ?? [[]]) {
      const found = take.some((v) => keep?.includes(v)) ? undefined : this.smallest({ take, keep }, optimumUpper + 1);
      if (found) return found;
    }
    return undefined;
  }
}
