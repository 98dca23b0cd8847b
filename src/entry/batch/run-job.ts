import { endingOf, startProcess } from "../../base/host/processes.js";
import type { Job } from "./jobs.js";
import type { Outcome } from "./results-file.js";

export interface JobRequest {
  job: Job;
  /** With its password, which the job's own copy lacks. */
  db?: string;
  /** In MB. */
  memory: number;
}

/** How long after its timeout a job may take to hand over its bounds, before it counts as hung. */
const graceSeconds = (timeout: number): number => 5 + timeout / 10;

/** Never rejects: a crash or a hang is an outcome too. Undefined if `signal` ended the job. */
export function runJob(request: JobRequest, signal: AbortSignal): Promise<Outcome | undefined> {
  const started = performance.now();
  const { timeout } = request.job.options;
  const child = startProcess("batch-job.js", {
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    signal,
    killSignal: "SIGKILL",
  });
  let outcome: Outcome | undefined;
  let complaint = "";
  const end = (last: Outcome): void => {
    outcome ??= last;
    child.kill("SIGKILL");
  };
  const hung = (): void => end({ status: "timeout", sizes: {}, times: {}, result: null });
  const timer =
    timeout === undefined
      ? undefined
      : setTimeout(hung, Math.min(2 ** 31 - 1, 1000 * (timeout + graceSeconds(timeout))));
  child.stderr?.on("data", (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-10_000)));
  child.on("message", end).on("error", (error) => (complaint += error.message));
  child.send(request, () => undefined);
  return new Promise((resolve) => {
    child.on("close", (code, killedBy) => {
      clearTimeout(timer);
      // Ctrl-C reaches the jobs as well as the batch. Such a job is unfinished, not failed.
      if (!outcome && (signal.aborted || killedBy === "SIGINT" || killedBy === "SIGTERM")) return resolve(undefined);
      const error = /out.of.memory|OOM/i.test(complaint)
        ? { kind: "limit" as const, message: `out of memory: the job passed ${request.memory} MB` }
        : { kind: "internal" as const, message: `the job's process ended with ${endingOf(code, killedBy)}` };
      outcome ??= { status: "error", sizes: {}, times: {}, result: null, error: { ...error, diagnostics: [] } };
      resolve({ ...outcome, times: { ...outcome.times, total: Math.round(performance.now() - started) / 1000 } });
    });
  });
}
