/** The number of repairs of one hypergraph, with lower bounds on the way where that takes long. */
import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { Trampoline } from "../../branch/trampoline.js";
import { eliminationRounds } from "../../branch/order.js";
import type { Edge } from "../../branch/splitter.js";
import { UnionFind } from "../../hypergraph/components.js";
import { marked, type Hypergraph, type Minimiser } from "../../hypergraph/hypergraph.js";
import { minimumSets } from "../list/minimum-sets.js";
import { RepairSearch } from "../list/repair-search.js";
import { LightestCounter, WORTH_ASKING, type Lightest, type Oracle } from "./lightest.js";
import { MinimalCounter } from "./minimal.js";

/** Is told proved lower bounds on a count, in no particular order. */
export type AtLeast = (count: bigint) => void;

/** What optimising finds out about the lightest hitting sets. Each is asked for only where it is of use. */
export interface Optima {
  best(): number[];
  /** Vertices that are in none of them. */
  excluded(): number[];
  oracle: Oracle;
}

/** Rules of thumb: the first size of a fragment, how it grows, and the turns that the whole gets for each of theirs. */
const FRAGMENTS = { first: 4, growth: 1.5, turnsOfWhole: 3 };
/** Up to so many pins, a small graph is counted sooner than it is ranked. Set by trial, on random weighted hypergraphs. */
const FEW_PINS = 500;

/**
 * The edges that are left if some of `taken` stay deleted, chosen so that no component has more than `size`
 * vertices. Each minimal hitting set of those edges extends to one of the whole, and no two to the same. If `taken`
 * is a lightest hitting set, that holds for the lightest ones too.
 */
function fragments(graph: Hypergraph, taken: number[], size: number, context: Context): Edge[] {
  const isTaken = marked(graph.n, taken);
  const sets = new UnionFind(graph.n);
  const sizes = new Int32Array(graph.n).fill(1);
  const isLeft = (edge: Edge): boolean => !edge.some((v) => isTaken[v]);
  for (const v of taken.toSorted((a, b) => graph.degree(a) - graph.degree(b))) {
    context.poll(5 * graph.degree(v));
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

/** Takes turns between the whole and ever larger fragments of it. Undefined if the whole does not fit in memory. */
function withBounds<T>(
  whole: Trampoline<T>,
  fragment: (size: number) => Trampoline<T>,
  n: number,
  atLeast: (found: T) => void,
  context: Context,
): T | undefined {
  const work = context.shortcuts.countingTurn;
  let partial: Trampoline<T> | undefined;
  for (let size = FRAGMENTS.first; ;) {
    const hasFragments = size < n && !partial?.isTooDeep;
    const count = whole.advance(hasFragments ? FRAGMENTS.turnsOfWhole * work : Infinity);
    if (count !== undefined || !hasFragments) return count;
    const bound = (partial ??= fragment(size)).advance(work);
    if (bound === undefined) continue;
    atLeast(bound);
    [size, partial] = [Math.ceil(FRAGMENTS.growth * size), undefined];
  }
}

/** The last resort. It needs no memory, and time for each set. */
export function countByListing(sets: Iterable<number[]>, atLeast: AtLeast): bigint {
  let count = 0;
  try {
    for (const listing = sets[Symbol.iterator](); !listing.next().done;) count++;
  } finally {
    atLeast(BigInt(count));
  }
  return BigInt(count);
}

/** Pre: no edge contains another. */
export function countMinimal(graph: Hypergraph, atLeast: AtLeast, context: Context): bigint {
  const counting = (edges: Edge[]): Trampoline<bigint> => {
    const budget = context.budget();
    return new Trampoline(new MinimalCounter(graph.n, eliminationRounds(edges, budget), budget).count(edges), budget);
  };
  const fragment = (size: number): Trampoline<bigint> => counting(fragments(graph, range(graph.n), size, context));
  return (
    withBounds(counting([...graph.edges()]), fragment, graph.n, atLeast, context) ??
    countByListing(new RepairSearch(graph, {}, context), atLeast)
  );
}

/** Pre: no edge contains another. */
export function countLightest(graph: Hypergraph, optima: Optima, atLeast: AtLeast, context: Context): bigint {
  const isSmall = graph.n < WORTH_ASKING && graph.pins.length <= FEW_PINS;
  const kept = new Set(isSmall ? [] : optima.excluded());
  const counting = (edges: Edge[]): Trampoline<Lightest> => {
    const budget = context.budget();
    const rest = edges.map((edge) => edge.filter((v) => !kept.has(v)));
    const counter = new LightestCounter(graph.weights, eliminationRounds(rest, budget), budget, optima.oracle);
    return new Trampoline(counter.count(edges, kept), budget);
  };
  const fragment = (size: number): Trampoline<Lightest> => counting(fragments(graph, optima.best(), size, context));
  const smallest: Minimiser = (fixings, below) => optima.oracle(graph, fixings, below);
  return (
    withBounds(counting([...graph.edges()]), fragment, graph.n, ({ count }) => atLeast(count), context)?.count ??
    countByListing(minimumSets(smallest, graph.weights, optima.best()), atLeast)
  );
}
