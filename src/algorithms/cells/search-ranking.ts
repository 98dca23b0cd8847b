/** Ranks the cells of a grouping that is too wide for tables, by one search for each witness and few more. */
import { Budget } from "../../base/budget.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { marked } from "../hypergraph/hypergraph.js";
import type { Bounds } from "../hypergraph/bounds.js";
import type { Choices } from "./cheap-choices.js";
import { ChoiceSearch, type Keeper, type SearchOutcome } from "./choice-search.js";
import { NO_GROUP, type Grouping, type RowClass, type ConflictSide } from "./grouping.js";
import { bitsOf } from "./row-costs.js";
import { boundOpponents, restorer } from "./witnesses.js";

const keeperOf = ({ owner, cells }: ConflictSide): Keeper => ({ owner, kept: cells, open: 0 });

export class SearchRanking {
  private readonly search: ChoiceSearch;
  /** The cheapest choices known. */
  readonly usual: Choices;
  /** By witness: no repair that keeps its side weighs less. */
  private readonly floors = new Map<ConflictSide, number>();
  /** For one search. It shrinks when it is not enough, as the next search is probably of the same kind. */
  private workLimit: number;

  /** Post: the optimum is bounded, and exact unless that took too much work. */
  constructor(
    private readonly grouping: Grouping,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    this.search = new ChoiceSearch(grouping, context);
    this.workLimit = context.shortcuts.choiceWork;
    const { lower, found } = this.solve([], Infinity);
    this.usual = found!;
    bounds.offer(grouping.repair(this.usual.choices));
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
  private remember(choices: Int32Array): () => Int32Array {
    const usual = this.usual.choices;
    const changes = range(usual.length).flatMap((group) =>
      choices[group] === usual[group] ? [] : [[group, choices[group]]],
    );
    return restorer(usual, changes);
  }

  /** Finds the best repair for each witness. That is a lower bound on all it opposes, and seldom far from an upper. */
  private hearWitnesses(group: number): void {
    const { grouping, floors } = this;
    const { sides } = grouping.groups[group];
    for (const witness of sides) {
      if (floors.has(witness) || this.workLimit === 0) continue;
      const { lower, found } = this.solve([keeperOf(witness)], Infinity);
      floors.set(witness, lower);
      if (found) boundOpponents(grouping, this.bounds, witness, found, this.remember(found.choices), this.context);
    }
  }

  /** Post: each vertex is settled or above the ceiling, unless a search ran out of work. */
  refine(vertices: readonly number[], ceiling: number): void {
    const { bounds } = this;
    const open = (): Uint8Array =>
      marked(
        bounds.upper.length,
        vertices.filter((v) => bounds.isOpen(v, ceiling)),
      );
    for (const group of this.grouping.groupsTouching(open())) this.hearWitnesses(group);
    this.forEachCell(open(), (owner, cell) =>
      Math.min(
        ...sidesWith(owner, cell).map((side) =>
          this.witnessesOf(side).reduce((least, witness) => Math.min(least, this.floorOf(witness)), Infinity),
        ),
      ),
    );
    this.forEachCell(open(), (owner, cell) =>
      this.workLimit > 0 ? Math.min(...sidesWith(owner, cell).map((side) => this.settle(side, cell, ceiling))) : 0,
    );
  }

  /** Takes note of the lower bound that `floor` gives for each cell that is wanted in some row of its class. */
  private forEachCell(wanted: Uint8Array, floor: (owner: RowClass, cell: number) => number): void {
    for (const owner of this.grouping.classes) {
      for (const cell of bitsOf(owner.sides.reduce((cells, side) => cells | side.cells, 0))) {
        if (!owner.rows.some((first) => wanted[first + cell])) continue;
        const lower = floor(owner, cell);
        for (const first of owner.rows) this.bounds.exclude(first + cell, lower);
      }
    }
  }

  /** A side that is a whole conflict needs none. */
  private witnessesOf(side: ConflictSide): (ConflictSide | undefined)[] {
    if (side.group === NO_GROUP) return [undefined];
    const { sides } = this.grouping.groups[side.group];
    this.context.poll(sides.length);
    return this.grouping.opposing(side, sides);
  }

  private floorOf(witness?: ConflictSide): number {
    return (witness && this.floors.get(witness)) ?? 0;
  }

  /** Looks for better repairs in which the cell alone hits the side, and returns a lower bound on all such. */
  private settle(side: ConflictSide, cell: number, ceiling: number): number {
    const { bounds } = this;
    const target: Keeper = { owner: side.owner, kept: side.cells ^ (1 << cell), open: side.bit };
    let below = Math.min(
      ceiling + 1,
      side.owner.rows.reduce((most, first) => Math.max(most, bounds.upper[first + cell]), 0),
    );
    const witnesses = this.witnessesOf(side).filter((witness) => this.floorOf(witness) < below);
    const floor = witnesses.length > 2 ? this.solve([target], below).lower : 0;
    let lowest = below;
    for (const witness of witnesses.sort((a, b) => this.floorOf(a) - this.floorOf(b))) {
      if (Math.max(floor, this.floorOf(witness)) >= below) break;
      const { lower, found } = this.solve(witness ? [target, keeperOf(witness)] : [target], below);
      lowest = Math.min(lowest, lower);
      if (!found) continue;
      const recall = this.remember(found.choices);
      this.grouping.offer(bounds, side, cell, (below = found.weight), () => ({ choices: recall(), witness }));
    }
    return lowest;
  }
}

function sidesWith({ sides }: RowClass, cell: number): ConflictSide[] {
  return sides.filter(({ cells }) => (cells >> cell) & 1);
}
