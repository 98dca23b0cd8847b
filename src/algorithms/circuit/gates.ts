/** A monotone circuit, which may have cycles. Its conflicts are the minimal sets of vertices that derive the goal. */
import { groupBy } from "../../base/collections/group-by.js";
import { IntList, range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { marked } from "../hypergraph/hypergraph.js";

/** A node holds if all that one of its gates needs does. A need is a vertex or, written `~node`, another node. */
export interface Gate {
  head: number;
  /** Ascending, so the nodes come first. */
  needs: number[];
}

export const GOAL = 0;

export const isNode = (need: number): boolean => need < 0;
export const isVertex = (need: number): boolean => need >= 0;

export function gatesByHead(gates: readonly Gate[]): Map<number, Gate[]> {
  return groupBy(gates, ({ head }) => head);
}

/** Pre: both ascend. */
export function isSubset(small: readonly number[], large: readonly number[]): boolean {
  let at = 0;
  for (let other = 0; other < large.length && at < small.length && large[other] <= small[at]; other++)
    if (large[other] === small[at]) at++;
  return at === small.length;
}

/** One more than the highest node that the gates mention. */
export function nodeCount(gates: readonly Gate[]): number {
  let highest = GOAL;
  for (const { head, needs } of gates) highest = Math.max(highest, head, needs.length > 0 ? ~needs[0] : GOAL);
  return highest + 1;
}

/** The same gates, with their nodes and their vertices each numbered from 0 in the old order. */
export function compact(gates: readonly Gate[]): { list: Gate[]; vertices: number[] } {
  const all = new IntList(4 * gates.length + 1);
  all.push(~GOAL);
  for (const { head, needs } of gates) {
    all.push(~head);
    for (let at = 0; at < needs.length; at++) all.push(needs[at]);
  }
  const used = all
    .view()
    .sort()
    .filter((need, at, sorted) => at === 0 || need !== sorted[at - 1]);
  const nodes = used.indexOf(~GOAL) + 1;
  const local = (need: number): number => {
    let low = 0;
    for (let high = used.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (used[middle] < need) low = middle + 1;
      else high = middle;
    }
    return low - nodes;
  };
  const list = gates.map(({ head, needs }) => ({ head: ~local(~head), needs: needs.map(local) }));
  return { list, vertices: Array.from(used.subarray(nodes)) };
}

/** For each need, the numbers of the gates that have it: `gates[first[nodes + need] .. first[nodes + need + 1]]`. */
export class Users {
  readonly nodes: number;
  readonly first: Int32Array;
  readonly gates: Int32Array;

  /** The vertices are 0 .. n-1. */
  constructor(n: number, list: readonly Gate[]) {
    const nodes = (this.nodes = nodeCount(list));
    const first = (this.first = new Int32Array(nodes + n + 1));
    for (const { needs } of list) for (let at = 0; at < needs.length; at++) first[nodes + needs[at]]++;
    for (let key = 1; key < first.length; key++) first[key] += first[key - 1];
    const gates = (this.gates = new Int32Array(first[nodes + n]));
    for (let g = list.length - 1; g >= 0; g--) {
      const { needs } = list[g];
      for (let at = 0; at < needs.length; at++) gates[--first[nodes + needs[at]]] = g;
    }
  }

  count(need: number): number {
    return this.first[this.nodes + need + 1] - this.first[this.nodes + need];
  }

  of(need: number): Int32Array {
    return this.gates.subarray(this.first[this.nodes + need], this.first[this.nodes + need + 1]);
  }
}

export class Gates {
  readonly nodes: number;
  readonly users: Users;
  /** By gate, how many of its needs do not hold. */
  private readonly missing: Int32Array;
  /** By node, the gate that derived it, or -1. */
  private readonly reasons: Int32Array;
  /** The needs that hold, in the order in which they came to. The first `counted` are taken off `missing`. */
  private readonly trail: number[] = [];
  private counted = 0;
  /** The length of the trail when no vertex is present. */
  private readonly base: number;

  /** The vertices are 0 .. n-1. */
  constructor(
    readonly n: number,
    readonly list: readonly Gate[],
    private readonly context: Context,
  ) {
    context.poll(10 * list.length);
    this.users = new Users(n, list);
    this.nodes = this.users.nodes;
    this.missing = new Int32Array(list.length);
    this.reasons = new Int32Array(this.nodes).fill(-1);
    for (let g = 0; g < list.length; g++) if ((this.missing[g] = list[g].needs.length) === 0) this.fire(g);
    this.add([]);
    this.base = this.trail.length;
  }

  private fire(g: number): void {
    const { head } = this.list[g];
    if (this.reasons[head] >= 0) return;
    this.reasons[head] = g;
    this.trail.push(~head);
  }

  /** Makes absent vertices present, and tells whether the goal then holds. */
  private add(vertices: readonly number[]): boolean {
    const { trail, missing } = this;
    const { nodes, first, gates } = this.users;
    for (const v of vertices) trail.push(v);
    let work = 1;
    while (this.counted < trail.length) {
      const key = nodes + trail[this.counted++];
      work += first[key + 1] - first[key] + 1;
      for (let at = first[key]; at < first[key + 1]; at++) if (--missing[gates[at]] === 0) this.fire(gates[at]);
    }
    this.context.poll(2 * work);
    return this.reasons[GOAL] >= 0;
  }

  private rewind(length: number): void {
    const { trail, missing } = this;
    const { nodes, first, gates } = this.users;
    for (; this.counted > length; this.counted--) {
      const need = trail.pop()!;
      for (let at = first[nodes + need]; at < first[nodes + need + 1]; at++) missing[gates[at]]++;
      if (isNode(need)) this.reasons[~need] = -1;
    }
  }

  /** Whether the goal holds with just these vertices present. */
  derives(vertices: readonly number[]): boolean {
    this.rewind(this.base);
    return this.add(vertices);
  }

  /** The vertices that the goal rests on, if each node rests on the gate that `gateOf` gives, or on nothing at -1. */
  private leaves(gateOf: (node: number) => number): number[] {
    const found = new Set([~GOAL]);
    for (const need of found) {
      const g = isNode(need) ? gateOf(~need) : -1;
      if (g >= 0) for (const next of this.list[g].needs) found.add(next);
    }
    this.context.poll(10 * found.size);
    return [...found].filter(isVertex);
  }

  /** A minimal conflict that avoids `removed`, if the goal survives. */
  readonly conflictAvoiding = (removed: readonly number[]): number[] | undefined => {
    const gone = marked(this.n, removed);
    if (!this.derives(range(this.n).filter((v) => !gone[v]))) return undefined;
    let conflict = this.leaves((node) => this.reasons[node]);
    // What the goal rests on through nodes with one firing gate is needed, which spares most tests or all.
    this.derives(conflict);
    const hasChoice = new Set<number>();
    for (const need of this.trail)
      for (const g of this.users.of(need))
        if (this.missing[g] === 0 && this.reasons[this.list[g].head] !== g) hasChoice.add(this.list[g].head);
    const needed = new Set(this.leaves((node) => (hasChoice.has(node) ? -1 : this.reasons[node])));
    for (const v of conflict.filter((own) => !needed.has(own))) {
      const rest = conflict.filter((other) => other !== v);
      if (this.derives(rest)) conflict = rest;
    }
    return conflict;
  };

  /** The minimal repair that keeps `kept`, if there is one, and then keeps what it can of all vertices in this order. */
  repairKeeping(kept: readonly number[], order: readonly number[]): number[] | undefined {
    if (this.derives(kept)) return undefined;
    const isKept = marked(this.n, kept);
    return order.filter((v) => {
      const { length } = this.trail;
      const isDeleted = !isKept[v] && this.add([v]);
      if (isDeleted) this.rewind(length);
      return isDeleted;
    });
  }

  /** For each gate, gives the vertices of a short way to the goal that leads through it. */
  waysThrough(): (g: number) => number[] {
    const { list } = this;
    this.derives(range(this.n));
    const reasons = this.reasons.slice();
    const definitions = groupBy(list.keys(), (g) => list[g].head);
    /** By node, the gate that uses it on a shortest way to the goal. */
    const onward = new Map([[GOAL, -1]]);
    for (const [node] of onward)
      for (const g of definitions.get(node) ?? [])
        for (const need of list[g].needs) if (isNode(need) && !onward.has(~need)) onward.set(~need, g);
    return (start) => {
      const chosen = new Map<number, number>();
      for (let g = start; g >= 0; g = onward.get(list[g].head) ?? -1) chosen.set(list[g].head, g);
      return this.leaves((node) => chosen.get(node) ?? reasons[node]);
    };
  }
}
