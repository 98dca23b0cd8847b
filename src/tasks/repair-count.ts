/** The number of repairs. */
import type { Context } from "../base/context.js";
import type { CountResult, SolveOptions } from "../base/types.js";
import type { Space } from "../engines/space.js";
import { compareValues, crossChecked } from "./pipeline/cross-check.js";
import type { Loaded } from "./pipeline/load.js";
import { SOLVING } from "./pipeline/options.js";
import type { Task } from "./pipeline/task.js";
import { listRepairs } from "./repairs.js";

/** `tally` always holds a true lower bound, and the count itself once this returns. */
function tallyRepairs(space: Space, minimum: boolean, tally: { count: bigint }, context: Context): void {
  tally.count = space.unrepairable ? 0n : 1n;
  for (const part of space.partsBySize()) {
    if (part.count) {
      tally.count *= part.count(minimum, () => undefined);
      continue;
    }
    let own = 0;
    context.detail = () => `${own} repairs of one component so far`;
    try {
      const repairs = part.repairs({ minimum })[Symbol.iterator]();
      while (!repairs.next().done) own++;
    } finally {
      tally.count *= BigInt(Math.max(1, own));
    }
  }
}

function countRepairs(spec: Loaded, options: SolveOptions, context: Context): CountResult {
  const { space, minimum, exogenousConflict } = listRepairs(spec, options, context);
  const tally = { count: 0n };
  const stopped = context.untilStopped(() => tallyRepairs(space, minimum, tally, context));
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
