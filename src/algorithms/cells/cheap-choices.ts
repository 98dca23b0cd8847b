/** Local search among the choices of a grouping. */
import type { Context } from "../../base/context.js";
import { Random } from "../../base/random.js";
import type { Grouping } from "./grouping.js";

/** The annealing looks at about so many sides in all, though at each no more than `MOST_SWEEPS` times. */
const ANNEALING_WORK = 4_000_000;
const MOST_SWEEPS = 1000;

export interface Choices {
  weight: number;
  choices: Int32Array;
}

/** What the rows of the group cost under each of its choices, while the other groups keep theirs. */
export function costsOfChoosing(grouping: Grouping, group: number, choices: Int32Array): number[] {
  const { camps, choices: options, sides } = grouping.groups[group];
  const current = choices[group];
  const owners = new Set(sides.map(({ owner }) => owner));
  if (owners.size < sides.length) {
    const costs = options.map((_, choice) => {
      choices[group] = choice;
      return grouping.weigh(choices, owners);
    });
    choices[group] = current;
    return costs;
  }
  // With one side a class, what sparing a camp saves does not depend on the other camps.
  const saving = new Float64Array(camps.n);
  let most = 0;
  for (const { owner, bit, camp } of sides) {
    const [costs, open] = [owner.costs.keeping(0), grouping.openSides(owner, choices)];
    most += owner.rows.length * costs[open | bit];
    saving[camp] += owner.rows.length * (costs[open | bit] - costs[open & ~bit]);
  }
  return options.map((spared) => spared.reduce((cost, camp) => cost - saving[camp], most));
}

/** Changes one group at a time for as long as that pays. */
export function descend(grouping: Grouping, choices: Int32Array, context: Context): Choices {
  for (let round = 0, changed = true; changed && round < 10; round++) {
    changed = false;
    grouping.groups.forEach(({ sides }, group) => {
      context.poll(30 * sides.length);
      costsOfChoosing(grouping, group, choices).forEach((cost, choice, costs) => {
        if (cost < costs[choices[group]]) [choices[group], changed] = [choice, true];
      });
    });
  }
  return { weight: grouping.weigh(choices), choices };
}

/** Like `descend`, but with noise on the costs that fades out. It starts at twice what an average class costs. */
export function anneal(grouping: Grouping, start: Choices, context: Context): Choices {
  const { groups, classes } = grouping;
  const [choices, random] = [start.choices.slice(), new Random(1)];
  const size = groups.reduce((sum, { sides }) => sum + sides.length, 0);
  const sweeps = Math.min(MOST_SWEEPS, 10 * groups.length, Math.ceil(ANNEALING_WORK / size));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const heat = (2 * (1 - sweep / sweeps) * start.weight) / classes.length;
    groups.forEach(({ sides }, group) => {
      context.poll(30 * sides.length);
      let least = Infinity;
      costsOfChoosing(grouping, group, choices).forEach((cost, choice) => {
        const noisy = cost + heat * Math.log(-Math.log(random.next()));
        if (noisy < least) [least, choices[group]] = [noisy, choice];
      });
    });
  }
  return descend(grouping, choices, context);
}
