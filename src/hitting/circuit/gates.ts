/** A monotone circuit, which may have cycles. Its conflicts are the minimal sets of vertices that derive the goal. */
import { groupBy } from "../../base/collections/group-by.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { marked } from "../hypergraph.js";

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

export class Gates {
  readonly nodes: number;
  /** Indexed by a need plus the number of nodes. */
  private readonly users: number[][];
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
    const nodes = (this.nodes = list.reduce((most, { head, needs }) => Math.max(most, head, ~needs[0]), GOAL) + 1);
    this.users = Array.from({ length: nodes + n }, () => []);
    this.missing = new Int32Array(list.map(({ needs }) => needs.length));
    this.reasons = new Int32Array(nodes).fill(-1);
    list.forEach(({ needs }, g) => {
      context.poll(needs.length);
      for (const need of needs) this.users[need + nodes].push(g);
      if (needs.length === 0) this.fire(g);
    });
    this.add([]);
    this.base = this.trail.length;
  }

  /** The numbers of the gates with this need. */
  usersOf(need: number): readonly number[] {
    return this.users[need + this.nodes];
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
    for (const v of vertices) trail.push(v);
    let work = 1;
    while (this.counted < trail.length) {
      const users = this.usersOf(trail[this.counted++]);
      work += users.length + 1;
      for (const g of users) if (--missing[g] === 0) this.fire(g);
    }
    this.context.poll(2 * work);
    return this.reasons[GOAL] >= 0;
  }

  private rewind(length: number): void {
    const { trail, missing } = this;
    for (; this.counted > length; this.counted--) {
      const need = trail.pop()!;
      for (const g of this.usersOf(need)) missing[g]++;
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
      for (const g of this.usersOf(need))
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
