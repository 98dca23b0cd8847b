import { range } from "../../../base/collections/int-list.js";
import { weightOf, type Hypergraph } from "../../hypergraph/hypergraph.js";
import { greedyCover, makeMinimal, pack } from "../optimise/greedy.js";
import { Bounds } from "../../hypergraph/bounds.js";

/**
 * Finite bounds for every vertex of a hypergraph of minimal edges, in near-linear time. It never polls, so it still
 * works once time is up. The optimum's bounds lie within a factor of the rank.
 */
export function roughBounds(graph: Hypergraph): Bounds {
  const { n, weights, start, pins, first, incident } = graph;
  const bounds = new Bounds(weights);
  const { bound, tight } = pack(graph);
  bounds.offer(greedyCover(graph));
  bounds.offer(makeMinimal(graph, tight));
  bounds.excludeOptimum(bound);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  for (let v = 0; v < n; v++) {
    // No edge lies within another, so deleting everything but the rest of one edge leaves v counterfactual.
    const e = incident[first[v]];
    if (first[v] === first[v + 1]) bounds.exclude(v, Infinity);
    else if (bounds.upper[v] === Infinity) {
      const evidence = (): number[] =>
        range(n).filter((u) => u === v || !pins.subarray(start[e], start[e + 1]).includes(u));
      bounds.offerFor(v, total - weightOf(graph.edge(e, v), weights), evidence);
    }
  }
  return bounds;
}

/** Post: each vertex's upper bound is at most the rank times its lower bound. */
export function guaranteeRatio(
  graph: Hypergraph,
  bounds: Bounds,
  vertices: readonly number[],
  poll: (work: number) => void,
): void {
  for (const v of vertices) {
    let lower = Infinity;
    for (const e of graph.edgesAt(v)) {
      if (bounds.upper[v] <= graph.rank * bounds.lowerOf(v)) lower = 0;
      if (lower === 0) break;
      poll(graph.pins.length);
      const { bound, tight } = pack(graph, graph.edge(e, v));
      bounds.offer(makeMinimal(graph, tight));
      lower = Math.min(lower, bound);
    }
    bounds.exclude(v, lower);
  }
}
