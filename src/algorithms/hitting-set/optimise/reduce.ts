/**
 * Kernelisation by unit edges, subsumption and domination (after Weihe 1998). It keeps at least one optimum, so never
 * use it to enumerate or count.
 */
import { components, type Piece } from "../../hypergraph/components.js";
import type { Fixings, Hypergraph } from "../../hypergraph/hypergraph.js";

export class Reduction {
  /** What the decisions so far cost. The optimum is this plus the optima of the `pieces`. */
  weight = 0;
  feasible = true;
  private readonly taken: number[] = [];
  /** Pairs (leaf, neighbour): the leaf is chosen unless its neighbour is. */
  private readonly leaves: number[] = [];
  private readonly weights: Int32Array;
  private readonly vertexGone: Uint8Array;
  private readonly edgeGone: Uint8Array;
  private readonly degree: Int32Array;
  private readonly size: Int32Array;
  private readonly stamp: Int32Array;
  private clock = 0;
  private readonly shrunk: number[] = [];
  /** First in, first out: a vertex of high degree then waits while its neighbours change. */
  private readonly weakened: number[] = [];
  private examined = 0;
  private readonly queued: Uint8Array;

  /** Without `thorough`, only the fixings and the edges of one vertex are applied, which loses no hitting set. */
  constructor(
    private readonly graph: Hypergraph,
    { take = [], keep = [] }: Fixings,
    private readonly thorough: boolean,
  ) {
    const { n, m } = graph;
    this.weights = graph.weights.slice();
    const flags = new Uint8Array(2 * n + m);
    const counts = new Int32Array(2 * n + m);
    this.vertexGone = flags.subarray(0, n);
    this.queued = flags.subarray(n, 2 * n).fill(1);
    this.edgeGone = flags.subarray(2 * n);
    this.degree = counts.subarray(0, n);
    this.stamp = counts.subarray(n, 2 * n);
    this.size = counts.subarray(2 * n);
    for (let v = 0; v < n; v++) {
      this.degree[v] = graph.degree(v);
      this.weakened.push(v);
    }
    for (let e = 0; e < m; e++) if ((this.size[e] = graph.size(e)) < 2) this.shrunk.push(e);
    for (const v of keep) if (!this.vertexGone[v]) this.drop(v);
    for (const v of new Set(take)) {
      if (this.vertexGone[v]) this.feasible = false;
      else this.take(v);
    }
    this.settle();
    while (thorough && this.feasible && this.takeDominantNeighbours()) this.settle();
  }

  pieces(): Piece[] {
    return components(this.graph, { vertexGone: this.vertexGone, edgeGone: this.edgeGone, weights: this.weights });
  }

  /** Extends a solution of the pieces to one of the whole. */
  lift(chosen: number[]): number[] {
    const all = chosen.concat(this.taken);
    const mark = ++this.clock;
    for (const v of all) this.stamp[v] = mark;
    for (let at = this.leaves.length - 2; at >= 0; at -= 2) {
      if (this.stamp[this.leaves[at + 1]] === mark) continue;
      all.push(this.leaves[at]);
      this.stamp[this.leaves[at]] = mark;
    }
    return all;
  }

  private take(v: number): void {
    const { first, incident } = this.graph;
    this.vertexGone[v] = 1;
    this.taken.push(v);
    this.weight += this.weights[v];
    for (let i = first[v]; i < first[v + 1]; i++) if (!this.edgeGone[incident[i]]) this.removeEdge(incident[i]);
  }

  private drop(v: number): void {
    const { first, incident } = this.graph;
    this.vertexGone[v] = 1;
    for (let i = first[v]; i < first[v + 1]; i++) {
      if (this.edgeGone[incident[i]]) continue;
      this.size[incident[i]]--;
      this.shrunk.push(incident[i]);
    }
  }

  private removeEdge(e: number): void {
    const { start, pins } = this.graph;
    this.edgeGone[e] = 1;
    for (let p = start[e]; p < start[e + 1]; p++) {
      const v = pins[p];
      this.degree[v]--;
      if (this.queued[v] || this.vertexGone[v]) continue;
      this.queued[v] = 1;
      this.weakened.push(v);
    }
  }

  private settle(): void {
    while (this.feasible) {
      if (this.shrunk.length > 0) this.examineEdge(this.shrunk.pop()!);
      else if (this.thorough && this.examined < this.weakened.length)
        this.examineVertex(this.weakened[this.examined++]);
      else break;
    }
  }

  /** An edge of one vertex forces it. A larger one makes its supersets redundant. */
  private examineEdge(e: number): void {
    const { graph, size, degree, vertexGone, edgeGone } = this;
    const { start, pins, first, incident } = graph;
    if (edgeGone[e]) return;
    if (size[e] === 0) return void (this.feasible = false);
    let rarest = -1;
    for (let p = start[e]; p < start[e + 1]; p++)
      if (!vertexGone[pins[p]] && (rarest < 0 || degree[pins[p]] < degree[rarest])) rarest = pins[p];
    if (size[e] === 1) return this.take(rarest);
    for (let i = first[rarest]; i < first[rarest + 1]; i++) {
      const f = incident[i];
      if (f === e || edgeGone[f] || size[f] < size[e]) continue;
      let p = start[e];
      while (p < start[e + 1] && (vertexGone[pins[p]] || graph.pinOf(f, pins[p]) >= 0)) p++;
      if (p === start[e + 1]) this.removeEdge(f);
    }
  }

  /** A vertex is dropped if another, no heavier, lies in all its edges. A light leaf passes its weight on. */
  private examineVertex(v: number): void {
    const { graph, degree, weights, vertexGone, edgeGone } = this;
    const { start, pins, first, incident } = graph;
    this.queued[v] = 0;
    if (vertexGone[v] || degree[v] === 0) return;
    let from = first[v];
    while (edgeGone[incident[from]]) from++;
    const e = incident[from];
    let neighbour = -1;
    for (let p = start[e]; p < start[e + 1]; p++) {
      const u = pins[p];
      if (u === v || vertexGone[u]) continue;
      neighbour = u;
      if (weights[u] > weights[v] || degree[u] < degree[v]) continue;
      let i = from + 1;
      while (i < first[v + 1] && (edgeGone[incident[i]] || graph.pinOf(incident[i], u) >= 0)) i++;
      if (i === first[v + 1]) return this.drop(v);
    }
    if (degree[v] > 1 || this.size[e] > 2) return;
    this.weight += weights[v];
    weights[neighbour] -= weights[v];
    this.leaves.push(v, neighbour);
    vertexGone[v] = 1;
    this.removeEdge(e);
  }

  /**
   * Leaving u out forces every vertex that shares an edge of two with it. If one of those, v, is no lighter and has
   * all its other edges hit by the rest, swapping v for u costs nothing. This is what breaks up cliques.
   */
  private takeDominantNeighbours(): boolean {
    const { graph, size, stamp, weights, vertexGone, edgeGone } = this;
    const { start, pins, first, incident } = graph;
    const isCovered = (v: number, mark: number): boolean => {
      for (let i = first[v]; i < first[v + 1]; i++) {
        const f = incident[i];
        if (edgeGone[f]) continue;
        let p = start[f];
        while (p < start[f + 1] && (pins[p] === v || stamp[pins[p]] !== mark)) p++;
        if (p === start[f + 1]) return false;
      }
      return true;
    };
    let changed = false;
    const forced: number[] = [];
    for (let u = 0; u < graph.n; u++) {
      if (vertexGone[u] || this.degree[u] < 2) continue;
      const mark = (stamp[u] = ++this.clock);
      forced.length = 0;
      for (let i = first[u]; i < first[u + 1]; i++) {
        const e = incident[i];
        if (edgeGone[e] || size[e] !== 2) continue;
        for (let p = start[e]; p < start[e + 1]; p++) {
          if (pins[p] === u || vertexGone[pins[p]]) continue;
          stamp[pins[p]] = mark;
          forced.push(pins[p]);
        }
      }
      if (!forced.some((v) => weights[v] >= weights[u] && isCovered(v, mark))) continue;
      this.take(u);
      changed = true;
    }
    return changed;
  }
}
