import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import type { CoveringProgram } from "../../../solvers/channel.js";
import { eliminationRounds } from "../../branch/order.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";
import { growClique } from "./greedy.js";

/** The hitting sets lighter than `below`, as a solver takes them. A clique of pairs becomes one stronger row. */
export function integerProgram(graph: Hypergraph, below: number, context: Context): CoveringProgram {
  const program: CoveringProgram = { costs: graph.weights, starts: [0], columns: [], demands: [], below };
  const covered = new Uint8Array(graph.m);
  const adjacent = new Int32Array(graph.n);
  for (let e = 0; e < graph.m; e++) {
    if (covered[e]) continue;
    let row = graph.edge(e);
    const isPair = row.length === 2;
    if (isPair) {
      row = growClique(graph, row[0], adjacent, () => true, row[1]);
      const members = new Set(row);
      for (const v of row) {
        context.poll(5 * graph.degree(v));
        for (const f of graph.edgesAt(v)) if (graph.size(f) === 2 && members.has(graph.otherEnd(f, v))) covered[f] = 1;
      }
    }
    program.starts.push(program.columns.push(...new Set(row)));
    program.demands.push(isPair ? new Set(row).size - 1 : 1);
  }
  return program;
}

/** Cores stay small when the tree-like outskirts of a hypergraph are settled before its middle. */
export function stagesOf(graph: Hypergraph, context: Context): number[] {
  const rounds = eliminationRounds([...graph.edges()], context.budget());
  return range(graph.n).map((v) => Math.min(rounds.get(v) ?? 0, graph.n));
}
