/** Minimal cuts of a network in bulk: all of them, or a good one through each arc. */
import type { Context } from "../../base/context.js";
import { weightOf } from "../hypergraph/hypergraph.js";
import { SINK, SOURCE, type Direction } from "./digraph.js";
import type { Network } from "./network.js";
import { placements, SidedFlow } from "./sided-flow.js";

/**
 * Lists each minimal cut that weighs less than `below`, and crosses the arc `through` if there is one (after Provan and
 * Shier 1996). A cut is known by the nodes that the source still reaches. Any cut but the one closest to the placed
 * nodes reaches a head of that one, and the first such head decides its branch.
 */
export function* minimalCuts(network: Network, below: number, context: Context, through?: number): Generator<number[]> {
  const { graph, weights } = network;
  const { ends } = graph;
  const flow = new SidedFlow(network, context);
  const { placement } = flow;
  if (through !== undefined && !flow.placeAcross(through)) return;
  for (const branch of placements(flow, () => (below < Infinity ? below : undefined))) {
    context.poll(2 * ends.length);
    if (flow.value === below - 1) flow.placeForced();
    const far = graph.reach(SINK, SINK, (arc) => placement[ends[arc]] !== SOURCE);
    const near = graph.reach(SOURCE, SOURCE, (arc) => !far.has[ends[arc]]);
    if (!near.nodes.every((node) => flow.place(node, SOURCE))) continue;
    if (through !== undefined && !far.has[ends[through]]) continue;
    const arcs = near.nodes.flatMap((node) => [...graph.arcsAt(node, SOURCE)].filter((arc) => far.has[ends[arc]]));
    const heads = new Set(arcs.map((arc) => ends[arc]));
    if (through === undefined || near.has[ends[through ^ 1]]) {
      const cut = arcs.map((arc) => network.ownerOf(arc));
      if (weightOf(cut, weights) < below) yield cut;
      branch({ nodes: [...heads].filter((node) => placement[node] !== SINK), side: SOURCE });
    } else {
      // The source must first get to the arc, so only the heads that lead there count, and the closest comes first.
      const leading = graph.reach(ends[through ^ 1], SINK, (arc) => placement[ends[arc]] !== SINK);
      branch({ nodes: leading.nodes.filter((node) => heads.has(node)), side: SOURCE });
    }
  }
}

/**
 * For each node, the path to it from a terminal whose nodes have the lightest arcs in all. The cut around that path is
 * a light one through most arcs of the node. The nodes come in the order of that weight.
 */
export function* thinPaths(
  network: Network,
  side: Direction,
  context: Context,
): Generator<{ node: number; cut: () => number[] | undefined }> {
  const { graph } = network;
  const previous = new Int32Array(graph.nodes).fill(-1);
  const cutAt = (end: number): number[] | undefined => {
    const path = new Uint8Array(graph.nodes);
    for (let node = end; node !== side; node = previous[node]) path[node] = 1;
    return network.cutAround(side, (node) => path[node] === 1);
  };
  // Dijkstra's algorithm. With the lengths on the nodes, the first way found to a node is its best.
  const pending = [{ node: side as number, length: 0 }];
  for (let next; (next = pending.pop());) {
    const { node } = next;
    yield { node, cut: () => cutAt(node) };
    for (const arc of graph.arcsAt(node, side)) {
      const found = graph.ends[arc];
      if (previous[found] >= 0 || found <= SINK) continue;
      previous[found] = node;
      const length = next.length + network.fanOf(found, side);
      context.poll(pending.length);
      pending.splice(pending.findLastIndex((other) => other.length > length) + 1, 0, { node: found, length });
    }
  }
}
