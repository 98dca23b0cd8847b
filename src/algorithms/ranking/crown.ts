/**
 * Crown reduction (Chor, Fellows and Juedes 2004), which we extend to weighted hypergraphs and repair incrementally. So
 * a lightest hitting set that keeps a few vertices costs only as much as keeping them unsettles.
 *
 * Start from a lightest hitting set. Some of its vertices are IN and some of the others OUT, such that
 *   - every edge with an OUT vertex is hit by an IN or a FORCED one, and
 *   - each IN vertex has its whole weight paid for by dual values on edges whose other vertices are OUT or KEPT,
 *     and no OUT vertex bears more than its own weight.
 * By duality, any hitting set spends at least the weight of IN on IN and OUT together, and IN hits whatever
 * those do. So some lightest one agrees with both, and only the FREE vertices are left to search.
 */
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { components } from "../hypergraph/components.js";
import { Hypergraph, marked } from "../hypergraph/hypergraph.js";

/** The first two hit their edges, and the last two can bear a dual value. */
const [IN, FORCED, FREE, OUT, KEPT] = [0, 1, 2, 3, 4];
/** A rule of thumb: the steps that restoring the crown may take, for each edge that it may unsettle. */
const WORK_PER_EDGE = 8;

/** What is left to search. A hitting set of `graph`, which stands for `vertices`, completes it. */
export interface Unsettled {
  graph: Hypergraph;
  vertices: number[];
  /** To be added to the base set, and to be taken from it, before that. */
  added: number[];
  removed: number[];
}

export class Crown {
  /** The edges of the largest component that is free from the start. */
  readonly largestCore: number;
  private readonly inBase: Uint8Array;
  private readonly state: Uint8Array;
  private readonly dual: Int32Array;
  /** The sum of the dual values at each vertex. */
  private readonly load: Float64Array;
  private readonly coreOf: (number[] | undefined)[];
  /** Pairs (vertex, earlier state) and (edge, change of dual value), since the start. */
  private readonly changed: number[] = [];
  private readonly charged: number[] = [];
  private readonly unpaid: number[] = [];
  private readonly seen: Int32Array;
  private readonly via: Int32Array;
  private clock = 0;
  private work = 0;

  /** Pre: `base` is a lightest hitting set. */
  constructor(
    private readonly graph: Hypergraph,
    base: readonly number[],
    private readonly context: Context,
  ) {
    const { n, m } = graph;
    this.inBase = marked(n, base);
    this.state = this.inBase.map((isIn) => (isIn ? IN : OUT));
    [this.dual, this.seen, this.via] = [m, n, n].map((size) => new Int32Array(size));
    this.load = new Float64Array(n);
    for (const v of base.toSorted((a, b) => graph.degree(b) - graph.degree(a))) this.unpaid.push(v);
    this.payAll(Infinity);
    this.changed.length = this.charged.length = 0;
    const cores = components(graph, { edgeGone: new Uint8Array(m).map((_, e) => Number(this.isHit(e))) });
    this.coreOf = new Array<number[] | undefined>(n).fill(undefined);
    for (const { vertices } of cores) for (const v of vertices) this.coreOf[v] = vertices;
    this.largestCore = cores.reduce((most, core) => Math.max(most, core.graph.m), 0);
  }

  /** Pre: no edge lies within `keep`. Undefined if that would unsettle more than about `edges` edges. */
  keeping(keep: readonly number[], edges: number): Unsettled | undefined {
    const { graph, state, changed, charged } = this;
    this.work = 0;
    try {
      for (const v of keep) this.become(v, KEPT);
      for (const v of keep) for (const e of graph.edgesAt(v)) this.forceLast(e);
      for (const v of keep) this.freeAround(v);
      return this.payAll(WORK_PER_EDGE * edges) ? this.remainder(edges) : undefined;
    } finally {
      for (let at = charged.length - 2; at >= 0; at -= 2) this.shift(charged[at], -charged[at + 1]);
      for (let at = changed.length - 2; at >= 0; at -= 2) state[changed[at]] = changed[at + 1];
      changed.length = charged.length = this.unpaid.length = 0;
    }
  }

  private spend(v: number): void {
    this.work += this.graph.degree(v);
    this.context.poll(this.graph.degree(v));
  }

  private isHit(e: number): boolean {
    const { start, pins } = this.graph;
    for (let p = start[e]; p < start[e + 1]; p++) if (this.state[pins[p]] <= FORCED) return true;
    return false;
  }

  private shift(e: number, amount: number): void {
    const { start, pins } = this.graph;
    this.dual[e] += amount;
    for (let p = start[e]; p < start[e + 1]; p++) this.load[pins[p]] += amount;
  }

  private charge(e: number, amount: number): void {
    this.shift(e, amount);
    this.charged.push(e, amount);
  }

  /** Takes back the dual values that relied on the vertex's earlier state. */
  private become(v: number, state: number): void {
    const { start, pins, first, incident } = this.graph;
    this.changed.push(v, this.state[v]);
    this.state[v] = state;
    for (let i = first[v]; this.load[v] > 0; i++) {
      const e = incident[i];
      if (this.dual[e] === 0) continue;
      this.charge(e, -this.dual[e]);
      for (let p = start[e]; p < start[e + 1]; p++) if (this.state[pins[p]] === IN) this.unpaid.push(pins[p]);
    }
  }

  /** Forces the edge's one vertex that is not kept, if there is only one. */
  private forceLast(e: number): void {
    const { start, pins } = this.graph;
    let last = -1;
    for (let p = start[e]; p < start[e + 1]; p++) {
      if (this.state[pins[p]] === KEPT) continue;
      if (last >= 0) return;
      last = pins[p];
    }
    if (this.state[last] !== FORCED) this.become(last, FORCED);
  }

  /** Restores the first invariant once v no longer hits its edges. */
  private freeAround(v: number): void {
    const { start, pins, first, incident } = this.graph;
    this.spend(v);
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      if (this.isHit(e)) continue;
      for (let p = start[e]; p < start[e + 1]; p++) if (this.state[pins[p]] === OUT) this.become(pins[p], FREE);
    }
  }

  /** Restores the second invariant, by freeing what cannot be paid for. False if that takes too much work. */
  private payAll(work: number): boolean {
    for (let v; (v = this.unpaid.pop()) !== undefined;) {
      if (this.work > work) return false;
      if (this.state[v] !== IN) continue;
      this.payDirectly(v);
      while (this.state[v] === IN && this.load[v] < this.graph.weights[v]) {
        const stuck = this.payByExchange(v);
        for (const u of stuck) this.become(u, FREE);
        for (const u of stuck) this.freeAround(u);
      }
    }
    return true;
  }

  private spare(v: number): number {
    return this.state[v] === KEPT ? Infinity : this.state[v] === OUT ? this.graph.weights[v] - this.load[v] : 0;
  }

  private payDirectly(v: number): void {
    const { start, pins, first, incident, weights } = this.graph;
    this.spend(v);
    for (let i = first[v]; i < first[v + 1] && this.load[v] < weights[v]; i++) {
      const e = incident[i];
      let amount = weights[v] - this.load[v];
      for (let p = start[e]; p < start[e + 1]; p++) if (pins[p] !== v) amount = Math.min(amount, this.spare(pins[p]));
      if (amount > 0) this.charge(e, amount);
    }
  }

  /**
   * Pays some of v's weight along an augmenting path of edges of two vertices. If there is none, it returns the IN
   * vertices that compete with v for too little.
   */
  private payByExchange(v: number): number[] {
    const { graph, state, seen, via, dual } = this;
    const { first, incident } = graph;
    const mark = (seen[v] = ++this.clock);
    const queue = [v];
    for (const from of queue) {
      const isIn = state[from] === IN;
      this.spend(from);
      for (let i = first[from]; i < first[from + 1]; i++) {
        const e = incident[i];
        if (graph.size(e) !== 2 || (!isIn && dual[e] === 0)) continue;
        const to = graph.otherEnd(e, from);
        if (seen[to] === mark || (isIn && state[to] < OUT)) continue;
        seen[to] = mark;
        via[to] = e;
        if (this.spare(to) > 0) return this.augment(v, to);
        queue.push(to);
      }
    }
    return queue.filter((u) => state[u] === IN);
  }

  private augment(v: number, end: number): [] {
    const { graph, via } = this;
    const path: number[] = [];
    for (let at = end; at !== v; at = graph.otherEnd(via[at], at)) path.push(via[at]);
    const most = Math.min(this.spare(end), graph.weights[v] - this.load[v]);
    const amount = path.reduce((least, e, step) => (step % 2 ? Math.min(least, this.dual[e]) : least), most);
    path.forEach((e, step) => this.charge(e, step % 2 ? -amount : amount));
    return [];
  }

  /** The free components that differ from the start. */
  private remainder(mostEdges: number): Unsettled | undefined {
    const { graph, state, seen, via: local, changed, inBase } = this;
    const { start, pins, first, incident } = graph;
    const mark = ++this.clock;
    const touched: number[] = [];
    const touch = (v: number): void => {
      if (seen[v] === mark) return;
      for (const u of this.coreOf[v] ?? [v]) {
        seen[u] = mark;
        touched.push(u);
      }
    };
    for (let at = 0; at < changed.length; at += 2) touch(changed[at]);
    const edges: number[] = [];
    for (const v of touched) {
      if (state[v] === FORCED) continue;
      this.spend(v);
      for (let i = first[v]; i < first[v + 1]; i++) {
        const e = incident[i];
        if (this.isHit(e)) continue;
        let p = start[e];
        while (state[pins[p]] !== FREE) p++;
        if (pins[p] === v && edges.push(e) > mostEdges) return undefined;
        for (; p < start[e + 1]; p++) touch(pins[p]);
      }
    }
    // In their original order, equal components look equal to the optimiser's memory.
    const vertices = touched.filter((v) => state[v] === FREE).sort(ascending);
    vertices.forEach((v, at) => (local[v] = at));
    const [starts, members]: number[][] = [[0], []];
    for (const e of Int32Array.from(edges).sort()) {
      for (let p = start[e]; p < start[e + 1]; p++) if (state[pins[p]] === FREE) members.push(local[pins[p]]);
      starts.push(members.length);
    }
    const weights = new Int32Array(vertices.map((v) => graph.weights[v]));
    return {
      graph: new Hypergraph(weights, new Int32Array(starts), new Int32Array(members)),
      vertices,
      added: touched.filter((v) => state[v] === FORCED && !inBase[v]),
      removed: touched.filter((v) => state[v] !== FORCED && inBase[v]),
    };
  }
}
