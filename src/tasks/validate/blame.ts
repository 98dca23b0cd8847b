/** The rows most to blame, by counting. Their responsibilities are NP-hard, and a verdict must not wait for them. */
import type { Database } from "../../model/database.js";
import type { ViolationTally } from "./tally.js";

/** The first `count` in this order. It never sorts more than twice as many. */
function firstBy(order: (a: number, b: number) => number, count: number, all: Iterable<number>): number[] {
  let kept: number[] = [];
  let last: number | undefined;
  for (const one of all) {
    if (last !== undefined && order(one, last) > 0) continue;
    if (kept.push(one) > 2 * count) last = (kept = kept.sort(order).slice(0, count)).at(-1);
  }
  return kept.sort(order).slice(0, count);
}

/** Endogenous tuples, by how many constraints speak against them, then by how much for each unit of their weight. */
export function mostBlamed(tallies: ViolationTally[], count: number, db: Database): number[] {
  if (tallies.every(({ blame }) => blame.length === 0)) return [];
  const [constraints, amounts] = [new Int32Array(db.size), new Float64Array(db.size)];
  const blamed: number[] = [];
  for (const { tuples, blame } of tallies) {
    tuples.view().forEach((tuple, at) => {
      if (blame[at] === 0 || db.exogenous[tuple]) return;
      if (constraints[tuple]++ === 0) blamed.push(tuple);
      amounts[tuple] += blame[at] / db.weightOf(tuple);
    });
  }
  return firstBy((a, b) => constraints[b] - constraints[a] || amounts[b] - amounts[a] || a - b, count, blamed);
}

/** A few of one constraint's tuples. Where none can be blamed, they are exogenous ones. */
export function examplesOf(tally: ViolationTally, count: number, db: Database): number[] {
  const blamed = mostBlamed([tally], count, db);
  return blamed.length > 0 ? blamed : firstBy((a, b) => a - b, count, tally.tuples.view());
}
