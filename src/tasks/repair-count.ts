/** The number of repairs. */
import { byHalves } from "../base/collections/halving.js";
import type { Context } from "../base/context.js";
import type { CountResult, SolveOptions } from "../base/types.js";
import type { Space } from "../engines/space.js";
import { compareValues, crossChecked } from "./pipeline/cross-check.js";
import type { Loaded } from "./pipeline/load.js";
import { SOLVING } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";
import { listRepairs } from "./repairs.js";

/** `factors` always holds a true lower bound for each part that was begun, and the counts once this returns. */
function countParts(space: Space, minimum: boolean, factors: bigint[], context: Context): void {
  for (const part of space.partsBySize()) {
    const at = factors.push(1n) - 1;
    const atLeast = (count: bigint): void => void (count > factors[at] && (factors[at] = count));
    context.detail = () => `component ${at + 1} of ${space.parts.length}`;
    factors[at] = part.count(minimum, atLeast);
  }
}

function countRepairs(spec: Loaded, options: SolveOptions, context: Context): CountResult {
  const { space, minimum, exogenousConflict } = listRepairs(spec, options, context);
  const factors = space.unrepairable ? [0n] : [];
  const stopped = context.untilStopped(() => countParts(space, minimum, factors, context));
  // Multiplying a million factors one by one takes quadratic time.
  const count = String(byHalves(factors, (a, b) => a * b) ?? 1n);
  return stopped ? { complete: false, stopped, countAtLeast: count } : { complete: true, count, exogenousConflict };
}

export const repairCount: Task<SolveOptions, CountResult> = {
  options: SOLVING,
  solve: crossChecked(countRepairs, ([asp, native]) =>
    compareValues("the number of repairs", [asp.count, native.count]),
  ),
  nothing: {},
};
