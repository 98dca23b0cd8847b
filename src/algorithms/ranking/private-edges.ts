/**
 * A vertex t is in a minimal hitting set exactly when it has a private (or critical) edge e. So its size is the least,
 * over e, of the lightest hitting set that keeps the rest of e. Forcing t in and minimising would be wrong.
 */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { weightOf, type Hypergraph } from "../hypergraph/hypergraph.js";
import type { Optimiser } from "../hitting-set/optimise/optimiser.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { Crown } from "./crown.js";
import type { GraphMinimiser } from "./minimiser.js";

/** A crown is given up once it has failed this many times more than it has served. */
const MOST_NET_FAILURES = 8;

export class PrivateEdges {
  /** By kept vertex, or list of them: no hitting set that avoids them weighs less. */
  private readonly refuted = new Map<number | string, number>();
  private near?: { crown: Crown; base: number[]; weight: number; credit: number };

  /** Pre: the optimum is exact. */
  constructor(
    private readonly graph: Hypergraph,
    private readonly bounds: Bounds,
    private readonly minimiser: GraphMinimiser,
    private readonly optimiser: Optimiser,
    private readonly context: Context,
  ) {
    if (minimiser.exact || context.shortcuts.crownShare === 0) return;
    const crown = new Crown(graph, bounds.best!, context);
    if (crown.largestCore <= this.fewEdges)
      this.near = { crown, base: bounds.best!, weight: bounds.optimumUpper, credit: MOST_NET_FAILURES };
  }

  private get fewEdges(): number {
    return this.context.shortcuts.crownShare * this.graph.m;
  }

  /** Whether a question costs so little that looking for upper bounds first does not pay. */
  get isQuick(): boolean {
    return Boolean(this.minimiser.exact ?? this.near);
  }

  /** Post: the vertex's size is exact, or proved to be above the cutoff. */
  settle(t: number, cutoff: number): void {
    const { graph, bounds } = this;
    const { first, incident } = graph;
    this.context.poll(graph.degree(t));
    for (let i = first[t]; i < first[t + 1] && bounds.isOpen(t, cutoff); i++) {
      const e = incident[i];
      const below = Math.min(bounds.upper[t], cutoff + 1);
      if (this.minimiser.exact) {
        const cut = this.minimiser.exact.solve({ keep: graph.edge(e, t) }, below);
        if (cut) bounds.offerFor(t, cut.weight, () => cut.sides().take);
        continue;
      }
      const key = graph.size(e) === 2 ? graph.otherEnd(e, t) : graph.edge(e, t).join();
      if ((this.refuted.get(key) ?? 0) >= below) continue;
      // In a graph one solve serves all neighbours of the kept vertex, so it is finished whatever this one needs.
      const isShared = this.minimiser.relaxed && !this.optimiser.isStruggling && below === bounds.upper[t];
      const [keep, limit] = [graph.edge(e, t), isShared ? Infinity : below];
      this.refuted.set(key, this.searchNearby(keep, limit) ?? this.searchAll(keep, limit));
    }
    bounds.exclude(t, cutoff + 1);
  }

  /** Offers the lightest hitting set that avoids `keep`, if it weighs less than `below`. Returns a lower bound. */
  private searchAll(keep: number[], below: number): number {
    const { graph, bounds, minimiser } = this;
    // A vertex proved to be large can be left out of the search for a smaller one.
    const large = minimiser.relaxed ? [] : range(graph.n).filter((v) => bounds.lowerOf(v) >= below);
    const found = minimiser.smallest({ keep: keep.concat(large) }, below);
    if (found) bounds.offer(found);
    return found ? weightOf(found, graph.weights) : below;
  }

  /** The same, or undefined if too much of the hypergraph is affected. */
  private searchNearby(keep: number[], below: number): number | undefined {
    const { near, bounds } = this;
    if (!near) return undefined;
    const rest = near.crown.keeping(keep, this.fewEdges);
    if ((near.credit += rest ? 1 : -1) < 0) this.near = undefined;
    if (!rest) return undefined;
    const { weights } = this.graph;
    const spent = near.weight + weightOf(rest.added, weights) - weightOf(rest.removed, weights);
    const chosen = spent < below ? this.optimiser.smallest(rest.graph, {}, below - spent) : undefined;
    if (!chosen) return below;
    const added = rest.added.concat(chosen.map((v) => rest.vertices[v]));
    const weight = spent + weightOf(chosen, rest.graph.weights);
    const evidence = amended(near.base, rest.removed, added);
    for (const v of added) bounds.offerFor(v, weight, evidence);
    return weight;
  }
}

/** Storing the change alone keeps the evidence for all vertices linear in size. */
function amended(base: number[], removed: number[], added: number[]): () => number[] {
  return () => {
    const gone = new Set(removed);
    return base.filter((v) => !gone.has(v)).concat(added);
  };
}
