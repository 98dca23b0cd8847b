/** The pipeline in order: check the options, load the specification, and solve. */
import { Stopped, type Context, type StopReason } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { CausesResult, Result, RunOptions } from "../../base/types.js";
import type { Input } from "../../lang/files.js";
import { load, type Extent, type Loaded } from "./load.js";
import { checkShapes, refuseIf, type Options, type OptionSpecs } from "./options.js";

/** One question that whydl answers. */
export interface Task<Own extends RunOptions = Options, Published = Result | string> {
  options: OptionSpecs;
  /** Refuses the combinations of options that have no meaning, before anything is read. */
  refuse?(options: Own): void;
  /** By default, only the rows of a large database table that take part in a match are fetched. */
  reads?: Extent & string;
  solve(spec: Loaded, options: Own, context: Context): Published;
  /** The result's own fields when time runs out before anything is known. Absent if there is no partial result. */
  nothing?: object;
}

export type AnyTask = Task<RunOptions>;

export function checkOptions(name: string, task: AnyTask, options: RunOptions): void {
  checkShapes(name, task.options, options);
  task.refuse?.(options);
}

export function prepare(name: string, task: AnyTask, input: Input, options: RunOptions, context: Context): Loaded {
  checkOptions(name, task, options);
  context.check();
  const { tuple, containing, remove = [], semantics } = options as Options;
  refuseIf(
    input.declared && semantics === "null",
    "--declared cannot be combined with the null semantics, which knows no cell that must not be null",
    "state the constraints as rules",
  );
  const ids = [tuple ?? [], containing ?? [], remove].flat();
  return load(
    input,
    options.query,
    context,
    task.reads ?? { ids, everyCoalition: "score" in options && options.score !== undefined },
  );
}

export function emptyResult({ nothing }: AnyTask, stopped: StopReason): Result {
  if (nothing) return { complete: false, stopped, ...nothing };
  throw failure("limit", `${stopped === "timeout" ? "out of time" : "interrupted"} before the program was written`);
}

/** One whole run on this thread. Fields that have no value are left out of the result. */
export function runTask(
  name: string,
  task: AnyTask,
  input: Input,
  options: RunOptions,
  context: Context,
): Result | string {
  try {
    return withoutUndefined(task.solve(prepare(name, task, input, options, context), options, context));
  } catch (error) {
    if (error instanceof Stopped) return emptyResult(task, error.reason);
    throw error;
  } finally {
    context.close();
  }
}

function withoutUndefined<T>(result: T): T {
  for (const record of [result, ...((result as Partial<CausesResult>).results ?? [])] as Record<string, unknown>[]) {
    if (typeof record === "object")
      for (const key of Object.keys(record)) if (record[key] === undefined) delete record[key];
  }
  return result;
}
