import { IntList } from "../../base/collections/int-list.js";

/** Weighted vertices 0 .. n-1 and edges in compressed rows. Within an edge the vertices ascend. */
export class Hypergraph {
  readonly n: number;
  readonly m: number;
  /** Vertex v lies in the edges `incident[first[v] .. first[v + 1]]`. */
  readonly first: Int32Array;
  readonly incident: Int32Array;
  /** The size of the largest edge. */
  readonly rank: number;

  /** Edge e is `pins[start[e] .. start[e + 1]]`. */
  constructor(
    readonly weights: Int32Array,
    readonly start: Int32Array,
    readonly pins: Int32Array,
  ) {
    const n = (this.n = weights.length);
    const m = (this.m = start.length - 1);
    const first = (this.first = new Int32Array(n + 1));
    const incident = (this.incident = new Int32Array(pins.length));
    for (let p = 0; p < pins.length; p++) first[pins[p]]++;
    for (let v = 1; v <= n; v++) first[v] += first[v - 1];
    let rank = 0;
    for (let e = m - 1; e >= 0; e--) {
      rank = Math.max(rank, start[e + 1] - start[e]);
      for (let p = start[e]; p < start[e + 1]; p++) incident[--first[pins[p]]] = e;
    }
    this.rank = rank;
  }

  static of(weights: Int32Array, edges: Iterable<Iterable<number>>): Hypergraph {
    const start = [0];
    const pins = new IntList();
    for (const edge of edges) {
      for (const v of Int32Array.from(new Set(edge)).sort()) pins.push(v);
      start.push(pins.length);
    }
    return new Hypergraph(weights, Int32Array.from(start), pins.view());
  }

  /** A graph whose edge e is `pins[2e]` and `pins[2e + 1]`. It sorts each pair in place. */
  static ofPairs(weights: Int32Array, pins: Int32Array): Hypergraph {
    const start = new Int32Array(pins.length / 2 + 1);
    for (let p = 0; p < pins.length; p += 2) {
      start[p / 2 + 1] = p + 2;
      if (pins[p] > pins[p + 1]) [pins[p], pins[p + 1]] = [pins[p + 1], pins[p]];
    }
    return new Hypergraph(weights, start, pins);
  }

  /** This hypergraph with more edges after its own. */
  plus(edges: number[][]): Hypergraph {
    if (edges.length === 0) return this;
    const more = Hypergraph.of(this.weights, edges);
    const start = new Int32Array(this.m + more.m + 1);
    const pins = new Int32Array(this.pins.length + more.pins.length);
    start.set(this.start);
    for (let e = 1; e <= more.m; e++) start[this.m + e] = this.pins.length + more.start[e];
    pins.set(this.pins);
    pins.set(more.pins, this.pins.length);
    return new Hypergraph(this.weights, start, pins);
  }

  /** The edge's vertices, leaving out `except`. */
  edge(e: number, except = -1): number[] {
    const vertices: number[] = [];
    for (let p = this.start[e]; p < this.start[e + 1]; p++) if (this.pins[p] !== except) vertices.push(this.pins[p]);
    return vertices;
  }

  /** Pre: the edge has two vertices, and v is one. */
  otherEnd(e: number, v: number): number {
    return this.pins[this.start[e]] + this.pins[this.start[e] + 1] - v;
  }

  *edges(): Generator<number[]> {
    for (let e = 0; e < this.m; e++) yield this.edge(e);
  }

  edgesAt(v: number): Int32Array {
    return this.incident.subarray(this.first[v], this.first[v + 1]);
  }

  size(e: number): number {
    return this.start[e + 1] - this.start[e];
  }

  degree(v: number): number {
    return this.first[v + 1] - this.first[v];
  }

  /** Where v stands among the pins of e, or -1. */
  pinOf(e: number, v: number): number {
    for (let low = this.start[e], high = this.start[e + 1]; low < high;) {
      const middle = (low + high) >> 1;
      if (this.pins[middle] === v) return middle;
      if (this.pins[middle] < v) low = middle + 1;
      else high = middle;
    }
    return -1;
  }
}

export function weightOf(vertices: readonly number[], weights: ArrayLike<number>): number {
  let sum = 0;
  for (const v of vertices) sum += weights[v];
  return sum;
}

export function marked(n: number, vertices: Iterable<number>): Uint8Array {
  const marks = new Uint8Array(n);
  for (const v of vertices) marks[v] = 1;
  return marks;
}

/** Conditions on a hitting set: it holds all of `take` and none of `keep`. */
export interface Fixings {
  take?: readonly number[];
  keep?: readonly number[];
}

/** The lightest hitting set under the fixings, if one weighs less than `below`. */
export type Minimiser = (fixings: Fixings, below: number) => number[] | undefined;
