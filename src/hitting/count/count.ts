/** The number of repairs of one hypergraph, with lower bounds on the way where that takes long. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { Descent, Meter } from "../branch/descent.js";
import { eliminationRounds } from "../branch/order.js";
import type { Edge } from "../branch/splitter.js";
import { UnionFind } from "../components.js";
import { marked, type Hypergraph } from "../hypergraph.js";
import { LightestCounter, type Oracle } from "./lightest.js";
import { MinimalCounter } from "./minimal.js";

/** Is told proved lower bounds on a count, in no particular order. */
export type AtLeast = (count: bigint) => void;

/** What optimising has found out about the lightest hitting sets. */
export interface Optima {
  best: number[];
  /** Vertices that are in none of them. */
  excluded: number[];
  oracle: Oracle;
}

/**
 * The edges that are left if some of `taken` stay deleted, chosen so that no component has more than `size`
 * vertices. Each minimal hitting set of those edges extends to one of the whole, and no two to the same. If `taken`
 * is a lightest hitting set, that holds for the lightest ones too.
 */
function fragments(graph: Hypergraph, taken: number[], size: number, meter: Meter): Edge[] {
  const isTaken = marked(graph.n, taken);
  const sets = new UnionFind(graph.n);
  const sizes = new Int32Array(graph.n).fill(1);
  const isLeft = (edge: Edge): boolean => !edge.some((v) => isTaken[v]);
  for (const v of taken.toSorted((a, b) => graph.degree(a) - graph.degree(b))) {
    meter.spend(5 * graph.degree(v));
    isTaken[v] = 0;
    const edges = Array.from(graph.edgesAt(v), (e) => graph.edge(e)).filter(isLeft);
    const roots = new Set(edges.flat().map((u) => sets.find(u)));
    const joined = [...roots].reduce((sum, root) => sum + sizes[root], 0);
    if (joined > size) isTaken[v] = 1;
    else if (joined > 0) {
      for (const root of roots) sets.unite(v, root);
      sizes[sets.find(v)] = joined;
    }
  }
  return [...graph.edges()].filter(isLeft);
}

/** Counts some edges in instalments: each call does at most that much work, and gives the count once it is known. */
type Counting = (work: number) => bigint | undefined;

/** Gives three parts of the time to the whole, and one to ever larger fragments of it. */
function withBounds(whole: Counting, fragment: (size: number) => Counting, n: number, atLeast: AtLeast): bigint {
  let size = 4;
  let partial: Counting | undefined;
  for (const work = 200_000; ;) {
    const count = whole(size < n ? 3 * work : Infinity);
    if (count !== undefined) return count;
    const bound = (partial ??= fragment(size))(work);
    if (bound === undefined) continue;
    atLeast(bound);
    [size, partial] = [Math.ceil(1.5 * size), undefined];
  }
}

/** Pre: no edge contains another. */
export function countMinimal(graph: Hypergraph, atLeast: AtLeast, context: Context): bigint {
  const meter = new Meter(context);
  const counting = (edges: Edge[]): Counting => {
    const counter = new MinimalCounter(eliminationRounds(graph.n, edges, meter), meter);
    const descent = new Descent(counter.count(edges), meter);
    return (work) => descent.advance(work);
  };
  const fragment = (size: number): Counting => counting(fragments(graph, range(graph.n), size, meter));
  return withBounds(counting([...graph.edges()]), fragment, graph.n, atLeast);
}

/** Pre: no edge contains another. `optimise` is called only if the graph is too tangled to do without. */
export function countLightest(graph: Hypergraph, optimise: () => Optima, atLeast: AtLeast, context: Context): bigint {
  const meter = new Meter(context);
  const counting = (edges: Edge[], optima?: Optima): Counting => {
    const kept = new Set(optima?.excluded);
    const rest = edges.map((edge) => edge.filter((v) => !kept.has(v)));
    const counter = new LightestCounter(graph.weights, eliminationRounds(graph.n, rest, meter), meter);
    counter.oracle = optima?.oracle;
    const descent = new Descent(counter.count(edges, kept), meter);
    return (work) => descent.advance(work)?.count;
  };
  const edges = [...graph.edges()];
  const quick = counting(edges)(context.shortcuts.blindCounting * (graph.pins.length + 5000));
  if (quick !== undefined) return quick;
  const optima = optimise();
  const fragment = (size: number): Counting => counting(fragments(graph, optima.best, size, meter), optima);
  return withBounds(counting(edges, optima), fragment, graph.n, atLeast);
}
