/** One job of a batch, on the reasoning thread of its process. */
import { Context } from "../../base/context.js";
import type { Diagnostic } from "../../base/diagnostics/error.js";
import { asWhydlError, failure } from "../../base/diagnostics/problems.js";
import type { Result } from "../../base/types.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { run } from "../commands.js";
import type { Outcome } from "./results-file.js";
import type { JobRequest } from "./run-job.js";

/** Between looks at the memory in use, each of which is a system call. */
const LOOK_MILLISECONDS = 100;

export function perform({ job, db, memory }: JobRequest): Outcome {
  const { sql, fds, keys, foreignKeys, tableOptions, declared, facts, limit, ...options } = job.options;
  const warnings: Diagnostic[] = [];
  let nextLook = 0;
  // The heap's limit does not cover typed arrays or the solvers.
  const watch = (): void => {
    if (Date.now() < nextLook) return;
    nextLook = Date.now() + LOOK_MILLISECONDS;
    if (process.memoryUsage.rss() > memory * 2 ** 20)
      throw failure("limit", `out of memory: the job passed ${memory} MB`, "raise --memory");
  };
  const deadline = options.timeout && Date.now() + 1000 * options.timeout;
  const context = new Context({
    deadline,
    maxWitnesses: options.maxWitnesses,
    onWarning: (warning) => warnings.push(warning),
    onProgress: watch,
  });
  const outcome: Outcome = { status: "ok", sizes: {}, times: {}, result: null };
  try {
    const result = run(
      job.task,
      { files: [job.file], sql, fds, keys, foreignKeys, tableOptions, db, declared, facts },
      { ...options, db: undefined, limit: limit === "all" ? Infinity : limit } as Options,
      context,
    ) as Result;
    outcome.result = result;
    if (result.stopped) outcome.status = "timeout";
  } catch (error) {
    const { kind, message, diagnostics } = asWhydlError(error);
    outcome.status = kind === "mismatch" ? "mismatch" : "error";
    outcome.error = { kind, message, diagnostics };
  }
  for (const { stage, sizes, seconds } of context.stats) {
    Object.assign(outcome.sizes, sizes);
    outcome.times[stage] = Number(seconds.toFixed(3));
  }
  return warnings.length > 0 ? { ...outcome, warnings } : outcome;
}
