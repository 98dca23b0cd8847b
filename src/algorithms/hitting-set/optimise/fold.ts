/**
 * Vertex folding (Chen, Kanj and Jia 2001), with weights. Let the only edges of v be {v, a} and {v, b}. If v weighs at
 * least as much as either neighbour and less than both, some optimum takes either v or both of them, so the three
 * become one vertex: "both".
 */
import { sortUnique } from "../../../base/collections/int-list.js";
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import { Hypergraph, marked } from "../../hypergraph/hypergraph.js";

export interface Folding {
  /** Its edges are distinct, but one may hold another. */
  graph: Hypergraph;
  /** For each of its edges, one that it came from. */
  edges: number[];
  /** What the original's optimum weighs more. */
  weight: number;
  unfold(chosen: number[]): number[];
}

/** Makes as many folds as do not touch each other. */
export function fold(graph: Hypergraph): Folding | undefined {
  const { n, m, start, pins, first, incident } = graph;
  const folds: [v: number, a: number, b: number][] = [];
  const touched = new Uint8Array(n);
  for (let v = 0; v < n; v++) {
    const [e, f] = [incident[first[v]], incident[first[v] + 1]];
    if (graph.degree(v) !== 2 || graph.size(e) !== 2 || graph.size(f) !== 2) continue;
    const [a, b] = [graph.otherEnd(e, v), graph.otherEnd(f, v)];
    const [own, left, right] = [graph.weights[v], graph.weights[a], graph.weights[b]];
    if (a === b || touched[v] || touched[a] || touched[b] || own < Math.max(left, right) || own >= left + right)
      continue;
    touched[v] = touched[a] = touched[b] = 1;
    folds.push([v, a, b]);
  }
  if (folds.length === 0) return undefined;

  const weights = graph.weights.slice();
  const becomes = new Int32Array(n).map((_, v) => v);
  let weight = 0;
  for (const [v, a, b] of folds) {
    weight += weights[v];
    weights[a] += weights[b] - weights[v];
    [becomes[v], becomes[b]] = [-1, a];
  }
  const distinct = new SequenceSet();
  const edges: number[] = [];
  const edge = new Int32Array(graph.rank);
  for (let e = 0; e < m; e++) {
    for (let p = start[e]; p < start[e + 1]; p++) edge[p - start[e]] = becomes[pins[p]];
    const size = sortUnique(edge, graph.size(e));
    if (edge[0] >= 0 && distinct.add(edge, size) === edges.length) edges.push(e);
  }
  const unfold = (chosen: number[]): number[] => {
    const both = marked(n, chosen);
    return chosen.concat(folds.map(([v, a, b]) => (both[a] ? b : v)));
  };
  return { graph: new Hypergraph(weights, distinct.starts.view(), distinct.elements.view()), edges, weight, unfold };
}
