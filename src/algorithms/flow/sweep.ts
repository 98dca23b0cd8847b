/**
 * A sweep cut, which moves through the network one node at a time in breadth-first order. That gives most
 * arcs a minimal cut in near-linear time, and in a long, narrow network it is often their lightest.
 */
import { partitionPoint } from "../../base/collections/halving.js";
import type { Context } from "../../base/context.js";
import { opposite, type Direction } from "./digraph.js";
import { NO_VERTEX, type Network } from "./network.js";

/** The cut around the first `length` nodes. */
interface Stop {
  length: number;
  weight: number;
}

/** Tells, for each arc that the moving cut crosses, its vertex and the lightest such cut. */
export function sweep(
  network: Network,
  side: Direction,
  context: Context,
  onCut: (v: number, weight: number, cut: () => number[]) => void,
): void {
  const { graph, weights } = network;
  const { ends } = graph;
  const other = opposite(side);
  const order = graph.reach(side, side, (arc) => ends[arc] !== other).nodes;
  const position = new Int32Array(graph.nodes).fill(order.length);
  order.forEach((node, at) => (position[node] = at));

  // The cut starts around all these nodes, and gives them up from the last. It crosses the arcs into the far nodes,
  // which are those that reach the other terminal outside it.
  let length = order.length;
  /** By node, the length at which it became far, or 0. */
  const farSince = new Int32Array(graph.nodes);
  let [weight, uncuttable] = [0, 0];
  const cross = (arc: number, times: number): void => {
    const v = network.ownerOf(arc);
    if (v === NO_VERTEX) uncuttable += times;
    else weight += times * weights[v];
  };
  const makeFar = (start: number): void => {
    farSince[start] = length;
    for (const pending = [start]; pending.length > 0;) {
      for (const arc of graph.arcsAt(pending.pop()!, other)) {
        if (position[ends[arc]] < length) cross(arc, 1);
        else if (farSince[ends[arc]] === 0) {
          farSince[ends[arc]] = length;
          pending.push(ends[arc]);
        }
      }
    }
  };
  /** The stops so far that are lighter than all later ones. So their weights ascend as their lengths descend. */
  const lightest: Stop[] = [];
  const lightestSince = (longest: number): Stop | undefined =>
    lightest.at(partitionPoint(lightest.length, (at) => lightest[at].length > longest));

  for (makeFar(other); length > 0;) {
    if (uncuttable === 0) {
      while (lightest.length > 0 && lightest.at(-1)!.weight >= weight) lightest.pop();
      lightest.push({ length, weight });
    }
    const node = order[--length];
    const arcs = graph.arcsAt(node, side);
    context.poll(4 * arcs.length + 10);
    let reachesFar = false;
    for (const arc of arcs) {
      if (farSince[ends[arc]] === 0) continue;
      reachesFar = true;
      cross(arc, -1);
      const stop = lightestSince(farSince[ends[arc]]);
      if (stop)
        onCut(network.ownerOf(arc), stop.weight, () => network.cutAround(side, (own) => position[own] < stop.length)!);
    }
    if (reachesFar && length > 0) makeFar(node);
  }
}
