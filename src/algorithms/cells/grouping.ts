/**
 * Conflicts between cells, seen as the groups of a table.
 *
 * A conflict's cells in one row are a side. A set of cells hits every conflict exactly when no two sides that it
 * spares conflict. Sides with the same opponents form a camp, which can be spared whole if any of it can. Camps
 * connected by conflicts form a group, and a choice for the group is a maximal set of camps that may be spared. For
 * a functional dependency a group is a key, a camp the rows with one value, and a choice the value that survives.
 * Given the choices, each row pays for hitting its open sides, those not spared, whatever the other rows do.
 *
 * A cell is needed when it alone hits a conflict: its row keeps the rest of that side, and a witness, the row of an
 * opposing side, keeps all of that one. Each of the two pays for this once, however many rows are equal to it. They
 * are never of one class, for then a row would oppose itself, and that conflict would have a single side.
 */
import { range } from "../../base/collections/int-list.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import { makeMinimal } from "../hitting-set/optimise/greedy.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { bitsOf, type RowCosts } from "./row-costs.js";

export interface Group {
  /** Its vertices are the group's camps, and its edges their conflicts. */
  camps: Hypergraph;
  /** The camps that each choice spares. */
  choices: number[][];
  sides: ConflictSide[];
}

/** Rows with the same sides, camps and weights. Under given choices they all cost the same. */
export interface RowClass {
  /** Each row's first vertex; its cells follow. */
  rows: number[];
  costs: RowCosts;
  sides: ConflictSide[];
}

/** The group of a side that is a whole conflict, and so is never spared. */
export const NO_GROUP = -1;

export interface ConflictSide {
  owner: RowClass;
  cells: number;
  /** Its place among the owner's sides, as a mask. */
  bit: number;
  group: number;
  camp: number;
}

/** A choice for each group, and the side that the witness keeps. */
export interface Scene {
  choices: ArrayLike<number>;
  witness?: ConflictSide;
}

export class Grouping {
  constructor(
    private readonly graph: Hypergraph,
    readonly groups: Group[],
    readonly classes: RowClass[],
  ) {}

  spares(choice: number, { group, camp }: ConflictSide): boolean {
    return group !== NO_GROUP && this.groups[group].choices[choice].includes(camp);
  }

  openSides({ sides }: RowClass, choices: ArrayLike<number>): number {
    let open = 0;
    for (const side of sides) if (!this.spares(choices[side.group], side)) open |= side.bit;
    return open;
  }

  weigh(choices: ArrayLike<number>, classes: Iterable<RowClass> = this.classes): number {
    let weight = 0;
    for (const owner of classes) weight += owner.rows.length * owner.costs.keeping(0)[this.openSides(owner, choices)];
    return weight;
  }

  groupsTouching(marks: Uint8Array): number[] {
    return range(this.groups.length).filter((group) => this.groups[group].sides.some((side) => touches(side, marks)));
  }

  opposing({ group, camp }: ConflictSide, sides: readonly ConflictSide[]): ConflictSide[] {
    const { camps } = this.groups[group];
    const opposed = new Uint8Array(camps.n);
    for (const e of camps.edgesAt(camp)) opposed[camps.pins[2 * e] + camps.pins[2 * e + 1] - camp] = 1;
    return sides.filter((side) => opposed[side.camp]);
  }

  /** Choices short of the best may open a side whose opponents are all hit anyway, so some cells can be needless. */
  repair(choices: ArrayLike<number>): number[] {
    return makeMinimal(this.graph, this.cellsUnder(choices, new Map()));
  }

  /** The cheapest cells under the choices. `kept` has those that some rows have to keep, by their first vertex. */
  private cellsUnder(choices: ArrayLike<number>, kept: Map<number, number>): number[] {
    const repair: number[] = [];
    for (const owner of this.classes) {
      const open = this.openSides(owner, choices);
      const usual = owner.costs.cells(open, 0);
      for (const first of owner.rows)
        for (const cell of kept.has(first) ? owner.costs.cells(open, kept.get(first)!) : usual)
          repair.push(first + cell);
    }
    return repair;
  }

  /** Takes note, for each row of the class, that this cell alone hits the side in a repair of that size. */
  offer(bounds: Bounds, { owner, cells }: ConflictSide, cell: number, size: number, scene: () => Scene): void {
    for (const first of owner.rows)
      bounds.offerFor(first + cell, size, () => {
        const { choices, witness } = scene();
        const kept = new Map([[first, cells ^ (1 << cell)]]);
        return this.cellsUnder(choices, witness ? kept.set(witness.owner.rows[0], witness.cells) : kept);
      });
  }
}

/** Whether one of the side's cells is marked, in any row of its class. */
export function touches({ owner, cells }: ConflictSide, marks: Uint8Array): boolean {
  return bitsOf(cells).some((cell) => owner.rows.some((first) => marks[first + cell]));
}
