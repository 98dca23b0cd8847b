/**
 * The lightest minimal cut through a given arc. A cut needs the arc exactly when the source reaches its tail, and its
 * head reaches the sink, without crossing. That is NP-hard, so flows give the bounds and a search does the rest.
 * The method is ours: branch and bound over the sides of nodes, nearest to Provan and Shier's listing of cuts.
 */
import type { Context } from "../../base/context.js";
import { DIRECTIONS, opposite, SOURCE, type Direction } from "./digraph.js";
import type { Network } from "./network.js";
import { FREE, placements, type Branching, type SidedFlow } from "./sided-flow.js";
import { TwoWaySearch } from "./two-way-search.js";

export interface CutRequest {
  /** Only cuts that weigh less are of interest. It is read anew after each cut. */
  below(): number;
  onCut(cut: number[]): void;
  /** The number of arcs that the search may look at. */
  effort: number;
}

export class CutSearch {
  /**
   * The best connected node. In most real networks a light cut stays close to the terminal that it parts from this hub,
   * so every search first decides the hub's side.
   */
  private readonly hub: number;
  /** By side and node: no cut weighs less that leaves the node connected to that terminal, and the hub not. */
  private readonly lowers: Float64Array[];
  private readonly links: TwoWaySearch;

  constructor(
    private readonly network: Network,
    private readonly flow: SidedFlow,
    context: Context,
  ) {
    const { graph } = network;
    const fans = Array.from({ length: graph.nodes }, (_, node) =>
      Math.max(...DIRECTIONS.map((side) => network.fanOf(node, side))),
    );
    this.hub = fans.indexOf(fans.reduce((a, b) => Math.max(a, b)));
    this.lowers = DIRECTIONS.map(() => new Float64Array(graph.nodes));
    this.links = new TwoWaySearch(graph, context);
  }

  private get work(): number {
    return this.flow.work + this.links.work;
  }

  /** No minimal cut through the arc weighs less. */
  lowerOf(arc: number): number {
    const { lowers, network } = this;
    return Math.min(lowers[0][network.endOf(arc, 0)], lowers[1][network.endOf(arc, 1)]);
  }

  /** Raises the lower bounds of all nodes at once, as far as `below`. False if that takes too much effort. */
  survey(below: number, effort: number): boolean {
    const limit = this.work + effort;
    return DIRECTIONS.every((side) => this.surveyFrom(side, below, limit));
  }

  /** Follows every path from a terminal that a cut can enclose for less than `below`. Paths with a chord add nothing. */
  private surveyFrom(side: Direction, below: number, limit: number): boolean {
    const { flow } = this;
    const { graph } = this.network;
    const lowers = new Float64Array(graph.nodes).fill(below);
    const adjacent = new Uint8Array(graph.nodes);
    const path: { neighbours: number[]; next: number; back: () => void }[] = [];
    const enter = (node: number): void => {
      if (!flow.place(node, side) || !flow.allows(below)) return;
      lowers[node] = Math.min(lowers[node], flow.value);
      const neighbours: number[] = [];
      for (const arc of graph.arcsAt(node, side)) {
        if (!adjacent[graph.ends[arc]]) neighbours.push(graph.ends[arc]);
        adjacent[graph.ends[arc]] = 1;
      }
      path.push({ neighbours, next: 0, back: flow.checkpoint() });
    };
    flow.reset();
    if (flow.place(this.hub, opposite(side))) enter(side);
    for (let last; (last = path.at(-1));) {
      if (this.work > limit) return false;
      last.back();
      if (last.next < last.neighbours.length) enter(last.neighbours[last.next++]);
      else for (const node of path.pop()!.neighbours) adjacent[node] = 0;
    }
    this.lowers[side] = lowers.map((lower, node) => Math.max(lower, this.lowers[side][node]));
    return true;
  }

  /**
   * Reports ever lighter minimal cuts through the arc. Post: every other such cut weighs at least the result, which is
   * at least `below()` unless the effort ran out.
   */
  through(arc: number, { below, onCut, effort }: CutRequest): number {
    const { flow, network } = this;
    let proved = Infinity;
    for (const side of DIRECTIONS) {
      let lower = this.lowers[side][network.endOf(arc, side)];
      const limit = this.work + effort;
      flow.reset();
      if (!flow.placeAcross(arc) || !flow.place(this.hub, opposite(side))) continue;
      if (lower < below() && flow.allows(below())) lower = Math.max(lower, flow.value);
      let isFinished = true;
      for (const branch of lower < below() ? placements(flow, below) : []) {
        const gap = this.narrowestGap(arc, side, below());
        if (gap) branch(gap);
        else onCut(network.cutAround(SOURCE, (node) => flow.sideOf(node) === SOURCE)!);
        if (lower >= below()) break;
        isFinished = this.work <= limit;
        if (!isFinished) break;
      }
      proved = Math.min(proved, isFinished ? Math.max(lower, below()) : lower);
    }
    return proved;
  }

  /** Undefined if the flow's cut needs the arc. Otherwise every cut that does has one of these nodes on its other side. */
  private narrowestGap(arc: number, awayFromHub: Direction, below: number): Branching | undefined {
    const { flow, links, network } = this;
    const { graph, capacity } = network;
    let narrowest: Branching | undefined;
    for (const side of DIRECTIONS) {
      const end = network.endOf(arc, side);
      const seeds = side === SOURCE ? [[side], [end]] : [[end], [side]];
      if (end === side || links.path(seeds, capacity, (node) => flow.sideOf(node) === side)) continue;
      const mayJoin = (node: number): boolean =>
        flow.placement[node] !== opposite(side) && (side !== awayFromHub || this.lowers[side][node] < below);
      const rim = new Set<number>();
      for (const node of links.enclosed)
        for (const out of graph.arcsAt(node, links.exhausted)) {
          const next = graph.ends[out];
          if (flow.placement[next] === FREE && !links.encloses(next) && mayJoin(next)) rim.add(next);
        }
      const way = links.path(seeds, capacity, mayJoin);
      if (!way) return { nodes: [], side };
      // A node on a way that is still open leads to a cut soonest.
      const nodes = [...new Set([...way.map((step) => graph.ends[step]).filter((node) => rim.has(node)), ...rim])];
      if (!narrowest || nodes.length < narrowest.nodes.length) narrowest = { nodes, side };
    }
    return narrowest;
  }
}
