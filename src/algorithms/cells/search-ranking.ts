/** Ranks the cells of a grouping that is too wide for tables, by one search for each witness and few more. */
import { Budget } from "../../base/budget.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { marked } from "../hypergraph/hypergraph.js";
import type { Bounds } from "../hypergraph/bounds.js";
import type { Labelling } from "./local-labelling.js";
import { LabellingSearch, type Keeper, type SearchOutcome } from "./labelling-search.js";
import { NO_GROUP, type RowGroups, type ConflictSide } from "./grouping.js";
import { boundOpponents, restorer } from "./witnesses.js";

/** A rule of thumb: with more witnesses, a search without any goes first, since its bound may spare all theirs. */
const FEW_WITNESSES = 2;

const keeperOf = ({ owner, cells }: ConflictSide): Keeper => ({ owner, kept: cells, open: 0 });

export class SearchRanking {
  private readonly search: LabellingSearch;
  /** The cheapest labels known. */
  readonly usual: Labelling;
  /** By witness: no repair that keeps its side weighs less. */
  private readonly lowerBounds = new Map<ConflictSide, number>();
  /** For one search. It shrinks when it is not enough, as the next search is probably of the same kind. */
  private workLimit: number;

  /** Post: the optimum is bounded, and exact unless that took too much work. */
  constructor(
    private readonly grouping: RowGroups,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    this.search = new LabellingSearch(grouping, context);
    this.workLimit = context.shortcuts.labellingWork;
    const { lower, found } = this.solve([], Infinity);
    this.usual = found!;
    bounds.offer(grouping.repair(this.usual.labels));
    bounds.excludeOptimum(lower);
  }

  get isExact(): boolean {
    return this.bounds.optimumLower >= this.usual.weight;
  }

  private solve(keepers: Keeper[], below: number): SearchOutcome {
    const budget = new Budget(this.workLimit);
    const outcome = this.search.solve(keepers, below, budget);
    if (budget.left <= 0) this.workLimit = Math.floor(this.workLimit / 2);
    return outcome;
  }

  /** Storing the changes alone keeps the evidence small. */
  private remember(labels: Int32Array): () => Int32Array {
    const usual = this.usual.labels;
    const changes = range(usual.length).flatMap((group) =>
      labels[group] === usual[group] ? [] : [[group, labels[group]]],
    );
    return restorer(usual, changes);
  }

  /** Finds the best repair for each witness. That is a lower bound on all it opposes, and seldom far from an upper. */
  private hearWitnesses(group: number): void {
    const { grouping, lowerBounds } = this;
    const { sides } = grouping.groups[group];
    for (const witness of sides) {
      if (lowerBounds.has(witness) || this.workLimit === 0) continue;
      const { lower, found } = this.solve([keeperOf(witness)], Infinity);
      lowerBounds.set(witness, lower);
      if (found) boundOpponents(grouping, this.bounds, witness, found, this.remember(found.labels), this.context);
    }
  }

  /** Post: each vertex is settled or above the cutoff, unless a search ran out of work. */
  refine(vertices: readonly number[], cutoff: number): void {
    const { grouping, bounds } = this;
    const open = (): Uint8Array =>
      marked(
        bounds.upper.length,
        vertices.filter((v) => bounds.isOpen(v, cutoff)),
      );
    for (const group of grouping.groupsTouching(open())) this.hearWitnesses(group);
    const byWitnesses = (side: ConflictSide): number =>
      this.witnessesOf(side).reduce((least, witness) => Math.min(least, this.lowerBoundOf(witness)), Infinity);
    grouping.exclude(bounds, (sides) => Math.min(...sides.map(byWitnesses)), open());
    const bySearch = (sides: ConflictSide[], cell: number): number =>
      this.workLimit > 0 ? Math.min(...sides.map((side) => this.settle(side, cell, cutoff))) : 0;
    grouping.exclude(bounds, bySearch, open());
  }

  /** A side that is a whole conflict needs none. */
  private witnessesOf(side: ConflictSide): (ConflictSide | undefined)[] {
    if (side.group === NO_GROUP) return [undefined];
    const { sides } = this.grouping.groups[side.group];
    this.context.poll(sides.length);
    return this.grouping.opposing(side, sides);
  }

  private lowerBoundOf(witness?: ConflictSide): number {
    return (witness && this.lowerBounds.get(witness)) ?? 0;
  }

  /** Looks for better repairs in which the cell alone hits the side, and returns a lower bound on all such. */
  private settle(side: ConflictSide, cell: number, cutoff: number): number {
    const { bounds } = this;
    const target: Keeper = { owner: side.owner, kept: side.cells ^ (1 << cell), open: side.bit };
    let below = Math.min(
      cutoff + 1,
      side.owner.rows.reduce((most, first) => Math.max(most, bounds.upper[first + cell]), 0),
    );
    const witnesses = this.witnessesOf(side).filter((witness) => this.lowerBoundOf(witness) < below);
    const relaxed = witnesses.length > FEW_WITNESSES ? this.solve([target], below).lower : 0;
    let lowest = below;
    for (const witness of witnesses.sort((a, b) => this.lowerBoundOf(a) - this.lowerBoundOf(b))) {
      if (Math.max(relaxed, this.lowerBoundOf(witness)) >= below) break;
      const { lower, found } = this.solve(witness ? [target, keeperOf(witness)] : [target], below);
      lowest = Math.min(lowest, lower);
      if (!found) continue;
      const recall = this.remember(found.labels);
      this.grouping.offer(bounds, side, cell, (below = found.weight), () => ({ labels: recall(), witness }));
    }
    return lowest;
  }
}
