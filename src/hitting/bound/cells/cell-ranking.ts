/** Ranks cells by the groups of their table: by tables where the groups are tree-like, else by search. */
import type { Context } from "../../../base/context.js";
import { marked, type Hypergraph } from "../../hypergraph.js";
import type { Bounds } from "../bounds.js";
import { JunctionTree } from "../junction-tree.js";
import type { Choices } from "./cheap-choices.js";
import { relaxChoices } from "./choice-bounds.js";
import { findGroups } from "./find-groups.js";
import type { Grouping } from "./grouping.js";
import { SearchRanking } from "./search-ranking.js";
import { scopeOf, TreeRanking } from "./tree-ranking.js";
import { boundByOneChange } from "./witnesses.js";

/** Up to this many entries, tables beat a search even where that goes well. */
const FEW_ENTRIES = 500_000;

export class CellRanking {
  /** The cheapest choices known. */
  private usual: Choices;
  /** "Bounds" where neither of the others has proved an optimum. */
  private readonly method:
    | { kind: "small tables" | "large tables"; ranking: TreeRanking }
    | { kind: "search"; ranking: SearchRanking }
    | { kind: "bounds" };

  private constructor(
    private readonly grouping: Grouping,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    const domains = grouping.groups.map(({ choices }) => choices.length);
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
    if (this.method.kind === "bounds")
      relaxChoices(grouping, this.usual, context, (lower, best) => {
        if (best !== this.usual) bounds.offer(grouping.repair((this.usual = best).choices));
        bounds.excludeOptimum(lower);
      });
    context.count(`ranked by ${this.method.kind}`);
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
    if (method.kind === "small tables") method.ranking.refine(vertices);
    else boundByOneChange(grouping, bounds, this.usual, marked(bounds.upper.length, vertices), this.context);
  }

  /** It may leave vertices open. */
  refine(vertices: readonly number[], ceiling: number): void {
    if (this.method.kind !== "bounds") this.method.ranking.refine(vertices, ceiling);
  }
}
