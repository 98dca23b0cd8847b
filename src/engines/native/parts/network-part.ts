/** Reachability and its like, where the conflicts are the paths of a network and the repairs its minimal cuts. */
import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { lazy } from "../../../base/lazy.js";
import { Bounds } from "../../../algorithms/hypergraph/bounds.js";
import { CutSearch } from "../../../algorithms/flow/cut-search.js";
import { DIRECTIONS, SOURCE } from "../../../algorithms/flow/digraph.js";
import { minimalCuts, thinPaths } from "../../../algorithms/flow/minimal-cuts.js";
import { NO_VERTEX, type Network } from "../../../algorithms/flow/network.js";
import { SidedFlow } from "../../../algorithms/flow/sided-flow.js";
import { sweep } from "../../../algorithms/flow/sweep.js";
import { marked, weightOf } from "../../../algorithms/hypergraph/hypergraph.js";
import { searchForRatio } from "../../approximate.js";
import { Part, type ConflictSource, type RepairFilter } from "../../part.js";

/** A survey may cost one pass over the network for so much of the effort that a vertex gets. */
const EFFORT_A_PASS = 100;
/** Each round allows so many times the effort of the last, so all before it cost little. */
const GROWTH = 8;

export class NetworkPart extends Part {
  readonly bounds = new Bounds(this.weights);
  private readonly flow = lazy(() => new SidedFlow(this.network, this.context));
  private readonly search = lazy(() => new CutSearch(this.network, this.flow(), this.context));
  private readonly sweepOnce = lazy(() => {
    for (const side of DIRECTIONS)
      sweep(this.network, side, this.context, (v, weight, cut) => this.bounds.offerFor(v, weight, cut));
  });
  private readonly firstEffort: number;
  /** A survey has succeeded below the first weight, and failed below the second. */
  private readonly surveyed = { done: 0, failed: Infinity };

  constructor(
    private readonly network: Network,
    source: ConflictSource,
    private readonly context: Context,
  ) {
    super(network.weights, source);
    this.firstEffort = context.shortcuts.cutEffort;
    this.bounds.optimumLower = 1;
  }

  /** A lightest cut, through an arc if one is given. */
  private lightestCut(arc?: number): number[] {
    const flow = this.flow();
    flow.reset();
    if (arc !== undefined) flow.placeAcross(arc);
    flow.allows(Infinity);
    return this.network.cutAround(SOURCE, (node) => flow.sideOf(node) === SOURCE)!;
  }

  /** One maximum flow gives the optimum, and shows all the vertices of the lightest cuts. */
  optimise(): void {
    const { bounds, network } = this;
    if (!bounds.isOptimumOpen(Infinity)) return;
    const best = this.lightestCut();
    const isInLightest = this.flow().cuttable();
    bounds.offer(best);
    bounds.excludeOptimum(Infinity);
    network.arcsOf.forEach((arcs, v) => {
      const arc = arcs.find(isInLightest);
      if (arc !== undefined) bounds.offerFor(v, bounds.optimumUpper, () => this.lightestCut(arc));
      else bounds.exclude(v, bounds.optimumUpper + 1);
    });
  }

  estimate(): void {
    this.optimise();
  }

  /** Offers the cut around a thin path to each node that has an arc of a wanted vertex. */
  private cutAroundPaths(vertices: readonly number[], isWanted: (v: number) => boolean): void {
    const { bounds, network } = this;
    const asked = marked(this.weights.length, vertices);
    const isOfUse = (v: number): boolean => v !== NO_VERTEX && asked[v] === 1 && isWanted(v);
    for (const side of vertices.some(isWanted) ? DIRECTIONS : []) {
      for (const { node, cut } of thinPaths(network, side, this.context)) {
        if (!network.graph.arcsAt(node, side).some((arc) => isOfUse(network.ownerOf(arc)))) continue;
        const found = cut() ?? [];
        const weight = weightOf(found, this.weights);
        for (const v of found) bounds.offerFor(v, weight, cut as () => number[]);
      }
    }
  }

  /** Looks for lighter repairs with v, for as long as `below` says that they are of interest. */
  private improve(v: number, below: () => number, effort: number): void {
    const { bounds } = this;
    const onCut = (cut: number[]): void => bounds.offer(cut);
    const proved = this.network.arcsOf[v].map((arc) => this.search().through(arc, { below, onCut, effort }));
    bounds.exclude(v, Math.min(...proved));
  }

  /** Bounds all vertices from below at once. False if that is too costly for this cutoff. */
  private survey(cutoff: number): boolean {
    const { bounds, network, surveyed } = this;
    if (cutoff < surveyed.done) return true;
    if (cutoff >= surveyed.failed) return false;
    const search = this.search();
    if (!search.survey(cutoff + 1, (this.firstEffort / EFFORT_A_PASS) * network.capacity.length)) {
      surveyed.failed = cutoff;
      return false;
    }
    surveyed.done = cutoff + 1;
    network.arcsOf.forEach((arcs, v) => bounds.exclude(v, Math.min(...arcs.map((arc) => search.lowerOf(arc)))));
    return true;
  }

  private round(vertices: readonly number[], cutoff: number, effort: number): void {
    const { bounds } = this;
    for (const v of vertices)
      if (bounds.isOpen(v, cutoff)) this.improve(v, () => Math.min(bounds.upper[v], cutoff + 1), effort);
  }

  refine(vertices: readonly number[], cutoff: number): void {
    const { bounds } = this;
    this.optimise();
    const isOpen = (v: number): boolean => bounds.isOpen(v, cutoff);
    if (vertices.some(isOpen)) this.sweepOnce();
    if (!vertices.some(isOpen)) return;
    if (cutoff < Infinity) this.survey(cutoff);
    else {
      // Should time run out, it is best to know all the causes, and to have settled the most responsible.
      this.cutAroundPaths(vertices, isOpen);
      this.seekCuts(vertices, this.firstEffort);
      const isOfUse = (level: number): boolean => vertices.some((v) => isOpen(v) && bounds.upper[v] > level);
      for (let level = bounds.optimumUpper + 1; level < 2 ** 31 && isOfUse(level) && this.survey(level);) {
        this.round(vertices, level, this.firstEffort);
        level += Math.ceil((level - bounds.optimumUpper) / 2);
      }
    }
    for (let open = vertices, effort = this.firstEffort; (open = open.filter(isOpen)).length > 0; effort *= GROWTH)
      this.round(
        open.toSorted((a, b) => bounds.upper[a] - bounds.upper[b] || 0),
        cutoff,
        effort,
      );
  }

  private readonly isUnknown = (v: number): boolean => this.bounds.isUnknown(v);

  /** Looks for any cut through each vertex that has none yet. */
  private seekCuts(vertices: readonly number[], effort: number): void {
    for (const v of vertices) if (this.isUnknown(v)) this.improve(v, () => (this.isUnknown(v) ? Infinity : 0), effort);
  }

  identify(vertices: readonly number[]): void {
    this.optimise();
    if (vertices.some(this.isUnknown)) this.sweepOnce();
    this.cutAroundPaths(vertices, this.isUnknown);
    for (let effort = this.firstEffort; vertices.some(this.isUnknown); effort *= GROWTH)
      this.seekCuts(vertices, effort);
  }

  override approximate(vertices: readonly number[]): void {
    const isOpen = (v: number): boolean => this.bounds.isOpen(v, Infinity);
    this.optimise();
    if (vertices.some(isOpen)) this.sweepOnce();
    this.cutAroundPaths(vertices, isOpen);
    this.identify(vertices);
    if (!vertices.some(isOpen)) return;
    // A path may hold vertices that it can do without, so it is first shrunk to a conflict.
    const onPath = marked(this.weights.length, this.network.longPath());
    const others = range(onPath.length).filter((v) => !onPath[v]);
    searchForRatio(this, vertices, this.conflictAvoiding(others)!.length);
  }

  *repairs({ minimum, containing }: RepairFilter): Generator<number[]> {
    const { bounds, network, context } = this;
    if (minimum) this.refine(containing === undefined ? [] : [containing], Infinity);
    if (containing === undefined)
      return yield* minimalCuts(network, minimum ? bounds.optimumUpper + 1 : Infinity, context);
    this.identify([containing]);
    const size = bounds.upper[containing];
    for (const arc of size < Infinity ? network.arcsOf[containing] : [])
      yield* minimalCuts(network, minimum ? size + 1 : Infinity, context, arc);
  }
}
