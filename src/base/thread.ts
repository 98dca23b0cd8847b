import { totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { packagePath } from "./package.js";

/** Reasoning is synchronous, so it runs in a thread of its own while the caller's stays free to hear a stop. */
export function startThread(file: "command-thread.cjs" | "library-thread.js", workerData?: unknown): Worker {
  const maxOldGenerationSizeMb = Math.min(12_000, Math.floor((0.6 * totalmem()) / 2 ** 20));
  // With streams of its own, the thread leaves the process's standard output in blocking mode.
  const streams = { stdout: true, stderr: true };
  return new Worker(packagePath("dist", file), {
    workerData,
    execArgv: [],
    ...streams,
    resourceLimits: { maxOldGenerationSizeMb, maxYoungGenerationSizeMb: 192 },
  });
}

export function newInterruptFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}
