/** One coalition, which grows a vertex at a time. Starting over takes no longer than the growing did. */
import { IntList } from "../../base/collections/int-list.js";
import { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Literal } from "../circuit/circuit.js";
import { Evaluation } from "../circuit/evaluation.js";
import { asCircuit, GOAL, type HornRule } from "../circuit/horn.js";
import type { Terms } from "./game.js";

export interface Play {
  /** The steps taken so far, in all coalitions. */
  readonly work: number;
  reset(): void;
  /** Whether the coalition wins with v. Pre: it has not won yet, and v is absent. */
  add(v: number): boolean;
}

/** A play that knows at every moment which absent vertices are *decisive*: the coalition would win with any of them. */
export class TermPlay implements Play {
  work = 0;
  /** In the order in which they became so. */
  readonly decisive = new IntList();
  readonly isDecisive: Uint8Array;
  /** A group is an edge here too, after the real ones. */
  readonly graph: Hypergraph;
  /** By edge: its present vertices, and the others combined by xor. */
  private readonly present: Int32Array;
  private readonly others: Int32Array;
  private readonly added = new IntList();
  /** How many vertices win by themselves. */
  private readonly alone: number;

  constructor(
    members: Int32Array,
    private readonly terms: Terms,
  ) {
    const { edges, groups } = terms;
    this.graph = Hypergraph.of(members, [...edges, ...groups.map((group) => group.flat())]);
    this.isDecisive = new Uint8Array(members.length);
    this.present = new Int32Array(this.graph.m);
    this.others = Int32Array.from(edges, (edge) => edge.reduce((all, v) => all ^ v));
    for (const edge of edges) if (edge.length === 1) this.mark(edge[0]);
    this.alone = this.decisive.length;
  }

  private mark(v: number): void {
    if (this.isDecisive[v]) return;
    this.isDecisive[v] = 1;
    this.decisive.push(v);
  }

  reset(): void {
    const { added, decisive, present, others } = this;
    const { first, incident } = this.graph;
    while (added.length > 0) {
      const v = added.data[--added.length];
      for (let at = first[v]; at < first[v + 1]; at++) {
        const e = incident[at];
        present[e] = 0;
        if (e < others.length) others[e] ^= v;
      }
    }
    this.work += 2 * decisive.length + 10;
    while (decisive.length > this.alone) this.isDecisive[decisive.data[--decisive.length]] = 0;
  }

  add(v: number): boolean {
    if (this.isDecisive[v]) return true;
    const { present, others } = this;
    const { first, incident, start } = this.graph;
    this.added.push(v);
    this.work += first[v + 1] - first[v] + 3;
    for (let at = first[v]; at < first[v + 1]; at++) {
      const e = incident[at];
      const count = ++present[e];
      if (e < others.length) {
        others[e] ^= v;
        if (count === start[e + 1] - start[e] - 1) this.mark(others[e]);
      } else if (count === 1) {
        this.work += start[e + 1] - start[e];
        for (const side of this.terms.groups[e - others.length])
          if (!side.includes(v)) for (const u of side) this.mark(u);
      }
    }
    return false;
  }
}

export class RulePlay implements Play {
  private readonly evaluation: Evaluation;
  private readonly goal: Literal;

  constructor(n: number, rules: HornRule[]) {
    const { circuit, nodes } = asCircuit(n, rules);
    [this.evaluation, this.goal] = [new Evaluation(circuit), nodes[GOAL]];
  }

  get work(): number {
    return this.evaluation.work;
  }

  reset(): void {
    this.evaluation.reset();
  }

  add(v: number): boolean {
    this.evaluation.set(v, true);
    return this.evaluation.holds(this.goal);
  }
}
