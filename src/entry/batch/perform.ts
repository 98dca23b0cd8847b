/** One job of a batch, on the reasoning thread of its process. */
import { Context } from "../../base/context.js";
import type { Diagnostic } from "../../base/diagnostics/error.js";
import { asWhydlError, failure } from "../../base/diagnostics/problems.js";
import type { Result } from "../../base/types.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { run } from "../commands.js";
import type { Outcome } from "./results-file.js";
import type { JobRequest } from "./run-job.js";

export function perform({ job, db, memory }: JobRequest): Outcome {
  const { sql, fds, keys, foreignKeys, tableOptions, declared, facts, limit, ...options } = {
    ...job.options,
    db: undefined,
  };
  const warnings: Diagnostic[] = [];
  let nextLook = 0;
  // The heap's limit does not cover typed arrays or the solvers.
  const watch = (): void => {
    if (Date.now() < nextLook) return;
    nextLook = Date.now() + 100;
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
  let outcome: Pick<Outcome, "status" | "result" | "error">;
  try {
    const result = run(
      job.task,
      { files: [job.file], sql, fds, keys, foreignKeys, tableOptions, db, declared, facts },
      { ...options, limit: limit === "all" ? Infinity : limit } as Options,
      context,
    ) as Result;
    outcome = { status: result.stopped ? "timeout" : "ok", result };
  } catch (error) {
    const { kind, message, diagnostics } = asWhydlError(error);
    outcome = {
      status: kind === "mismatch" ? "mismatch" : "error",
      result: null,
      error: { kind, message, diagnostics },
    };
  }
  const sizes = Object.assign({}, ...context.stats.map((stage) => stage.sizes)) as Outcome["sizes"];
  const times = Object.fromEntries(context.stats.map(({ stage, seconds }) => [stage, Number(seconds.toFixed(3))]));
  return {
    status: outcome.status,
    sizes,
    times,
    result: outcome.result,
    error: outcome.error,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}
