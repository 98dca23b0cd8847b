/**
 * Compiles edges and groups into a formula, after Abramovich et al.'s LExaBan: split independent parts, factor out
 * common variables, merge modules, else branch, and remember each part. A variable is a node of the formula.
 */
import type { Budget } from "../../../base/budget.js";
import { groupBy } from "../../../base/collections/group-by.js";
import { ascending } from "../../../base/collections/int-list.js";
import type { Recursion } from "../../branch/trampoline.js";
import { Memo } from "../../branch/memo.js";
import { branchVertex, eliminationRounds } from "../../branch/order.js";
import { Splitter, type Edge } from "../../branch/splitter.js";
import {
  minimised,
  pairCount,
  restrictedGroup,
  spelled,
  unspelled,
  withPairs,
  type MultipartiteGroup,
  type Terms,
} from "../game.js";
import { DecompositionTree, type JoinSide } from "./formula.js";
import { lexicographic, withModules } from "./modules.js";

export class TermCompiler {
  readonly formula = new DecompositionTree();
  readonly splitter: Splitter;
  readonly memo: Memo<number>;
  private readonly rounds = new Map<number, number>();

  /** A part whose groups make at most `fewPairs` pairs may be compiled from those. */
  constructor(
    readonly budget: Budget,
    private readonly fewPairs: number,
  ) {
    this.splitter = new Splitter(budget);
    this.memo = new Memo(budget);
  }

  /** Pre: the terms are minimised. */
  *terms(terms: Terms): Recursion<number> {
    const parts: number[] = [];
    for (const piece of this.splitter.split(spelled(terms))) {
      const own = unspelled(piece);
      parts.push(
        yield own.groups.length > 0
          ? this.memo.recall(piece, () => this.grouped(own, piece))
          : this.edges(own.edges.sort(lexicographic)),
      );
    }
    return this.formula.any(parts);
  }

  readonly merged = (kind: "all" | "any", variables: number[]): number => {
    const merged = this.formula[kind](variables);
    const latest = variables.reduce((most, v) => Math.max(most, this.rounds.get(v) ?? -1), -1);
    if (latest >= 0) this.rounds.set(merged, latest);
    return merged;
  };

  /** Pre: the edges are in lexicographic order, and none contains another. */
  private *edges(edges: Edge[]): Recursion<number> {
    const parts: number[] = [];
    for (const piece of this.splitter.split(edges))
      parts.push(
        piece.length === 1 ? this.formula.all(piece[0]) : yield this.memo.recall(piece, () => this.connected(piece)),
      );
    return this.formula.any(parts);
  }

  private *connected(given: Edge[]): Recursion<number> {
    const { formula, splitter } = this;
    let edges = given;
    for (;;) {
      const seen = splitter.degrees(edges);
      const common = new Set(seen.vertices.filter((_, at) => seen.degrees[at] === edges.length));
      if (common.size > 0) {
        const factor = formula.all([...common]);
        if (edges.length === 1) return factor;
        return formula.all([factor, yield this.edges(edges.map((edge) => edge.filter((v) => !common.has(v))))]);
      }
      const merged = withModules(edges, splitter, this.merged);
      if (!merged) return yield this.memo.recall(edges, () => this.branch(edges, seen));
      edges = merged;
    }
  }

  private *branch(edges: Edge[], seen: ReturnType<Splitter["degrees"]>): Recursion<number> {
    const { rounds, splitter } = this;
    if (seen.vertices.some((v) => !rounds.has(v)))
      for (const [v, round] of eliminationRounds(edges, this.budget)) rounds.set(v, round);
    const v = branchVertex(seen, (u) => rounds.get(u));
    const then = yield this.edges(splitter.without(edges, (u) => u === v).sort(lexicographic));
    return this.formula.decide(v, then, yield this.edges(edges.filter((edge) => !edge.includes(v))));
  }

  private *grouped(terms: Terms, piece: Edge[]): Recursion<number> {
    const { splitter } = this;
    const { edges, groups } = terms;
    const seen = splitter.degrees(piece);
    const whole = groups.find((group) => group.reduce((sum, { length }) => sum + length, 0) === seen.vertices.length);
    if (whole) return yield this.join(whole, terms);
    if (pairCount(groups) <= this.fewPairs) return yield this.edges(withPairs(terms, splitter).sort(lexicographic));
    const v = branchVertex(seen, () => 0);
    const holds = (members: readonly number[]): boolean => members.includes(v);
    const opposed = groups
      .filter((group) => group.some(holds))
      .flatMap((group) => group.filter((side) => !holds(side)));
    const present: Terms = {
      edges: [...edges.map((edge) => edge.filter((u) => u !== v)), ...opposed.flat().map((u) => [u])],
      groups: groups.filter((group) => !group.some(holds)),
    };
    const absent: Terms = {
      edges: edges.filter((edge) => !holds(edge)),
      groups: groups.flatMap((group) => restrictedGroup(group, (u) => u !== v)),
    };
    return this.formula.decide(v, yield this.terms(minimised(present, splitter)), yield this.terms(absent));
  }

  /** Where one group holds every variable, any other term matters only within one of its classes. */
  private *join(whole: MultipartiteGroup, { edges, groups }: Terms): Recursion<number> {
    const sideOf = new Map(whole.flatMap((members, side) => members.map((v): [number, number] => [v, side])));
    const inner = whole.map((): Terms => ({ edges: [], groups: [] }));
    for (const edge of edges) inner[sideOf.get(edge[0])!].edges.push(edge);
    for (const group of groups) {
      const shares = new Map<number, MultipartiteGroup>();
      for (const members of group) {
        const bySide = groupBy(members, (v) => sideOf.get(v)!);
        for (const [side, own] of bySide) (shares.get(side) ?? shares.set(side, []).get(side)!).push(own);
        this.budget.spend(10 * members.length);
      }
      for (const [side, share] of shares) if (share.length > 1) inner[side].groups.push(share);
    }
    const sides: JoinSide[] = [];
    for (const [side, members] of whole.entries())
      sides.push({ any: this.formula.any(members.toSorted(ascending)), wins: yield this.terms(inner[side]) });
    return this.formula.join(sides);
  }
}
