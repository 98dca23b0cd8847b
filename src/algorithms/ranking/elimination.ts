/** Ranks a tree-like hypergraph at once, by min-marginals on a junction tree. A vertex is a variable, 1 if chosen. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { JunctionTree, type PartialAssignment } from "../branch/junction-tree.js";

/** Settles all of `bounds` and returns true, or returns false if the hypergraph is too wide. It must be connected. */
export function rankByElimination(graph: Hypergraph, bounds: Bounds, context: Context): boolean {
  const width = context.shortcuts.eliminationWidth;
  if (graph.rank > width + 1 || graph.m > graph.n * width * 2) return false;
  const tree = JunctionTree.over(new Int32Array(graph.n).fill(2), graph.edges(), width + 1, context);
  if (!tree) return false;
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

  const chosenIn = (assignment: PartialAssignment): number[] => range(graph.n).filter((v) => assignment[v] === 1);
  const extend = (home: number, state: number): number[] => {
    const assignment = tree.undecided();
    bags[home].forEach((v, bit) => (assignment[v] = (state >> bit) & 1));
    return chosenIn(tree.complete(home, assignment));
  };
  bounds.offer(chosenIn(tree.best()));
  for (const { home, mask } of filed) {
    context.poll(tables[home].length);
    tables[home].forEach((weight, state) => {
      const hit = state & mask;
      if (hit === 0 || (hit & (hit - 1)) !== 0) return;
      const v = bags[home][31 - Math.clz32(hit)];
      if (weight < bounds.upper[v]) bounds.offerFor(v, weight, () => extend(home, state));
    });
  }
  bounds.settleAll();
  return true;
}
