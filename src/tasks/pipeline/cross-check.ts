/** `--check`: answers on the ASP side and on the native side, and names the first difference. */
import { Stopped, type Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { Result, SolveOptions } from "../../base/types.js";
import { usesAsp } from "../../engines/problem.js";
import type { Task } from "./task.js";

/** The ASP side's, then the native side's. */
export type Both<T> = [T, T];

export const SIDES = ["ASP", "the native engine"];

export function disagree(difference: string): never {
  throw failure(
    "mismatch",
    `the engines disagree: ${difference}`,
    "this is a bug in whydl; please report it with the input",
  );
}

export function compareValues(what: string, [asp, native]: Both<unknown>): void {
  if (asp !== native) disagree(`${what} is ${String(asp)} by ASP, but ${String(native)} by the native engine`);
}

export function compareMembers(what: string, lists: Both<string[]>): void {
  lists.forEach((list, side) => {
    const other = new Set(lists[1 - side]);
    const extra = list.find((member) => !other.has(member));
    if (extra !== undefined) disagree(`only ${SIDES[side]} finds the ${what} ${extra}`);
  });
  compareValues(`the number of ${what}s`, [lists[0].length, lists[1].length]);
}

/**
 * With `check`, runs the task on both sides and compares. The native side goes first, being the quicker, so that
 * its result stands if time runs out, though marked as stopped: the check did not happen.
 */
export function checked<Own extends SolveOptions, Outcome>(
  options: Own,
  run: (options: Own) => Outcome,
  resultOf: (outcome: Outcome) => Result,
  compare: (both: Both<Outcome>) => void,
  context: Context,
): Outcome {
  if (!options.check) return run(options);
  const aspEngine = usesAsp(options.engine ?? "auto") ? options.engine : undefined;
  let outcome = run({ ...options, engine: "native" });
  const stopped =
    resultOf(outcome).stopped ??
    context.untilStopped(() => {
      const asp = run({ ...options, engine: aspEngine ?? "asp" });
      const reason = resultOf(asp).stopped;
      if (reason) throw new Stopped(reason);
      compare([asp, outcome]);
      if (aspEngine) outcome = asp;
    });
  if (stopped) Object.assign(resultOf(outcome), { complete: false, stopped });
  return outcome;
}

/** A task's `solve`, for one whose outcome is its result. */
export function crossChecked<Own extends SolveOptions, Published extends Result>(
  solve: Task<Own, Published>["solve"],
  compare: (both: Both<Published>) => void,
): Task<Own, Published>["solve"] {
  return (spec, options, context) =>
    checked(
      options,
      (own) => solve(spec, own, context),
      (result) => result,
      compare,
      context,
    );
}
