/**
 * Counts minimal hitting sets by branching with component caching, as #SAT solvers do (Sang et al. 2004).
 *
 * A subproblem is a list of edges over the undecided vertices. An *open* edge must still be hit. A deleted vertex d
 * needs an edge that it alone hits; until it is sure of one, each *support* that it may yet have stays in the list,
 * with d + n as its last entry. So the list says everything, and its components are independent.
 */
import type { Budget } from "../../../base/budget.js";
import type { Recursion } from "../../branch/trampoline.js";
import { Memo } from "../../branch/memo.js";
import { branchVertex } from "../../branch/order.js";
import { Splitter, type Edge } from "../../branch/splitter.js";

const [KEPT, DELETED] = [1, 2];

export class MinimalCounter {
  private readonly splitter: Splitter;
  private readonly memo: Memo<bigint>;
  /** All zero between the steps of the search. */
  private readonly state: Uint8Array;
  /** By vertex, the last pass that saw it in an open edge, and the last that found it a sure support. */
  private readonly seenOpen: Float64Array;
  private readonly secured: Float64Array;
  private pass = 0;

  constructor(
    private readonly n: number,
    private readonly rounds: Map<number, number>,
    private readonly budget: Budget,
  ) {
    this.splitter = new Splitter(budget);
    this.memo = new Memo(budget);
    [this.state, this.seenOpen, this.secured] = [new Uint8Array(n), new Float64Array(n), new Float64Array(n)];
  }

  *count(edges: Edge[] | undefined): Recursion<bigint> {
    if (!edges) return 0n;
    let product = 1n;
    for (const piece of this.splitter.split(edges)) {
      product *= piece.length === 1 ? BigInt(piece[0].length) : yield this.memo.recall(piece, () => this.branch(piece));
      if (product === 0n) break;
    }
    return product;
  }

  /**
   * A needy vertex ties its supports together as it tied its edges, so when its round comes they are decided first.
   * That costs up to twice the work on a band of pairs, but without it a narrow grid takes over five times as much.
   */
  private choose(edges: Edge[]): number {
    const { n, rounds, splitter } = this;
    const roundOf = (u: number): number | undefined => rounds.get(u);
    const seen = splitter.degrees(edges);
    const v = branchVertex(seen, roundOf);
    const needy = branchVertex(seen, (u) => rounds.get(u - n));
    if (needy < 0 || rounds.get(needy - n)! <= rounds.get(v)!) return v;
    const supporting = new Set(edges.filter((edge) => edge[edge.length - 1] === needy).flat());
    return branchVertex(seen, (u) => (supporting.has(u) ? roundOf(u) : undefined));
  }

  private *branch(edges: Edge[]): Recursion<bigint> {
    const v = this.choose(edges);
    return (yield this.count(this.decide(edges, v, KEPT))) + (yield this.count(this.decide(edges, v, DELETED)));
  }

  /** Post: no open edge is a single vertex, each vertex is in an open edge, and each needy one has two supports. */
  private decide(given: Edge[], vertex: number, choice: number): Edge[] | undefined {
    const { state } = this;
    let edges: Edge[] | undefined = given;
    for (let decisions = new Map([[vertex, choice]]); edges && decisions.size > 0;) {
      const forced = new Map<number, number>();
      for (const [v, value] of decisions) state[v] = value;
      edges = this.apply(edges, forced);
      for (const v of decisions.keys()) state[v] = 0;
      decisions = forced;
    }
    return edges;
  }

  /** Rewrites the edges under `state`, and adds what that forces to `forced`. Undefined on a contradiction. */
  private apply(edges: Edge[], forced: Map<number, number>): Edge[] | undefined {
    const { n, state, seenOpen, secured } = this;
    const pass = ++this.pass;
    const supports = new Map<number, Edge[]>();
    const supportsOf = (d: number): Edge[] => supports.get(d) ?? supports.set(d, []).get(d)!;
    const shortened: Edge[] = [];
    let left: Edge[] = [];
    this.budget.spend(4 * edges.length + 50);
    for (const edge of edges) {
      let [hits, kept, hitter] = [0, 0, -1];
      for (const v of edge) {
        if (v >= n || state[v] === DELETED) {
          hits++;
          supportsOf((hitter = v % n));
        } else if (state[v] === KEPT) kept++;
      }
      if (hits > 1) continue;
      if (hits + kept === edge.length) {
        if (hits === 0) return undefined;
        secured[hitter] = pass;
        continue;
      }
      let rest = edge;
      if (kept > 0 || (hits > 0 && edge[edge.length - 1] < n)) {
        const free = edge.filter((v) => v < n && state[v] === 0);
        if (hits > 0) free.push(hitter + n);
        if (free.length > 1 && kept > 0) shortened.push(free);
        rest = free;
      }
      left.push(rest);
    }
    left = this.splitter.thin(left, shortened);
    for (const edge of left) {
      const last = edge[edge.length - 1];
      if (last >= n) supportsOf(last - n).push(edge);
      else {
        for (const v of edge) seenOpen[v] = pass;
        if (edge.length === 1) forced.set(last, DELETED);
      }
    }
    for (const [d, own] of supports) {
      if (secured[d] === pass) continue;
      if (own.length === 0) return undefined;
      for (const support of own) {
        for (const v of support) {
          if (v >= n || (own.length > 1 && seenOpen[v] === pass)) continue;
          if (forced.get(v) === DELETED) return undefined;
          forced.set(v, KEPT);
        }
      }
    }
    if (forced.size === 0) this.secureImplied(left, supports, pass);
    return left.filter((edge) => edge[edge.length - 1] < n || secured[edge[edge.length - 1] - n] !== pass);
  }

  /**
   * Let S be the vertices whose being kept supports d. If each open edge of some u in S holds another member of S,
   * then u is kept, or is deleted and has one of those edges to itself. Either way d is supported.
   * On a tree of cliques, counting takes eight times the work without this.
   */
  private secureImplied(edges: Edge[], supports: Map<number, Edge[]>, pass: number): void {
    const { n, secured } = this;
    if (supports.size === 0) return;
    const openAt = new Map<number, Edge[]>();
    for (const own of supports.values()) for (const edge of own) if (edge.length === 2) openAt.set(edge[0], []);
    for (const edge of edges) if (edge[edge.length - 1] < n) for (const v of edge) openAt.get(v)?.push(edge);
    for (const [d, own] of supports) {
      if (secured[d] === pass) continue;
      const single = new Set(own.filter((edge) => edge.length === 2).map(([v]) => v));
      this.budget.spend(5 * own.length);
      for (const u of single) {
        if (!openAt.get(u)!.every((edge) => edge.some((v) => v !== u && single.has(v)))) continue;
        secured[d] = pass;
        break;
      }
    }
  }
}
