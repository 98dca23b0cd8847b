/** Pareto, global and completion optimality (Staworko, Chomicki and Marcinkowski 2012) under an acyclic priority. */
import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { marked, type Hypergraph } from "../../hypergraph/hypergraph.js";

export type Criterion = "global" | "pareto" | "completion";

export class PriorityOrder {
  /** By pin: 1 if its vertex is preferred to no other in the edge. A Pareto-optimal repair has only such supports. */
  readonly maySupport: Uint8Array;
  /** Each vertex comes after all that are preferred to it. */
  readonly topological: number[];
  private readonly worse: Set<number>[];

  /** `better[v]` lists the vertices preferred to v. */
  constructor(
    private readonly graph: Hypergraph,
    readonly better: number[][],
    private readonly context: Context,
  ) {
    this.worse = better.map(() => new Set());
    better.forEach((others, v) => others.forEach((u) => this.worse[u].add(v)));
    this.maySupport = new Uint8Array(graph.pins.length);
    for (let e = 0; e < graph.m; e++) {
      const edge = graph.edge(e);
      edge.forEach((v, at) => (this.maySupport[graph.start[e] + at] = Number(!edge.some((u) => this.worse[v].has(u)))));
    }
    this.topological = this.replay(new Uint8Array(graph.n));
  }

  /**
   * The vertices that going through them in some order of the priority can reach while producing this repair. A deleted
   * vertex must wait until the rest of one of its edges has been kept. Waiting never hurts, so greed is right.
   */
  private replay(deleted: Uint8Array): number[] {
    const { graph } = this;
    this.context.poll(graph.pins.length);
    const waiting = this.better.map((others, v) => others.length + deleted[v]);
    const unkept = Int32Array.from(range(graph.m), (e) => graph.size(e));
    const blocked = new Uint8Array(graph.n);
    const done = range(graph.n).filter((v) => waiting[v] === 0);
    const release = (v: number): unknown => --waiting[v] === 0 && done.push(v);
    const block = (e: number): void => {
      const last = graph.edge(e).find((v) => deleted[v]);
      if (last === undefined || blocked[last]) return;
      blocked[last] = 1;
      release(last);
    };
    unkept.forEach((size, e) => size === 1 && block(e));
    for (const v of done) {
      this.worse[v].forEach(release);
      if (!deleted[v]) for (const e of graph.edgesAt(v)) if (--unkept[e] === 1) block(e);
    }
    return done;
  }

  /** Deleted vertices that no order of the priority can have dropped. None, if the repair is completion-optimal. */
  unexplained(repair: number[]): number[] {
    const done = marked(this.graph.n, this.replay(marked(this.graph.n, repair)));
    return repair.filter((v) => !done[v] && this.better[v].every((u) => done[u]));
  }

  /** A hitting set that restores one vertex at the cost of only worse ones, if there is one. */
  paretoImprovement(repair: number[]): number[] | undefined {
    const { graph } = this;
    const deleted = marked(graph.n, repair);
    for (const v of repair) {
      const supports = [...graph.edgesAt(v)]
        .map((e) => graph.edge(e, v))
        .filter((others) => others.every((u) => !deleted[u]));
      const sacrifices = supports.map((others) => others.find((u) => this.worse[v].has(u)));
      if (sacrifices.every((u) => u !== undefined))
        return [...new Set([...repair.filter((u) => u !== v), ...sacrifices])];
    }
    return undefined;
  }

  /**
   * A hitting set that restores some vertices, and pays for each newly deleted one with a better restored one.
   * The question is NP-complete; `onStep` can cut the search short by throwing.
   */
  globalImprovement(repair: number[], onStep?: () => void): number[] | undefined {
    const { graph, better } = this;
    // Completion-optimal repairs are globally optimal, and much easier to recognise.
    if (this.unexplained(repair).length === 0) return undefined;
    const deleted = marked(graph.n, repair);
    const restorable = deleted.slice();
    const restored: number[] = [];
    const isRestored = new Uint8Array(graph.n);
    const setRestored = (v: number, on: boolean): void => {
      [isRestored[v], deleted[v]] = on ? [1, 0] : [0, 1];
      if (on) restored.push(v);
      else restored.pop();
    };
    /** Each step of the generator leaves one way of hitting the edge applied. */
    function* waysToHit(edge: number[]): Generator<void> {
      for (const u of edge.filter((v) => !isRestored[v])) {
        deleted[u] = 1;
        if (better[u].some((v) => isRestored[v])) yield;
        else {
          for (const v of better[u].filter((candidate) => restorable[candidate])) {
            setRestored(v, true);
            yield;
            setRestored(v, false);
          }
        }
        deleted[u] = 0;
      }
    }
    const openEdge = (): number[] | undefined => {
      for (const v of restored.toReversed()) {
        this.context.poll(4 * graph.degree(v));
        for (const e of graph.edgesAt(v)) if (graph.edge(e).every((u) => !deleted[u])) return graph.edge(e);
      }
      return undefined;
    };
    for (const seed of repair) {
      setRestored(seed, true);
      const choices: Generator<void>[] = [];
      do {
        onStep?.();
        const edge = openEdge();
        if (!edge) return range(graph.n).filter((v) => deleted[v]);
        choices.push(waysToHit(edge));
        while (choices.at(-1)?.next().done) choices.pop();
      } while (choices.length > 0);
      setRestored(seed, false);
      // No improvement restores this vertex, so later searches need not try.
      restorable[seed] = 0;
    }
    return undefined;
  }
}
