/** The number of repairs. */
import type { Context } from "../base/context.js";
import type { CountResult, SolveOptions } from "../base/types.js";
import { compareValues, crossChecked } from "./pipeline/cross-check.js";
import type { Loaded } from "./pipeline/load.js";
import { SOLVING } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";
import { listRepairs } from "./repairs.js";

function countRepairs(spec: Loaded, options: SolveOptions, context: Context): CountResult {
  const { space, minimum, exogenousConflict } = listRepairs(spec, options, context);
  const tally = { count: 0n };
  const stopped = context.untilStopped(() => space.count(minimum, tally, context));
  return stopped
    ? { complete: false, stopped, countAtLeast: String(tally.count) }
    : { complete: true, count: String(tally.count), exogenousConflict };
}

export const repairCount: Task<SolveOptions, CountResult> = {
  options: SOLVING,
  solve: crossChecked(countRepairs, ([asp, native]) =>
    compareValues("the number of repairs", [asp.count, native.count]),
  ),
  nothing: {},
};
