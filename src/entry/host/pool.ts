/** Reasoning is synchronous, so it runs on these threads, while the caller's stays free to hear a stop. */
import { availableParallelism } from "node:os";
import { startThread, ThreadPool } from "../../base/threads.js";

export const reasoners = new ThreadPool(
  () => ({ worker: startThread("thread-loader.cjs") }),
  Math.max(4, availableParallelism()),
);
