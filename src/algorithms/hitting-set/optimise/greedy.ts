/** Bounds on the lightest hitting set in linear time: greedy, primal-dual (Bar-Yehuda and Even 1981), clique cover. */
import { range } from "../../../base/collections/int-list.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** Drops redundant vertices from a hitting set, trying the last ones first. */
export function makeMinimal(graph: Hypergraph, chosen: number[]): number[] {
  const { first, incident } = graph;
  const hits = new Int32Array(graph.m);
  for (const v of chosen) for (let i = first[v]; i < first[v + 1]; i++) hits[incident[i]]++;
  const needed: number[] = [];
  for (let at = chosen.length - 1; at >= 0; at--) {
    const v = chosen[at];
    let i = first[v];
    while (i < first[v + 1] && hits[incident[i]] > 1) i++;
    if (i < first[v + 1]) needed.push(v);
    else for (i = first[v]; i < first[v + 1]; i++) hits[incident[i]]--;
  }
  return needed;
}

/** A minimal hitting set that prefers vertices of low `cost`. The default cost is weight per edge. */
export function greedyCover(graph: Hypergraph, cost?: ArrayLike<number>): number[] {
  const costs = cost ?? Float64Array.from(graph.weights, (weight, v) => weight / (graph.degree(v) + 0.001));
  return makeMinimal(
    graph,
    range(graph.n).sort((a, b) => costs[a] - costs[b]),
  );
}

export interface Packing {
  /** No hitting set that avoids `keep` weighs less. */
  bound: number;
  /** Vertices that hit every edge and weigh at most `rank` times the bound. */
  tight: number[];
}

/** The primal-dual method: each edge in turn takes as much weight from all its vertices as they have left. */
export function pack(graph: Hypergraph, keep: readonly number[] = []): Packing {
  const { m, start, pins } = graph;
  const left = Float64Array.from(graph.weights);
  for (const v of keep) left[v] = Infinity;
  const tight: number[] = [];
  let bound = 0;
  const charge = (e: number): void => {
    let least = Infinity;
    for (let p = start[e]; p < start[e + 1]; p++) least = Math.min(least, left[pins[p]]);
    if (least === 0) return;
    bound += least;
    for (let p = start[e]; p < start[e + 1]; p++) if ((left[pins[p]] -= least) === 0) tight.push(pins[p]);
  };
  for (const v of keep) graph.edgesAt(v).forEach(charge);
  for (let e = 0; e < m; e++) charge(e);
  return { bound, tight };
}

/** Of vertices that pairwise share an edge of two, at most one stays out. Strong where `pack` is weak. */
export function cliqueBound(graph: Hypergraph): number {
  let bound = 0;
  const used = new Uint8Array(graph.n);
  const adjacent = new Int32Array(graph.n);
  for (let v = 0; v < graph.n; v++) {
    if (used[v]) continue;
    const clique = growClique(graph, v, adjacent, (u) => !used[u]);
    let heaviest = 0;
    for (const u of clique) {
      used[u] = 1;
      bound += graph.weights[u];
      heaviest = Math.max(heaviest, graph.weights[u]);
    }
    bound -= heaviest;
  }
  return bound;
}

/**
 * A maximal clique of v and `eligible` vertices, holding `second` if given. `adjacent` is all zero before and after.
 */
export function growClique(
  graph: Hypergraph,
  v: number,
  adjacent: Int32Array,
  eligible: (u: number) => boolean,
  second = -1,
): number[] {
  const { first, incident } = graph;
  const other = (e: number, u: number): number => (graph.size(e) === 2 ? graph.otherEnd(e, u) : -1);
  // `adjacent[u]` is how many of the first members u is next to, so an edge that is listed twice counts once.
  const clique: number[] = [];
  const admit = (member: number): void => {
    for (let i = first[member]; i < first[member + 1]; i++) {
      const u = other(incident[i], member);
      if (u >= 0 && adjacent[u] === clique.length) adjacent[u]++;
    }
    clique.push(member);
  };
  admit(v);
  if (second >= 0) admit(second);
  for (let i = first[v]; i < first[v + 1]; i++) {
    const u = other(incident[i], v);
    if (u < 0) continue;
    if (adjacent[u] === clique.length && eligible(u)) admit(u);
    adjacent[u] = 0;
  }
  return clique;
}
