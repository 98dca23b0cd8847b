/** Upper bounds for all vertices, by a local search of our own: one move from the best minimal hitting set. */
import type { Context } from "../../../base/context.js";
import { Random } from "../../../base/random.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";
import type { Bounds } from "../../hypergraph/bounds.js";

/** Set by trial, on the ranking workloads of bench/. */
const WORK = { perPin: 200, fixed: 5_000_000 };
/** The ranges of its edges that each target tries, pass by pass. The first is short, so that all get a turn. */
const PASSES = [
  { from: 0, to: 1 },
  { from: 1, to: 8 },
];

/** Between moves the current set is always a minimal hitting set. */
export class LocalSearch {
  private readonly chosen: Uint8Array;
  private readonly hits: Int32Array;
  /** The sum of an edge's chosen vertices, which names the vertex when there is only one. */
  private readonly hitters: Int32Array;
  private readonly privateEdges: Int32Array;
  private readonly barred: Uint8Array;
  private readonly redundant: number[] = [];
  /** The vertices flipped by the current move. */
  private flips: number[] = [];
  private weight = 0;
  private work = 0;
  private readonly random = new Random(1);

  constructor(
    private readonly graph: Hypergraph,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    [this.chosen, this.barred] = [new Uint8Array(graph.n), new Uint8Array(graph.n)];
    [this.hits, this.hitters] = [new Int32Array(graph.m), new Int32Array(graph.m)];
    this.privateEdges = new Int32Array(graph.n);
    for (const v of bounds.best!) this.flip(v);
  }

  /** Bounds each target by the best known repair, changed just enough to need it. */
  reroute(targets: readonly number[]): void {
    const { graph, bounds } = this;
    const base = this.current();
    const baseWeight = this.weight;
    const end = this.work + WORK.perPin * graph.pins.length + WORK.fixed;
    const triedAlone = new Uint8Array(graph.n);
    for (const { from, to } of PASSES) {
      for (const t of targets) {
        for (const e of graph.edgesAt(t).subarray(from, to)) {
          if (bounds.upper[t] <= baseWeight || this.work > end) break;
          const others = graph.edge(e, t);
          if (others.length === 1 && triedAlone[others[0]]++ > 0) {
            triedAlone[others[0]] = 1;
            continue;
          }
          const flips = this.avoid(others);
          // Storing the change alone keeps the evidence for all vertices linear in size.
          const evidence = (): number[] => [
            ...flips.reduce((set, v) => (set.delete(v) ? set : set.add(v)), new Set(base)),
          ];
          for (const v of flips) if (this.chosen[v]) bounds.offerFor(v, this.weight, evidence);
          if (this.weight < bounds.optimumUpper) bounds.offer(this.current());
          this.undo();
        }
      }
    }
  }

  private current(): number[] {
    const set: number[] = [];
    this.work += this.graph.n / 4;
    for (let v = 0; v < this.graph.n; v++) if (this.chosen[v]) set.push(v);
    return set;
  }

  /** Pre: no edge lies within `vertices`. Post: none of them is chosen. Returns the flips. */
  private avoid(vertices: number[]): number[] {
    const { first, incident } = this.graph;
    const before = this.work;
    this.flips = [];
    this.redundant.length = 0;
    for (const v of vertices) {
      this.barred[v] = 1;
      if (this.chosen[v]) this.flip(v);
    }
    for (const v of vertices)
      for (let i = first[v]; i < first[v + 1]; i++)
        if (this.hits[incident[i]] === 0) this.flip(this.bestIn(incident[i]));
    for (const v of vertices) this.barred[v] = 0;
    for (let v; (v = this.redundant.pop()) !== undefined;)
      if (this.chosen[v] && this.privateEdges[v] === 0) this.flip(v);
    this.context.poll(this.work - before + 1);
    return this.flips;
  }

  /** The vertex that hits most open edges, and takes over most private ones, for its weight. */
  private bestIn(e: number): number {
    const { start, pins, first, incident, weights } = this.graph;
    let [best, highest] = [-1, -1];
    for (let p = start[e]; p < start[e + 1]; p++) {
      const v = pins[p];
      if (this.barred[v]) continue;
      let gain = this.random.next() / 2;
      for (let i = first[v]; i < first[v + 1]; i++) {
        const f = incident[i];
        if (this.hits[f] < 2) gain += this.hits[f] === 0 ? 1 : this.privateEdges[this.hitters[f]] ** -2;
      }
      this.work += first[v + 1] - first[v];
      if (gain / weights[v] > highest) [best, highest] = [v, gain / weights[v]];
    }
    return best;
  }

  private undo(): void {
    const { flips } = this;
    this.flips = [];
    for (const v of flips) this.flip(v);
  }

  private flip(v: number): void {
    const { hits, hitters, privateEdges } = this;
    const { first, incident, weights } = this.graph;
    this.chosen[v] ^= 1;
    const change = this.chosen[v] ? 1 : -1;
    this.weight += change * weights[v];
    this.work += first[v + 1] - first[v];
    this.flips.push(v);
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      if (hits[e] === 1 && --privateEdges[hitters[e]] === 0) this.redundant.push(hitters[e]);
      hitters[e] += change * v;
      if ((hits[e] += change) === 1) privateEdges[hitters[e]]++;
    }
  }
}
