/**
 * Lower bounds for cells from the dual decomposition, much as in reduced-cost fixing. A cell is needed only where some
 * opposing twin class is spared.
 */
import type { Context } from "../../base/context.js";
import { roundUp } from "../hitting-set/optimise/lagrangian.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { costsByLabel, NO_GROUP, wholeSides, type RowGroups, type RowClass, type ConflictSide } from "./grouping.js";
import { bitsOf } from "./row-costs.js";

/** Multipliers by side, in the order of the classes, and the bound that they prove before rounding. */
export interface Dual {
  multipliers: Float64Array;
  bound: number;
}

/** Rounds up, less a margin for rounding errors, which grow with the weights. */
export function proved(bound: number): number {
  return roundUp(bound * (1 - 1e-9));
}

/** What a side's rows add to the bound where it is spared and where it is open: as multipliers, and with their regret. */
interface Stake {
  plain: [spared: number, open: number];
  regretted: [spared: number, open: number];
}

/** A class with two sides in one group regrets nothing there, as the two regrets need not add up. */
function stakesOf(owner: RowClass, multipliers: Float64Array): Stake[] {
  const { sides, costs, rows } = owner;
  const whole = wholeSides(owner);
  const table = costs.keeping(0);
  const least = sides.map(() => [Infinity, Infinity]);
  for (let open = 0; open < table.length; open++) {
    const cost = bitsOf(open).reduce((rest, side) => rest - multipliers[side], table[open | whole]);
    least.forEach((own, side) => (own[(open >> side) & 1] = Math.min(own[(open >> side) & 1], cost)));
  }
  return sides.map((side, at) => {
    const times = sides.some((other) => other !== side && other.group === side.group) ? 0 : rows.length;
    const [spared, open] = least[at].map((cost) => times * (cost - Math.min(...least[at])));
    const multiplier = rows.length * multipliers[at];
    return { plain: [0, multiplier], regretted: [spared, multiplier + open] };
  });
}

/** Holds the classes of one group at a time to its label, while all else goes by the multipliers. */
export function boundByDual(grouping: RowGroups, { multipliers, bound }: Dual, bounds: Bounds, context: Context): void {
  const stakes = new Map<ConflictSide, Stake>();
  for (const owner of grouping.classes) {
    context.poll(owner.sides.length << owner.sides.length);
    stakesOf(owner, multipliers.subarray(stakes.size)).forEach((stake, at) => stakes.set(owner.sides[at], stake));
  }
  /** By group and twin class: no labels that spare an opponent of the twin class cost less. */
  const lowerBounds = grouping.groups.map((group) => {
    const { quotient, labels } = group;
    context.poll(quotient.pins.length + labels.length);
    const others = bound - costsByLabel(group, (side) => stakes.get(side)!.plain).reduce((a, b) => Math.min(a, b));
    const [sparing, opposed] = [0, 1].map(() => new Float64Array(quotient.n).fill(Infinity));
    costsByLabel(group, (side) => stakes.get(side)!.regretted).forEach((cost, label) => {
      for (const twinClass of labels[label]) sparing[twinClass] = Math.min(sparing[twinClass], others + cost);
    });
    quotient.pins.forEach(
      (twinClass, p) => (opposed[twinClass] = Math.min(opposed[twinClass], sparing[quotient.pins[p ^ 1]])),
    );
    return opposed;
  });
  const lowerOf = ({ group, twinClass }: ConflictSide): number =>
    group === NO_GROUP ? 0 : lowerBounds[group][twinClass];
  grouping.exclude(bounds, (sides) => proved(Math.min(...sides.map(lowerOf))));
}
