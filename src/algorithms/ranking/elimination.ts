/** Ranks a tree-like hypergraph at once, by min-marginals on a junction tree. A vertex is a variable, 1 if chosen. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { JunctionTree, type PartialAssignment } from "../branch/junction-tree.js";

/** A tree of so few entries is made again if its evidence is wanted. Keeping thousands of them costs the collector more. */
const FEW_ENTRIES = 10_000;
/** A rule of thumb: no tree is sought past so many edges for each vertex and unit of width. */
const MOST_DENSITY = 2;

interface Calibrated {
  tree: JunctionTree;
  /** By edge, its bag and its vertices' bits in that bag's states. */
  filed: { home: number; mask: number }[];
}

/** Undefined if the hypergraph is too wide. */
function calibrated(graph: Hypergraph, context: Context): Calibrated | undefined {
  const width = context.shortcuts.eliminationWidth;
  if (graph.rank > width + 1 || graph.m > graph.n * width * MOST_DENSITY) return undefined;
  const tree = JunctionTree.over(new Int32Array(graph.n).fill(2), graph.edges(), width + 1, context);
  if (!tree) return undefined;
  const { bags, tables } = tree;
  tables.forEach((table, at) => {
    for (let state = 1; state < table.length; state += 2) table[state] = graph.weights[bags[at][0]];
  });
  const filed = Array.from(graph.edges(), (edge) => {
    const home = tree.homeOf(edge);
    const table = tables[home];
    const mask = edge.reduce((bits, v) => bits | (1 << bags[home].indexOf(v)), 0);
    context.poll(table.length);
    for (let state = 0; state < table.length; state++) if ((state & mask) === 0) table[state] = Infinity;
    return { home, mask };
  });
  tree.calibrate();
  return { tree, filed };
}

const chosenIn = (assignment: PartialAssignment): number[] =>
  range(assignment.length).filter((v) => assignment[v] === 1);

/** Gives, on demand, a lightest set that agrees with a bag's state. */
function extender(
  graph: Hypergraph,
  context: Context,
  kept?: JunctionTree,
): (home: number, state: number) => () => number[] {
  const treeOf = lazy(() => kept ?? context.unhurried(() => calibrated(graph, context)!.tree));
  return (home, state) => () => {
    const tree = treeOf();
    const assignment = tree.undecided();
    tree.bags[home].forEach((v, bit) => (assignment[v] = (state >> bit) & 1));
    return chosenIn(tree.complete(home, assignment));
  };
}

/** Settles all of `bounds` and returns true, or returns false if the hypergraph is too wide. It must be connected. */
export function rankByElimination(graph: Hypergraph, bounds: Bounds, context: Context): boolean {
  const found = calibrated(graph, context);
  if (!found) return false;
  const { tree, filed } = found;
  const { bags, tables } = tree;
  const entries = tables.reduce((sum, { length }) => sum + length, 0);
  const evidenceOf = extender(graph, context, entries > FEW_ENTRIES ? tree : undefined);
  bounds.offer(chosenIn(tree.best()));
  for (const { home, mask } of filed) {
    context.poll(tables[home].length);
    tables[home].forEach((weight, state) => {
      const hit = state & mask;
      if (hit === 0 || (hit & (hit - 1)) !== 0) return;
      const v = bags[home][31 - Math.clz32(hit)];
      if (weight < bounds.upper[v]) bounds.offerFor(v, weight, evidenceOf(home, state));
    });
  }
  bounds.settleAll();
  return true;
}
