/**
 * Lists minimal hitting sets by backtracking, in memory that does not grow with their number. The method is ours, and
 * nearest to DPLL on supported models. Each vertex is kept or deleted. Every edge needs a deleted vertex, and every
 * deleted vertex a support: an edge in which it is the only one. Both rules are propagated, and nothing recurses.
 */
import { Budget } from "../../../base/budget.js";
import type { Context } from "../../../base/context.js";
import { marked, type Hypergraph } from "../../hypergraph/hypergraph.js";

const KEPT = 1;
const DELETED = 2;

/** What a repair must do: delete something of each set in `hit`, and nothing of `keep`. */
export interface Demands {
  hit?: number[][];
  keep?: readonly number[];
}

/** `n` is the number of vertices. */
export function meets(repair: number[], { hit = [], keep = [] }: Demands, n: number): boolean {
  const deleted = marked(n, repair);
  return hit.every((set) => set.some((v) => deleted[v])) && !keep.some((v) => deleted[v]);
}

export interface SearchOptions extends Demands {
  /** By pin: 0 if the edge may not support that vertex. */
  maySupport?: Uint8Array;
  /** Vertices are kept in this order of preference. */
  order?: ArrayLike<number>;
  /** Stop as soon as the demands are certain to extend to a repair. Not valid with `maySupport` or `below`. */
  decideOnly?: boolean;
}

export class RepairSearch {
  /** The current set, in the order found. */
  readonly deleted: number[] = [];
  /** Only lighter sets are listed. It may be lowered between calls. */
  below = Infinity;
  /** Whether `below` has hidden anything. */
  wasCut = false;
  /** In steps. Past its end, `next` gives up and returns false. */
  budget = new Budget();
  weight = 0;

  private readonly graph: Hypergraph;
  private readonly conflicts: number;
  private readonly maySupport: Uint8Array;
  private readonly state: Uint8Array;
  /** By edge: its deleted vertices, their pins combined by xor, and its vertices that are not kept. */
  private readonly hits: Int32Array;
  private readonly hitPin: Int32Array;
  private readonly unkept: Int32Array;
  /** By vertex: the edges that can still support it. */
  private readonly supports: Int32Array;
  /** Parallel to `incident`. */
  private readonly pinAt: Int32Array;
  private readonly trail: number[] = [];
  /** Four numbers for each open decision: the trail's length before it, and the three cursors. */
  private readonly decisions: number[] = [];
  /** 4 * vertex + state. State 0 asks to secure the vertex's last support. */
  private readonly pending: number[] = [];
  private secured = 0;
  private demanded: number;
  private visited = 0;
  private started = false;

  constructor(
    conflicts: Hypergraph,
    private readonly options: SearchOptions,
    private readonly context: Context,
  ) {
    const graph = (this.graph = conflicts.plus(options.hit ?? []));
    const { n, m, start, pins } = graph;
    this.demanded = this.conflicts = conflicts.m;
    this.maySupport = new Uint8Array(pins.length).fill(1, 0, conflicts.pins.length);
    this.maySupport.set(options.maySupport ?? []);
    this.state = new Uint8Array(n);
    [this.hits, this.hitPin, this.unkept] = [new Int32Array(m), new Int32Array(m), new Int32Array(m)];
    this.supports = new Int32Array(n);
    this.pinAt = new Int32Array(pins.length);
    const cursor = graph.first.slice();
    for (let p = 0; p < pins.length; p++) {
      this.pinAt[cursor[pins[p]]++] = p;
      this.supports[pins[p]] += this.maySupport[p];
    }
    for (let e = 0; e < m; e++) {
      if ((this.unkept[e] = graph.size(e)) === 1) this.pending.push(4 * pins[start[e]] + DELETED);
      else if (this.unkept[e] === 0) this.started = true;
    }
    for (let v = 0; v < n; v++) if (this.supports[v] === 0) this.pending.push(4 * v + KEPT);
    for (const v of options.keep ?? []) this.pending.push(4 * v + KEPT);
    context.poll(pins.length);
  }

  /** Moves to the next set. */
  next(): boolean {
    let consistent = !this.started && this.propagate();
    this.started = true;
    while (this.budget.spend(1)) {
      this.context.poll(20);
      if (consistent) {
        const choice = this.choose();
        if (choice < 0) return true;
        this.decisions.push(this.trail.length, this.secured, this.demanded, this.visited);
        this.pending.push(choice);
      } else if (!this.backtrack()) return false;
      consistent = this.propagate();
    }
    return false;
  }

  /** Undoes the last open decision, and queues its opposite. */
  private backtrack(): boolean {
    const { decisions, trail } = this;
    if (decisions.length === 0) return false;
    this.visited = decisions.pop()!;
    this.demanded = decisions.pop()!;
    this.secured = decisions.pop()!;
    const length = decisions.pop()!;
    const opposite = 4 * trail[length] + (KEPT + DELETED - this.state[trail[length]]);
    while (trail.length > length) this.unassign(trail.pop()!);
    this.pending.length = 0;
    this.pending.push(opposite);
    return true;
  }

  /** Obligations come first, so that a dead end shows soon after the decision that led into it. */
  private choose(): number {
    const { graph, state, deleted, hits, unkept } = this;
    for (; this.secured < deleted.length; this.secured++) {
      const e = this.bestSupport(deleted[this.secured]);
      if (unkept[e] > 1) return 4 * this.undecidedIn(e) + KEPT;
    }
    for (; this.demanded < graph.m; this.demanded++)
      if (hits[this.demanded] === 0) return 4 * this.undecidedIn(this.demanded) + DELETED;
    const { order, decideOnly } = this.options;
    for (; this.visited < graph.n && !decideOnly; this.visited++) {
      const v = order ? order[this.visited] : this.visited;
      if (state[v] === 0) return 4 * v + KEPT;
    }
    return -1;
  }

  /** Among the edges that can support the deleted vertex v, the one with the fewest undecided vertices. */
  private bestSupport(v: number): number {
    const { first, incident } = this.graph;
    const { hits, unkept, maySupport, pinAt } = this;
    let best = -1;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      if (hits[e] !== 1 || !maySupport[pinAt[i]] || (best >= 0 && unkept[e] >= unkept[best])) continue;
      if (unkept[(best = e)] === 1) break;
    }
    return best;
  }

  private undecidedIn(e: number): number {
    const { start, pins } = this.graph;
    let p = start[e];
    while (this.state[pins[p]] !== 0) p++;
    return pins[p];
  }

  private propagate(): boolean {
    const { pending, state } = this;
    const { start, pins } = this.graph;
    while (pending.length > 0) {
      const entry = pending.pop()!;
      const v = entry >> 2;
      const wanted = entry & 3;
      if (wanted === 0) {
        const e = this.bestSupport(v);
        if (e < 0) return false;
        for (let p = start[e]; p < start[e + 1]; p++) if (state[pins[p]] === 0) pending.push(4 * pins[p] + KEPT);
      } else if (state[v] === 0) {
        state[v] = wanted;
        this.trail.push(v);
        if (!(wanted === KEPT ? this.keep(v) : this.delete(v))) return false;
      } else if (state[v] !== wanted) return false;
    }
    if (this.below === Infinity || this.weight + this.stillNeeded() < this.below) return true;
    this.wasCut = true;
    return false;
  }

  /** A lower bound on what hitting the remaining edges will cost. */
  private stillNeeded(): number {
    const { start, pins, weights } = this.graph;
    const left = weights.slice();
    let bound = 0;
    this.context.poll(this.conflicts);
    this.budget.spend(this.conflicts / 200);
    for (let e = 0; e < this.conflicts && this.weight + bound < this.below; e++) {
      if (this.hits[e] > 0) continue;
      let least = Infinity;
      for (let p = start[e]; p < start[e + 1]; p++)
        if (this.state[pins[p]] === 0) least = Math.min(least, left[pins[p]]);
      for (let p = start[e]; p < start[e + 1]; p++) left[pins[p]] -= least;
      bound += least;
    }
    return bound;
  }

  // `keep` and `delete` update every counter even after they meet a dead end, so that `unassign` can mirror them.
  private keep(v: number): boolean {
    const { start, pins, first, incident } = this.graph;
    const { hits, unkept, state } = this;
    let consistent = true;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      if (--unkept[e] > 1 || hits[e] > 0) continue;
      if (unkept[e] === 0) consistent = false;
      else
        for (let p = start[e]; p < start[e + 1]; p++)
          if (state[pins[p]] === 0) this.pending.push(4 * pins[p] + DELETED);
    }
    return consistent;
  }

  private delete(v: number): boolean {
    const { start, pins, first, incident, weights } = this.graph;
    const { hits, hitPin, supports, maySupport, pinAt, state, pending } = this;
    this.deleted.push(v);
    this.weight += weights[v];
    let consistent = supports[v] > 0;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      const before = hits[e]++;
      if (before === 0) {
        for (let p = start[e]; p < start[e + 1]; p++) {
          if (p !== pinAt[i] && maySupport[p] && --supports[pins[p]] === 0 && state[pins[p]] === 0)
            pending.push(4 * pins[p] + KEPT);
        }
      } else if (before === 1 && maySupport[hitPin[e]]) {
        const left = --supports[pins[hitPin[e]]];
        if (left === 0) consistent = false;
        else if (left === 1) pending.push(4 * pins[hitPin[e]]);
      }
      hitPin[e] ^= pinAt[i];
    }
    if (supports[v] === 1) pending.push(4 * v);
    return consistent;
  }

  private unassign(v: number): void {
    const { start, pins, first, incident, weights } = this.graph;
    const { hits, hitPin, supports, maySupport, pinAt } = this;
    if (this.state[v] === KEPT) for (let i = first[v]; i < first[v + 1]; i++) this.unkept[incident[i]]++;
    else {
      this.deleted.pop();
      this.weight -= weights[v];
      for (let i = first[v]; i < first[v + 1]; i++) {
        const e = incident[i];
        hitPin[e] ^= pinAt[i];
        if (--hits[e] === 1) supports[pins[hitPin[e]]] += maySupport[hitPin[e]];
        else if (hits[e] === 0)
          for (let p = start[e]; p < start[e + 1]; p++) if (p !== pinAt[i]) supports[pins[p]] += maySupport[p];
      }
    }
    this.state[v] = 0;
  }

  *[Symbol.iterator](): Generator<number[]> {
    while (this.next()) yield this.deleted.slice();
  }
}
