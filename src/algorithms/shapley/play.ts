/** One coalition, which grows a vertex at a time. Starting over takes no longer than the growing did. */
import { IntList } from "../../base/collections/int-list.js";
import { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Gate, Terms } from "./game.js";

export interface Play {
  /** The steps taken so far, in all coalitions. */
  work: number;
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

export class GatePlay implements Play {
  work = 0;
  /** Each gate is an edge over the vertices and, after them, the nodes. */
  private readonly graph: Hypergraph;
  private readonly heads: Int32Array;
  /** By gate: how many of its needs are met. */
  private readonly met: Int32Array;
  private readonly holds: Uint8Array;
  private readonly trail = new IntList();
  /** The length of the trail for the empty coalition. */
  private readonly given: number;

  constructor(
    private readonly n: number,
    gates: Gate[],
  ) {
    const size = n + gates.reduce((most, { head }) => Math.max(most, head), 0) + 1;
    const needs = gates.map(({ nodes, vertices }) => [...vertices, ...nodes.map((node) => n + node)]);
    this.graph = Hypergraph.of(new Int32Array(size), needs);
    this.heads = Int32Array.from(gates, ({ head }) => n + head);
    this.met = new Int32Array(gates.length);
    this.holds = new Uint8Array(size);
    for (const [g, head] of this.heads.entries()) if (needs[g].length === 0 && !this.holds[head]) this.add(head);
    this.given = this.trail.length;
  }

  reset(): void {
    const { trail, met } = this;
    const { first, incident } = this.graph;
    while (trail.length > this.given) {
      const v = trail.data[--trail.length];
      this.holds[v] = 0;
      for (let at = first[v]; at < first[v + 1]; at++) met[incident[at]]--;
    }
  }

  add(vertex: number): boolean {
    const { trail, met, holds, heads } = this;
    const { first, incident, start } = this.graph;
    holds[vertex] = 1;
    trail.push(vertex);
    for (let next = trail.length - 1; next < trail.length; next++) {
      const v = trail.data[next];
      this.work += 2 * (first[v + 1] - first[v]) + 3;
      for (let at = first[v]; at < first[v + 1]; at++) {
        const g = incident[at];
        if (++met[g] < start[g + 1] - start[g] || holds[heads[g]]) continue;
        holds[heads[g]] = 1;
        trail.push(heads[g]);
      }
    }
    return this.hasWon;
  }

  get hasWon(): boolean {
    return this.holds[this.n] === 1;
  }
}
