/** Upper bounds for cells, from choices under which a witness keeps its side. */
import { groupBy } from "../../base/collections/group-by.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { costsOfChoosing, type Choices } from "./cheap-choices.js";
import type { Grouping, ConflictSide } from "./grouping.js";
import { bitsOf } from "./row-costs.js";

/** Bounds each cell that the witness opposes. The weight includes what the witness pays; `recall` gives the choices. */
export function boundOpponents(
  grouping: Grouping,
  bounds: Bounds,
  witness: ConflictSide,
  { weight, choices }: Choices,
  recall: () => Int32Array,
  context: Context,
): void {
  for (const side of grouping.opposing(witness, grouping.groups[witness.group].sides)) {
    context.poll(20);
    const { costs, rows } = side.owner;
    const open = grouping.openSides(side.owner, choices);
    for (const cell of bitsOf(side.cells)) {
      const size = weight + costs.keeping(side.cells ^ (1 << cell))[open] - costs.keeping(0)[open];
      if (rows.some((first) => size < bounds.upper[first + cell]))
        grouping.offer(bounds, side, cell, size, () => ({ choices: recall(), witness }));
    }
  }
}

/** Changes one group's choice at a time, to spare each camp, and calls that camp's cheapest witness. */
export function boundByOneChange(
  grouping: Grouping,
  bounds: Bounds,
  usual: Choices,
  wanted: Uint8Array,
  context: Context,
): void {
  const choices = usual.choices.slice();
  for (const group of grouping.groupsTouching(wanted)) {
    const totals = costsOfChoosing(grouping, group, choices);
    const { sides, choices: options } = grouping.groups[group];
    for (const [camp, members] of groupBy(sides, (side) => side.camp)) {
      const sparing = range(options.length).filter((choice) => options[choice].includes(camp));
      const choice = (choices[group] = sparing.reduce((a, b) => (totals[b] < totals[a] ? b : a)));
      const price = ({ owner, cells }: ConflictSide): number =>
        owner.costs.priceOfKeeping(cells)[grouping.openSides(owner, choices)];
      const witness = members.reduce((a, b) => (price(b) < price(a) ? b : a));
      const weight = usual.weight + totals[choice] - totals[usual.choices[group]] + price(witness);
      boundOpponents(
        grouping,
        bounds,
        witness,
        { weight, choices },
        restorer(usual.choices, [[group, choice]]),
        context,
      );
    }
    choices[group] = usual.choices[group];
  }
}

/** `changes` are pairs (group, choice). */
export function restorer(usual: Int32Array, changes: number[][]): () => Int32Array {
  return () => {
    const choices = usual.slice();
    for (const [group, choice] of changes) choices[group] = choice;
    return choices;
  };
}
