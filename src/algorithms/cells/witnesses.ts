/** Upper bounds for cells, from labels under which a witness keeps its side. */
import { groupBy } from "../../base/collections/group-by.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { costsOfChoosing, type Labelling } from "./local-labelling.js";
import type { RowGroups, ConflictSide } from "./grouping.js";
import { bitsOf } from "./row-costs.js";

/** Bounds each cell that the witness opposes. The weight includes what the witness pays; `recall` gives the labels. */
export function boundOpponents(
  grouping: RowGroups,
  bounds: Bounds,
  witness: ConflictSide,
  { weight, labels }: Labelling,
  recall: () => Int32Array,
  context: Context,
): void {
  for (const side of grouping.opposing(witness, grouping.groups[witness.group].sides)) {
    context.poll(20);
    const { costs, rows } = side.owner;
    const open = grouping.openSides(side.owner, labels);
    for (const cell of bitsOf(side.cells)) {
      const size = weight + costs.keeping(side.cells ^ (1 << cell))[open] - costs.keeping(0)[open];
      if (rows.some((first) => size < bounds.upper[first + cell]))
        grouping.offer(bounds, side, cell, size, () => ({ labels: recall(), witness }));
    }
  }
}

/** Changes one group's label at a time, to spare each twin class, and calls that twin class's cheapest witness. */
export function boundByOneChange(
  grouping: RowGroups,
  bounds: Bounds,
  usual: Labelling,
  wanted: Uint8Array,
  context: Context,
): void {
  const labels = usual.labels.slice();
  for (const group of grouping.groupsTouching(wanted)) {
    const totals = costsOfChoosing(grouping, group, labels);
    const { sides, labels: options } = grouping.groups[group];
    for (const [twinClass, members] of groupBy(sides, (side) => side.twinClass)) {
      const sparing = range(options.length).filter((label) => options[label].includes(twinClass));
      const label = (labels[group] = sparing.reduce((a, b) => (totals[b] < totals[a] ? b : a)));
      const penalty = ({ owner, cells }: ConflictSide): number =>
        owner.costs.penaltyOfKeeping(cells)[grouping.openSides(owner, labels)];
      const witness = members.reduce((a, b) => (penalty(b) < penalty(a) ? b : a));
      const weight = usual.weight + totals[label] - totals[usual.labels[group]] + penalty(witness);
      boundOpponents(grouping, bounds, witness, { weight, labels }, restorer(usual.labels, [[group, label]]), context);
    }
    labels[group] = usual.labels[group];
  }
}

/** `changes` are pairs (group, label). */
export function restorer(usual: Int32Array, changes: number[][]): () => Int32Array {
  return () => {
    const labels = usual.slice();
    for (const [group, label] of changes) labels[group] = label;
    return labels;
  };
}
