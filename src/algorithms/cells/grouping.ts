/**
 * Conflicts between cells as a labelling problem, in which the groups of a table are the variables. The model is ours;
 * it is nearest to a weighted constraint network with one cost table for each class of rows.
 *
 * A conflict's cells in one row are a side. A set of cells hits every conflict exactly when no two sides that it spares
 * conflict. Sides with the same opponents are false twins, and their twin class can be spared whole if any of it can. A
 * group is a component of the quotient graph on those classes, and its labels are the maximal independent sets. For a
 * functional dependency a group is a key, a twin class the rows with one value, and a label the value that survives.
 * Given the labels, each row pays for hitting its open sides, those not spared, whatever the other rows do.
 *
 * A cell is needed when it alone hits a conflict: its row keeps the rest of that side, and a witness, the row of an
 * opposing side, keeps all of that one. Each of the two pays for this once, however many rows are equal to it. They are
 * never of one row class, for then a row would oppose itself, and that conflict would have a single side.
 */
import { range } from "../../base/collections/int-list.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import { makeMinimal } from "../hitting-set/optimise/greedy.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { bitsOf, type RowCosts } from "./row-costs.js";

export interface RowGroup {
  /** Its vertices are the group's twin classes, and its edges their conflicts. */
  quotient: Hypergraph;
  /** The twin classes that each label spares. */
  labels: number[][];
  sides: ConflictSide[];
}

/** Rows with the same sides, twin classes and weights. Under given labels they all cost the same. */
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
  twinClass: number;
}

/** A label for each group, and the side that the witness keeps. */
export interface Scene {
  labels: ArrayLike<number>;
  witness?: ConflictSide;
}

/** The mask of those sides of a class that are whole conflicts. */
export function wholeSides({ sides }: RowClass): number {
  return sides.reduce((bits, { group, bit }) => (group === NO_GROUP ? bits | bit : bits), 0);
}

/** By label, what the group's sides cost together, if each has one cost where it is spared and one where it is open. */
export function costsByLabel(group: RowGroup, costsOf: (side: ConflictSide) => [number, number]): number[] {
  const saving = new Float64Array(group.quotient.n);
  let most = 0;
  for (const side of group.sides) {
    const [spared, open] = costsOf(side);
    most += open;
    saving[side.twinClass] += open - spared;
  }
  return group.labels.map((spared) => spared.reduce((cost, twinClass) => cost - saving[twinClass], most));
}

export class RowGroups {
  /** In the order of the classes. */
  readonly sides: ConflictSide[];
  /** The twin classes are also numbered across all groups. One more number, the last here, stands for none. */
  readonly firstTwinClass = [0];
  /** By side, in that numbering. */
  readonly twinClassOf: number[];

  constructor(
    private readonly graph: Hypergraph,
    readonly groups: RowGroup[],
    readonly classes: RowClass[],
  ) {
    const first = this.firstTwinClass;
    for (const { quotient } of groups) first.push(first.at(-1)! + quotient.n);
    this.sides = classes.flatMap(({ sides }) => sides);
    this.twinClassOf = this.sides.map(({ group, twinClass }) =>
      group === NO_GROUP ? first.at(-1)! : first[group] + twinClass,
    );
  }

  spares(label: number, { group, twinClass }: ConflictSide): boolean {
    return group !== NO_GROUP && this.groups[group].labels[label].includes(twinClass);
  }

  openSides({ sides }: RowClass, labels: ArrayLike<number>): number {
    let open = 0;
    for (const side of sides) if (!this.spares(labels[side.group], side)) open |= side.bit;
    return open;
  }

  weigh(labels: ArrayLike<number>, classes: Iterable<RowClass> = this.classes): number {
    let weight = 0;
    for (const owner of classes) weight += owner.rows.length * owner.costs.keeping(0)[this.openSides(owner, labels)];
    return weight;
  }

  groupsTouching(marks: Uint8Array): number[] {
    return range(this.groups.length).filter((group) => this.groups[group].sides.some((side) => touches(side, marks)));
  }

  opposing({ group, twinClass }: ConflictSide, sides: readonly ConflictSide[]): ConflictSide[] {
    const { quotient } = this.groups[group];
    const opposed = new Uint8Array(quotient.n);
    for (const e of quotient.edgesAt(twinClass)) opposed[quotient.otherEnd(e, twinClass)] = 1;
    return sides.filter((side) => opposed[side.twinClass]);
  }

  /** Labels short of the best may open a side whose opponents are all hit anyway, so some cells can be needless. */
  repair(labels: ArrayLike<number>): number[] {
    return makeMinimal(this.graph, this.cellsUnder(labels, new Map()));
  }

  /** The cheapest cells under the labels. `kept` has those that some rows have to keep, by their first vertex. */
  private cellsUnder(labels: ArrayLike<number>, kept: Map<number, number>): number[] {
    const repair: number[] = [];
    for (const owner of this.classes) {
      const open = this.openSides(owner, labels);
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
        const { labels, witness } = scene();
        const kept = new Map([[first, cells ^ (1 << cell)]]);
        return this.cellsUnder(labels, witness ? kept.set(witness.owner.rows[0], witness.cells) : kept);
      });
  }

  /** Takes note of the lower bound that `lowerOf` gives a cell from its sides, unless no row of its class wants it. */
  exclude(bounds: Bounds, lowerOf: (sides: ConflictSide[], cell: number) => number, wanted?: Uint8Array): void {
    for (const { sides, rows } of this.classes) {
      for (const cell of bitsOf(sides.reduce((all, { cells }) => all | cells, 0))) {
        if (wanted && !rows.some((first) => wanted[first + cell])) continue;
        const own = sides.filter(({ cells }) => (cells >> cell) & 1);
        const lower = lowerOf(own, cell);
        for (const first of rows) bounds.exclude(first + cell, lower);
      }
    }
  }
}

/** Whether one of the side's cells is marked, in any row of its class. */
export function touches({ owner, cells }: ConflictSide, marks: Uint8Array): boolean {
  return bitsOf(cells).some((cell) => owner.rows.some((first) => marks[first + cell]));
}
