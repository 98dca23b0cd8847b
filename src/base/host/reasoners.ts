/**
 * Reasoning is synchronous, so it runs on these threads, while the caller's stays free to hear a stop. Commands, library
 * calls, batch jobs and the language server all use them, and so have the same stack and take the same algorithms.
 */
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { startThread, ThreadPool } from "./threads.js";

/** `heap` is in MB. */
export function startReasoner(heap?: number): Worker {
  return startThread("thread-loader.cjs", {}, heap);
}

export const reasoners = new ThreadPool(() => ({ worker: startReasoner() }), Math.max(4, availableParallelism()));
