/** What one answer of a recursive plan rests on: its ground rules, with the items numbered 0 .. n-1. */
import { ascending } from "../../base/collections/int-list.js";
import { product } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { ArcList, CutModel } from "../../hitting/cut/cut-model.js";
import { SINK, SOURCE } from "../../hitting/cut/flow-network.js";
import { marked } from "../../hitting/hypergraph.js";
import type { Item } from "../../spec/data/database.js";
import type { Lineage } from "./join/witnesses.js";

interface Gate {
  head: number;
  nodes: number[];
  vertices: number[];
}

const GOAL = 0;

/** A gate adds nothing if another derives the same node from its items alone, as on a way back through the start. */
function withoutDetours(gates: Gate[]): Gate[] {
  const keyOf = ({ head, vertices }: Gate): string => `${head} ${vertices.join()}`;
  const direct = new Set(gates.filter(({ nodes }) => nodes.length === 0).map(keyOf));
  return gates.filter((gate) => gate.nodes.length === 0 || !direct.has(keyOf(gate)));
}

export class Circuit {
  readonly items: Item[];
  private readonly gates: Gate[];
  /** By node, the gates that need it. */
  private readonly users: number[][] = [[]];
  /** Each derivation is a path, and each item lies on one step only. */
  private readonly isNetwork: boolean;

  constructor(
    lineage: Lineage,
    goal: number,
    private readonly context: Context,
  ) {
    const gates: Gate[] = [];
    const nodes = new Map([[goal, GOAL]]);
    const local = (node: number): number => nodes.get(node) ?? nodes.set(node, this.users.push([]) - 1).get(node)!;
    for (const [node, head] of nodes) {
      for (const needs of lineage.rulesOf(node)) {
        context.poll(20);
        const gate = {
          head,
          nodes: needs.filter((need) => need < 0).map((need) => local(~need)),
          vertices: needs.filter((need) => need >= 0),
        };
        gates.push(gate);
      }
    }
    this.gates = withoutDetours(gates);
    this.gates.forEach((gate, g) => gate.nodes.forEach((needed) => this.users[needed].push(g)));
    this.items = [...new Set(this.gates.flatMap(({ vertices }) => vertices))].sort(ascending);
    const vertexOf = new Map(this.items.map((item, v) => [item, v]));
    for (const gate of this.gates) gate.vertices = gate.vertices.map((item) => vertexOf.get(item)!);
    const uses = this.gates.reduce((sum, { vertices }) => sum + vertices.length, 0);
    this.isNetwork = this.gates.every((gate) => gate.nodes.length <= 1) && uses === this.items.length;
  }

  /** The vertices of some derivation that avoids the marked ones. */
  private derive(removed: Uint8Array): number[] | undefined {
    const { gates, users } = this;
    this.context.poll(4 * gates.length);
    const missing = gates.map(({ nodes }) => nodes.length);
    const reason = new Array<Gate | undefined>(users.length);
    const derived: number[] = [];
    const fire = (gate: Gate): void => {
      if (reason[gate.head] || gate.vertices.some((v) => removed[v])) return;
      reason[gate.head] = gate;
      derived.push(gate.head);
    };
    for (const gate of gates) if (gate.nodes.length === 0) fire(gate);
    for (let at = 0; at < derived.length && !reason[GOAL]; at++)
      for (const g of users[derived[at]]) if (--missing[g] === 0) fire(gates[g]);
    if (!reason[GOAL]) return undefined;
    const used = new Set([GOAL]);
    for (const node of used) for (const needed of reason[node]!.nodes) used.add(needed);
    return [...new Set([...used].flatMap((node) => reason[node]!.vertices))];
  }

  /** A minimal witness that avoids `removed`, if the answer survives. */
  readonly conflictAvoiding = (removed: readonly number[]): number[] | undefined => {
    const witness = this.derive(marked(this.items.length, removed));
    if (!witness) return undefined;
    // A path with no free step has no shortcut among its own items.
    if (
      this.isNetwork &&
      this.gates.every(({ head, vertices }) => vertices.length > 0 || head === GOAL) &&
      this.gates.filter(({ head }) => head === GOAL).length === 1
    )
      return witness;
    const outside = marked(this.items.length, witness).map((mark) => 1 - mark);
    for (const v of witness) {
      outside[v] = 1;
      if (!this.derive(outside)) outside[v] = 0;
    }
    return witness.filter((v) => !outside[v]);
  };

  /** For reachability and its like, where each item is one step of a path. */
  cutModel(weights: Int32Array): CutModel | undefined {
    if (!this.isNetwork) return undefined;
    const arcs = new ArcList();
    const place = (node: number): number => (node === GOAL ? SINK : 2 * weights.length + 1 + node);
    for (let v = 0; v < weights.length; v++) arcs.add(2 * v + 2, 2 * v + 3);
    for (const { head, nodes, vertices } of this.gates) {
      let from = nodes.length > 0 ? place(nodes[0]) : SOURCE;
      for (const v of vertices) {
        arcs.add(from, 2 * v + 2);
        from = 2 * v + 3;
      }
      arcs.add(from, place(head));
    }
    return new CutModel(arcs, weights, 1, this.context);
  }

  /** All minimal witnesses, unless finding them takes more than `allowance` steps. */
  expand(allowance: number): number[][] | undefined {
    const { gates, users } = this;
    const terms = users.map(() => new Set<number[]>());
    const fresh: [number, number[]][] = [];
    let work = 0;
    const within = (small: number[], large: number[]): boolean => {
      let at = 0;
      for (let other = 0; other < large.length && at < small.length && large[other] <= small[at]; other++)
        if (large[other] === small[at]) at++;
      return at === small.length;
    };
    const add = (node: number, term: number[]): void => {
      work += terms[node].size + 4 * term.length + 10;
      this.context.poll(terms[node].size + term.length + 10);
      for (const known of terms[node]) if (within(known, term)) return;
      for (const known of terms[node]) if (within(term, known)) terms[node].delete(known);
      terms[node].add(term);
      fresh.push([node, term]);
    };
    for (const { head, nodes, vertices } of gates) if (nodes.length === 0) add(head, vertices);
    for (const [node, term] of fresh) {
      for (const { head, nodes, vertices } of terms[node].has(term) ? users[node].map((g) => gates[g]) : []) {
        const choices = nodes.map((needed) => (needed === node ? [term] : [...terms[needed]]));
        for (const union of product(choices.map((options) => () => options))) {
          add(head, [...new Set([...vertices, ...union])].sort(ascending));
          if (work > allowance) return undefined;
        }
      }
    }
    return allowance > 0 ? [...terms[GOAL]] : undefined;
  }
}
