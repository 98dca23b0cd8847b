/**
 * Recognises hypergraphs whose edges are exactly the paths of a network, so that hitting sets are cuts. That covers
 * linear queries without self-joins (Meliou et al. 2010), but it is decided on the data, not on the query.
 */
import { range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import { CutModel } from "./cut-model.js";
import { ArcList, Digraph, SINK, SOURCE } from "./digraph.js";

/**
 * How many orders are tried: `most` covers the 60 of five layers. The rest are rules of thumb. All tries together read
 * about `mostPins`, and past `mostLayers` only the given order is tried.
 */
const ORDERS = { fewest: 3, most: 61, mostPins: 20_000_000, mostLayers: 8 };

/** All orders of the layers, up to reversal, starting with the given one. */
function* orders(layers: number[], chosen: number[] = []): Generator<number[]> {
  if (layers.length === 0 && chosen[0] <= chosen.at(-1)!) yield chosen;
  for (const [at, layer] of layers.entries()) yield* orders(layers.toSpliced(at, 1), [...chosen, layer]);
}

/** `layerOf` gives each vertex the position of its relation in the query. */
export function linearCut(graph: Hypergraph, layerOf: (v: number) => number, context: Context): CutModel | undefined {
  const layer = range(graph.n).map(layerOf);
  const layers = [...new Set(layer)].sort((a, b) => a - b);
  let tries = Math.min(ORDERS.most, Math.max(ORDERS.fewest, ORDERS.mostPins / graph.pins.length));
  for (const order of layers.length > ORDERS.mostLayers ? [layers] : orders(layers)) {
    const position = layer.map((own, v) => order.indexOf(own) * graph.n + v);
    const network = pathNetwork(graph, position, context);
    if (network) return new CutModel(network, graph.weights, 1, context);
    if (--tries <= 0) break;
  }
  return undefined;
}

/** Lays every edge out as a path in the order of `position`. If that makes no further path, the network is exact. */
function pathNetwork(graph: Hypergraph, position: number[], context: Context): Digraph | undefined {
  const entry = (v: number): number => 2 * v + 2;
  const exit = (v: number): number => 2 * v + 3;
  const links = new SequenceSet();
  const link = new Int32Array(2);
  const starts = new Int8Array(graph.n);
  for (let e = 0; e < graph.m; e++) {
    context.poll(20);
    link[0] = SOURCE;
    for (const v of graph.edge(e).sort((a, b) => position[a] - position[b])) {
      // A vertex that starts one edge and continues another would make a path of the other's tail.
      const role = link[0] === SOURCE ? 1 : -1;
      if (starts[v] === -role) return undefined;
      starts[v] = role;
      link[1] = entry(v);
      links.add(link);
      link[0] = exit(v);
    }
    link[1] = SINK;
    links.add(link);
  }
  const arcs = new ArcList();
  for (let v = 0; v < graph.n; v++) arcs.add(entry(v), exit(v));
  for (let at = 0; at < links.elements.length; at += 2) arcs.add(links.elements.data[at], links.elements.data[at + 1]);
  const network = new Digraph(arcs);
  const paths = new Float64Array(2 * graph.n + 2);
  const pathsFrom = (node: number): number =>
    network.arcsAt(node, SOURCE).reduce((sum, arc) => sum + paths[network.ends[arc]], 0);
  paths[SINK] = 1;
  for (const v of range(graph.n).sort((a, b) => position[b] - position[a])) paths[entry(v)] = pathsFrom(exit(v));
  return pathsFrom(SOURCE) === graph.m ? network : undefined;
}
