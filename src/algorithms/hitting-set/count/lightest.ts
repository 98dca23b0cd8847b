/** Counts the lightest hitting sets, by branching with component caching. Weights are positive, so all are minimal. */
import type { Budget } from "../../../base/budget.js";
import type { Recursion } from "../../branch/trampoline.js";
import { Memo } from "../../branch/memo.js";
import { branchVertex } from "../../branch/order.js";
import { Splitter, type Edge } from "../../branch/splitter.js";
import { Hypergraph, weightOf, type Fixings } from "../../hypergraph/hypergraph.js";

export interface Lightest {
  weight: number;
  count: bigint;
}

/** The lightest hitting set under the fixings, if one weighs less than `below`. */
export type Oracle = (graph: Hypergraph, fixings: Fixings, below: number) => number[] | undefined;

/** On fewer vertices, trying both branches is quicker than asking which is the lighter. */
export const WORTH_ASKING = 24;

export class LightestCounter {
  private readonly splitter: Splitter;
  private readonly memo: Memo<Lightest>;

  /** Through the `oracle`, no branch of a large subproblem is entered in vain. */
  constructor(
    private readonly weights: Int32Array,
    private readonly rounds: Map<number, number>,
    private readonly budget: Budget,
    private readonly oracle: Oracle,
  ) {
    this.splitter = new Splitter(budget);
    this.memo = new Memo(budget);
  }

  /** Pre: no edge lies within `kept`. */
  *count(edges: Edge[], kept: ReadonlySet<number> = new Set()): Recursion<Lightest> {
    this.budget.spend(3 * edges.length);
    const total = { weight: 0, count: 1n };
    for (const piece of this.splitter.split(this.splitter.without(edges, (v) => kept.has(v)))) {
      const { weight, count } =
        piece.length === 1 ? this.ofEdge(piece[0]) : yield this.memo.recall(piece, () => this.branch(piece));
      total.weight += weight;
      total.count *= count;
    }
    return total;
  }

  private ofEdge(edge: Edge): Lightest {
    const weight = edge.reduce((least, v) => Math.min(least, this.weights[v]), Infinity);
    return { weight, count: BigInt(edge.filter((v) => this.weights[v] === weight).length) };
  }

  /** Pre: no edge contains another, so none is a single vertex. */
  private *branch(edges: Edge[]): Recursion<Lightest> {
    const seen = this.splitter.degrees(edges);
    const v = branchVertex(seen, (u) => this.rounds.get(u));
    const { mayTake, mayKeep } = this.sides(edges, seen.vertices, v);
    const none = { weight: Infinity, count: 0n };
    const taking = mayTake ? yield this.count(edges.filter((edge) => !edge.includes(v))) : none;
    const keeping = mayKeep ? yield this.count(edges, new Set([v])) : none;
    const taken = taking.weight + this.weights[v];
    const weight = Math.min(taken, keeping.weight);
    return { weight, count: (taken === weight ? taking.count : 0n) + (keeping.weight === weight ? keeping.count : 0n) };
  }

  private sides(edges: Edge[], vertices: number[], v: number): { mayTake: boolean; mayKeep: boolean } {
    if (vertices.length < WORTH_ASKING) return { mayTake: true, mayKeep: true };
    const local = new Map(vertices.map((u, at) => [u, at]));
    const graph = Hypergraph.of(
      Int32Array.from(vertices, (u) => this.weights[u]),
      edges.map((edge) => edge.map((u) => local.get(u)!)),
    );
    this.budget.spend(20 * graph.pins.length);
    const best = this.oracle(graph, {}, Infinity)!;
    const isTaken = best.includes(local.get(v)!);
    const other = this.oracle(
      graph,
      { [isTaken ? "keep" : "take"]: [local.get(v)!] },
      weightOf(best, graph.weights) + 1,
    );
    return { mayTake: isTaken || Boolean(other), mayKeep: !isTaken || Boolean(other) };
  }
}
