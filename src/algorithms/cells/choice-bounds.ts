/** Bounds on the cheapest choices of a grouping, in time linear in its size. */
import type { Context } from "../../base/context.js";
import { descend, type Choices } from "./cheap-choices.js";
import { proved, type Priced } from "./floors.js";
import { NO_GROUP, type Grouping } from "./grouping.js";

/**
 * Lets each class and each group decide alone which sides are open, at a price per side that the group pays and the
 * class receives. Any prices prove a lower bound. Subgradient steps move them until the two sides roughly agree, and
 * the groups' choices along the way are the starts for better ones than `known`. `report` hears of each gain.
 */
export function relaxChoices(
  grouping: Grouping,
  known: Choices,
  rounds: number,
  context: Context,
  report: (lower: number, best: Choices) => void,
): Priced {
  const { groups, classes } = grouping;
  const sides = classes.flatMap((owner) => owner.sides);
  const firstCamp = [0];
  for (const { camps } of groups) firstCamp.push(firstCamp.at(-1)! + camps.n);
  const campOf = sides.map(({ group, camp }) => (group === NO_GROUP ? -1 : firstCamp[group] + camp));
  const times = sides.map(({ owner }) => owner.rows.length);
  const tables = classes.map(({ costs }) => costs.keeping(0));
  const whole = classes.map((owner) =>
    owner.sides.reduce((bits, { group, bit }) => (group === NO_GROUP ? bits | bit : bits), 0),
  );
  const [prices, direction] = [new Float64Array(sides.length), new Float64Array(sides.length)];
  const [atStake, isSpared] = [new Float64Array(firstCamp.at(-1)!), new Uint8Array(firstCamp.at(-1)!)];
  const received = new Float64Array(tables.reduce((most, { length }) => Math.max(most, length), 0));
  const isOpen = new Uint8Array(sides.length);
  const choices = new Int32Array(groups.length);

  const decideClasses = (): number => {
    let [sum, first] = [0, 0];
    tables.forEach((costs, at) => {
      context.poll(costs.length);
      let [least, best] = [costs[whole[at]], 0];
      for (let open = 1; open < costs.length; open++) {
        received[open] = received[open & (open - 1)] + prices[first + 31 - Math.clz32(open & -open)];
        const cost = costs[open | whole[at]] - received[open];
        if (cost >= least) continue;
        least = cost;
        best = open;
      }
      sum += classes[at].rows.length * least;
      for (let side = 0; side < classes[at].sides.length; side++) isOpen[first++] = (best >> side) & 1;
    });
    return sum;
  };
  const decideGroups = (): number => {
    let sum = 0;
    atStake.fill(0);
    isSpared.fill(0);
    for (let side = 0; side < sides.length; side++) {
      if (campOf[side] >= 0) atStake[campOf[side]] += times[side] * prices[side];
      sum += times[side] * prices[side];
    }
    groups.forEach(({ choices: options }, group) => {
      let most = -1;
      for (let choice = 0; choice < options.length; choice++) {
        let saving = 0;
        for (const camp of options[choice]) saving += atStake[firstCamp[group] + camp];
        if (saving <= most) continue;
        most = saving;
        choices[group] = choice;
      }
      for (const camp of options[choices[group]]) isSpared[firstCamp[group] + camp] = 1;
      sum -= most;
    });
    return sum;
  };

  let [best, bound, pace] = [known, -1, 1];
  const bestPrices = prices.slice();
  for (let round = 1; round <= rounds && proved(bound) < best.weight; round++) {
    const value = decideClasses() + decideGroups();
    if (value > bound) {
      bound = value;
      bestPrices.set(prices);
    } else pace *= 0.993;
    if (round % 40 === 0) {
      const found = descend(grouping, choices.slice(), context);
      if (found.weight < best.weight) best = found;
    }
    report(proved(bound), best);
    let norm = 0;
    for (let side = 0; side < sides.length; side++) {
      const disagreement = campOf[side] < 0 ? 0 : 1 - isSpared[campOf[side]] - isOpen[side];
      direction[side] = disagreement + 0.7 * direction[side];
      norm += times[side] * direction[side] ** 2;
    }
    if (norm === 0) break;
    const step = (pace * (best.weight - value)) / norm;
    for (let side = 0; side < sides.length; side++) prices[side] = Math.max(0, prices[side] + step * direction[side]);
  }
  return { prices: bestPrices, bound };
}
