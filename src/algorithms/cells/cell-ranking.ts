/** Ranks cells by the groups of their table: by tables where the groups are tree-like, else by search. */
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { marked, type Hypergraph } from "../hypergraph/hypergraph.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { JunctionTree } from "../branch/junction-tree.js";
import type { Labelling } from "./local-labelling.js";
import { decomposeDually } from "./dual-decomposition.js";
import { findGroups } from "./find-groups.js";
import { boundByDual, type Dual } from "./dual-bounds.js";
import type { RowGroups } from "./grouping.js";
import { SearchRanking } from "./search-ranking.js";
import { scopeOf, TreeRanking } from "./tree-ranking.js";
import { boundByOneChange } from "./witnesses.js";

/** Up to this many entries, tables beat a search even where that goes well. */
const FEW_ENTRIES = 500_000;
/** Of moving the multipliers, where the optimum is known and where it is not. */
const [FEW_ROUNDS, MANY_ROUNDS] = [120, 1000];

export class CellRanking {
  /** The cheapest labels known. */
  private usual: Labelling;
  /** "Bounds" where neither of the others has proved an optimum. */
  private readonly method:
    | { kind: "small tables" | "large tables"; ranking: TreeRanking }
    | { kind: "search"; ranking: SearchRanking }
    | { kind: "bounds" };
  private readonly dual = lazy(() => this.relax());

  private constructor(
    private readonly grouping: RowGroups,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    const domains = grouping.groups.map(({ labels }) => labels.length);
    const tree = JunctionTree.over(domains, grouping.classes.map(scopeOf), context.shortcuts.groupBits, context);
    const isSmall = tree && tree.tables.reduce((sum, { length }) => sum + length, 0) <= FEW_ENTRIES;
    const search = isSmall ? undefined : new SearchRanking(grouping, bounds, context);
    if (search?.isExact) this.method = { kind: "search", ranking: search };
    else if (tree)
      this.method = {
        kind: isSmall ? "small tables" : "large tables",
        ranking: new TreeRanking(grouping, tree, bounds),
      };
    else this.method = { kind: "bounds" };
    this.usual = this.method.kind === "bounds" ? search!.usual : this.method.ranking.usual;
    if (this.method.kind === "bounds") this.dual();
    context.count(`ranked by ${this.method.kind}`);
  }

  private relax(): Dual {
    const rounds = this.method.kind === "bounds" ? MANY_ROUNDS : FEW_ROUNDS;
    return decomposeDually(this.grouping, this.usual, rounds, this.context, (lower, best) => {
      if (best.weight < this.usual.weight) this.bounds.offer(this.grouping.repair((this.usual = best).labels));
      this.bounds.excludeOptimum(lower);
    });
  }

  /**
   * Pre: the hypergraph is connected, and a row's vertices are consecutive. Post: the optimum is bounded, and mostly
   * exact. Undefined if the conflicts form no groups.
   */
  static of(
    graph: Hypergraph,
    rowOf: (v: number) => number,
    bounds: Bounds,
    context: Context,
  ): CellRanking | undefined {
    const grouping = context.shortcuts.groupCells ? findGroups(graph, rowOf, context) : undefined;
    return grouping && new CellRanking(grouping, bounds, context);
  }

  estimate(vertices: readonly number[]): void {
    const { grouping, bounds, method } = this;
    if (vertices.length === 0) return;
    if (method.kind === "small tables") return method.ranking.refine(vertices);
    boundByOneChange(grouping, bounds, this.usual, marked(bounds.upper.length, vertices), this.context);
    boundByDual(grouping, this.dual(), bounds, this.context);
  }

  /** It may leave vertices open. */
  refine(vertices: readonly number[], cutoff: number): void {
    if (this.method.kind !== "bounds") this.method.ranking.refine(vertices, cutoff);
  }
}
