/**
 * A connected hypergraph of minimal conflicts, under the subset semantics.
 *
 * A vertex t is in a minimal hitting set exactly when it alone hits some edge e. So its size is the least, over its
 * edges e, of the lightest hitting set that keeps the rest of e. Forcing t in and minimising would be wrong.
 */
import { range } from "../../../base/collections/int-list.js";
import { filtered, firstOf, mapped, product } from "../../../base/collections/iterables.js";
import type { Context } from "../../../base/context.js";
import { Bounds } from "../../../hitting/bound/bounds.js";
import { rankByElimination } from "../../../hitting/bound/elimination.js";
import { LocalSearch } from "../../../hitting/bound/local-search.js";
import { roughBounds } from "../../../hitting/bound/rough-bounds.js";
import { countLightest, countMinimal, type AtLeast, type Optima } from "../../../hitting/count/count.js";
import { coverRelaxation, type CutModel } from "../../../hitting/cut/cut-model.js";
import { linearCut } from "../../../hitting/cut/linear.js";
import { marked, weightOf, type Fixings, type Hypergraph } from "../../../hitting/hypergraph.js";
import { minimumSets } from "../../../hitting/list/minimum-sets.js";
import { denseHittingSets } from "../../../hitting/list/mmcs.js";
import { meets, RepairSearch, type Demands } from "../../../hitting/list/repair-search.js";
import { cliqueBound, greedyCover } from "../../../hitting/optimise/greedy.js";
import { relax, roundUp } from "../../../hitting/optimise/lagrangian.js";
import type { Optimiser } from "../../../hitting/optimise/optimiser.js";
import { Reduction } from "../../../hitting/optimise/reduce.js";
import { edgeAvoiding, type Part, type RepairFilter } from "../../part.js";

export class ExplicitPart implements Part {
  private known?: Bounds;
  private readonly tried = new Set<string>();
  private flows?: { exact?: CutModel; relaxed?: CutModel };
  /** By kept vertices: no hitting set that avoids them weighs less. */
  private readonly refuted = new Map<string, number>();

  constructor(
    readonly graph: Hypergraph,
    private readonly layerOf: (v: number) => number,
    private readonly optimiser: Optimiser,
    private readonly context: Context,
  ) {}

  get weights(): Int32Array {
    return this.graph.weights;
  }

  get bounds(): Bounds {
    return (this.known ??= this.rankByListing() ?? roughBounds(this.graph));
  }

  /** Most components of real data are tiny, and listing their repairs settles everything. */
  private rankByListing(): Bounds | undefined {
    const { graph, context } = this;
    if (graph.m > 10 * context.shortcuts.listingSteps) return undefined;
    const bounds = new Bounds(graph.weights);
    let listed = false;
    context.untilStopped(() => {
      const search = new RepairSearch(graph, {}, context);
      search.steps = context.shortcuts.listingSteps;
      for (const repair of search) bounds.offer(repair);
      listed = search.steps >= 0;
    });
    if (!listed) return undefined;
    bounds.settleAll();
    return bounds;
  }

  private once(name: string): boolean {
    return !this.tried.has(name) && Boolean(this.tried.add(name));
  }

  private get models(): NonNullable<ExplicitPart["flows"]> {
    const { graph, context } = this;
    if (this.flows || !context.shortcuts.flows) return this.flows ?? {};
    const exact = linearCut(graph, this.layerOf, context);
    return (this.flows = exact
      ? { exact }
      : graph.pins.length === 2 * graph.m && graph.rank === 2
        ? { relaxed: coverRelaxation(graph, context) }
        : {});
  }

  private readonly smallest = (fixings: Fixings, below: number): number[] | undefined => {
    const { exact, relaxed } = this.models;
    if (exact) return exact.smallest(fixings, below);
    const cut = relaxed?.solve(fixings, below);
    if (relaxed && !cut) return undefined;
    return this.optimiser.smallest(this.graph, cut?.sides() ?? fixings, below);
  };

  private open(vertices: readonly number[], ceiling: number): number[] {
    return vertices.filter((v) => this.bounds.isOpen(v, ceiling));
  }

  private isSettled(ceiling: number): boolean {
    return this.bounds.optimumLower === this.bounds.optimumUpper || this.bounds.optimumLower > ceiling;
  }

  estimate(vertices: readonly number[]): void {
    const { graph, bounds, context } = this;
    if (this.isSettled(Infinity) && this.open(vertices, Infinity).length === 0) return;
    if (vertices.length > 0 && this.once("elimination") && rankByElimination(graph, bounds, context)) return;
    const { exact, relaxed } = this.models;
    if (exact) this.optimise(Infinity);
    else if (relaxed) {
      const cut = relaxed.solve({})!;
      bounds.excludeOptimum(Math.max(cut.weight, cliqueBound(graph)));
      const { take, keep } = cut.sides();
      const [taken, kept] = [marked(graph.n, take), marked(graph.n, keep)];
      bounds.offer(
        greedyCover(
          graph,
          range(graph.n).map((v) => kept[v] - taken[v] + graph.weights[v] / (graph.weights[v] + graph.degree(v))),
        ),
      );
    } else if (!this.isSettled(Infinity)) {
      const { bound, fractions } = relax(graph, bounds.optimumUpper, 300, undefined, (work) => context.poll(work));
      bounds.offer(
        greedyCover(
          graph,
          fractions.map((x) => -x),
        ),
      );
      bounds.excludeOptimum(roundUp(bound));
    }
    if (context.shortcuts.localSearch) new LocalSearch(graph, bounds, context).reroute(this.open(vertices, Infinity));
  }

  optimise(ceiling: number): void {
    const { bounds } = this;
    if (this.isSettled(ceiling)) return;
    const below = Math.min(bounds.optimumUpper, ceiling + 1);
    const { exact, relaxed } = this.models;
    if (exact) {
      const found = exact.smallest({}, below);
      if (found) bounds.offer(found);
    } else {
      const cut = relaxed?.solve({}, below);
      if (!relaxed || cut) this.optimiser.improve(this.graph, cut?.sides() ?? {}, below, bounds);
    }
    bounds.excludeOptimum(below);
  }

  refine(vertices: readonly number[], ceiling: number): void {
    const { graph, bounds, context } = this;
    this.optimise(ceiling);
    let open = this.open(vertices, ceiling);
    if (open.length > 0 && this.once("elimination") && rankByElimination(graph, bounds, context)) return;
    if (open.length > 0) this.settleMostResponsible();
    if (open.length > 0 && context.shortcuts.localSearch && !this.models.exact)
      new LocalSearch(graph, bounds, context).reroute(open);
    open = this.open(open, ceiling);
    // Each vertex proved to be large can be left out of the searches for smaller ones.
    for (const t of open.sort((a, b) => bounds.upper[b] - bounds.upper[a])) {
      if (!bounds.isOpen(t, ceiling)) continue;
      for (const e of graph.edgesAt(t))
        if (bounds.isOpen(t, ceiling)) this.tryPrivateEdge(t, e, Math.min(bounds.upper[t], ceiling + 1));
      bounds.exclude(t, ceiling + 1);
      if (this.optimiser.isStruggling && this.once("wander") && context.shortcuts.localSearch) {
        new LocalSearch(graph, bounds, context).wander(3000 * Math.min(graph.n, 1000));
        return this.refine(vertices, ceiling);
      }
    }
  }

  /** One maximum flow shows all minimum cuts at once. */
  private settleMostResponsible(): void {
    const { graph, bounds } = this;
    const { exact } = this.models;
    if (!exact || !this.once("minimum cuts")) return;
    this.optimise(Infinity);
    // Keeping the rest of an edge builds on that flow, where taking v would need a new one.
    const cutThrough = (v: number): number[] => {
      const cuts = mapped(graph.edgesAt(v), (e) => exact.smallest({ keep: graph.edge(e, v) }, bounds.optimumUpper + 1));
      return firstOf(filtered(cuts, Boolean))!;
    };
    exact.inSomeMinimum().forEach((isIn, v) => {
      if (isIn) bounds.offerFor(v, bounds.optimumUpper, () => cutThrough(v));
      else bounds.exclude(v, bounds.optimumUpper + 1);
    });
  }

  /** Looks for a repair lighter than `below` in which t alone hits e. */
  private tryPrivateEdge(t: number, e: number, below: number): void {
    const { graph, bounds, refuted } = this;
    const keep = graph.edge(e, t);
    const key = keep.join();
    if ((refuted.get(key) ?? 0) >= below) return;
    const { exact, relaxed } = this.models;
    if (exact) {
      const cut = exact.solve({ keep }, below);
      if (cut) bounds.offerFor(t, cut.weight, () => cut.sides().take);
      return;
    }
    // In a graph one solve serves all neighbours of the kept vertex, so it is finished whatever this one needs.
    const limit = relaxed && !this.optimiser.isStruggling && below === bounds.upper[t] ? Infinity : below;
    const found = this.smallest(
      { keep: relaxed ? keep : keep.concat(range(graph.n).filter((v) => bounds.lowerOf(v) >= below)) },
      limit,
    );
    if (found) bounds.offer(found);
    refuted.set(key, found ? weightOf(found, graph.weights) : limit);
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
    this.refine(range(graph.n), bounds.optimumUpper);
    const keep = range(graph.n).filter((v) => bounds.upper[v] > bounds.optimumUpper);
    const all = keep.length > 0 ? this.lightestKeeping(keep) : minimumSets(this.smallest, graph.weights, best);
    yield* filtered(all, (repair) => repair.some((v) => !inBest[v]));
  }

  private lightestKeeping(keep: number[]): Iterable<number[]> {
    const reduction = new Reduction(this.graph, { keep }, false);
    const families = reduction.pieces().map(({ graph, vertices }) => {
      const part = new ExplicitPart(graph, (v) => this.layerOf(vertices[v]), this.optimiser, this.context);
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

  count(minimum: boolean, atLeast: AtLeast): bigint {
    const { graph, optimiser, context } = this;
    if (!minimum) return countMinimal(graph, atLeast, context);
    const optimise = (): Optima => {
      const { bounds } = this;
      this.optimise(Infinity);
      this.refine(range(graph.n), bounds.optimumUpper);
      const excluded = range(graph.n).filter((v) => bounds.upper[v] > bounds.optimumUpper);
      return { best: bounds.best!, excluded, oracle: (...question) => optimiser.smallest(...question) };
    };
    return countLightest(graph, optimise, atLeast, context);
  }

  conflicts(): Iterable<number[]> {
    return this.graph.edges();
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

  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    return edgeAvoiding(this.graph, removed);
  }
}
