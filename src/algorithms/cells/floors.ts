/** Lower bounds for cells from prices on the sides. A cell is needed only where some opposing camp is spared. */
import type { Context } from "../../base/context.js";
import { roundUp } from "../hitting-set/optimise/lagrangian.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { NO_GROUP, type Grouping, type RowClass, type ConflictSide } from "./grouping.js";
import { bitsOf } from "./row-costs.js";

/** Prices by side, in the order of the classes, and the bound that they prove before rounding. */
export interface Priced {
  prices: Float64Array;
  bound: number;
}

/** Rounds up, less a margin for rounding errors, which grow with the weights. */
export function proved(bound: number): number {
  return roundUp(bound * (1 - 1e-9));
}

/** What a side's rows add to the bound: the price if it is open, and what they regret if it is spared or open. */
interface Stake {
  price: number;
  regret: [spared: number, open: number];
}

/** A class with two sides in one group regrets nothing there, as the two regrets need not add up. */
function stakesOf({ sides, costs, rows }: RowClass, prices: Float64Array): Stake[] {
  const whole = sides.reduce((bits, { group, bit }) => (group === NO_GROUP ? bits | bit : bits), 0);
  const table = costs.keeping(0);
  const least = sides.map(() => [Infinity, Infinity]);
  for (let open = 0; open < table.length; open++) {
    const cost = bitsOf(open).reduce((rest, side) => rest - prices[side], table[open | whole]);
    least.forEach((own, side) => (own[(open >> side) & 1] = Math.min(own[(open >> side) & 1], cost)));
  }
  return sides.map((side, at) => {
    const times = sides.some((other) => other !== side && other.group === side.group) ? 0 : rows.length;
    const [spared, open] = least[at].map((cost) => times * (cost - Math.min(...least[at])));
    return { price: rows.length * prices[at], regret: [spared, open] };
  });
}

/** Holds the classes of one group at a time to its choice, while all else goes by the prices. */
export function boundByPrices(grouping: Grouping, { prices, bound }: Priced, bounds: Bounds, context: Context): void {
  const stakes = new Map<ConflictSide, Stake>();
  for (const owner of grouping.classes) {
    context.poll(owner.sides.length << owner.sides.length);
    stakesOf(owner, prices.subarray(stakes.size)).forEach((stake, at) => stakes.set(owner.sides[at], stake));
  }
  /** By group and camp: no choices that spare an opponent of the camp cost less. */
  const floors = grouping.groups.map(({ camps, choices, sides }) => {
    context.poll(camps.pins.length + choices.length);
    const byChoice = (cost: (stake: Stake, open: number) => number): number[] => {
      const saving = new Float64Array(camps.n);
      let most = 0;
      for (const side of sides) {
        most += cost(stakes.get(side)!, 1);
        saving[side.camp] += cost(stakes.get(side)!, 1) - cost(stakes.get(side)!, 0);
      }
      return choices.map((spared) => spared.reduce((rest, camp) => rest - saving[camp], most));
    };
    const others = bound - byChoice(({ price }, open) => open * price).reduce((a, b) => Math.min(a, b));
    const [sparing, opposed] = [0, 1].map(() => new Float64Array(camps.n).fill(Infinity));
    byChoice(({ price, regret }, open) => open * price + regret[open]).forEach((cost, choice) => {
      for (const camp of choices[choice]) sparing[camp] = Math.min(sparing[camp], others + cost);
    });
    camps.pins.forEach((camp, p) => (opposed[camp] = Math.min(opposed[camp], sparing[camps.pins[p ^ 1]])));
    return opposed;
  });
  for (const { sides, rows } of grouping.classes) {
    for (const cell of bitsOf(sides.reduce((all, { cells }) => all | cells, 0))) {
      const own = sides.filter(({ cells }) => (cells >> cell) & 1);
      const floor = Math.min(...own.map(({ group, camp }) => (group === NO_GROUP ? 0 : floors[group][camp])));
      for (const first of rows) bounds.exclude(first + cell, proved(floor));
    }
  }
}
