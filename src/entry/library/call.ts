/** Runs one library call in a warm thread. An idle thread never keeps the process alive. */
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { WhydlError } from "../../base/diagnostics/error.js";
import { asWhydlError, refusal } from "../../base/diagnostics/problems.js";
import { newInterruptFlag, startThread } from "../../base/thread.js";
import type { Command, Options } from "../../tasks/pipeline/options.js";
import type { RunOptions, Specification } from "../../base/types.js";
import type { Call, Notice } from "./messages.js";

const MOST_THREADS = Math.max(4, availableParallelism());
const idle: Worker[] = [];
const waiting = new Set<() => void>();
let busy = 0;

/** Calls beyond the limit queue, but one that is aborted or out of time goes ahead, since it will end at once. */
async function turn(signal?: AbortSignal, deadline?: number): Promise<void> {
  if (busy >= MOST_THREADS && !signal?.aborted) {
    await new Promise<void>((resolve) => {
      const go = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", go);
        waiting.delete(go);
        busy++;
        resolve();
      };
      const timer =
        deadline !== undefined && deadline - Date.now() < 2 ** 31 ? setTimeout(go, deadline - Date.now()) : undefined;
      signal?.addEventListener("abort", go);
      waiting.add(go);
    });
  } else busy++;
}

function exchange(
  worker: Worker,
  call: Call,
  onWarning: RunOptions["onWarning"],
): Promise<Exclude<Notice, { warning: unknown }>> {
  return new Promise((resolve, reject) => {
    worker.on("error", (error) => reject(asWhydlError(error)));
    worker.on("message", (notice: Notice) => {
      try {
        if ("warning" in notice) onWarning?.(notice.warning);
        else resolve(notice);
      } catch (error) {
        reject(error);
      }
    });
    try {
      worker.postMessage(call);
    } catch {
      reject(
        refusal(
          "the specification and the options must be plain data",
          "rows may hold text, numbers, booleans, dates and null",
        ),
      );
    }
  });
}

export async function call<Result>(
  command: Command,
  specification: string | Specification,
  { signal, onWarning, ...options }: Options = {},
): Promise<Result> {
  const input = typeof specification === "string" ? { text: specification } : specification;
  if (typeof input !== "object" || input === null) throw refusal("the specification must be a string or an object");
  const deadline = options.timeout === undefined ? undefined : Date.now() + 1000 * options.timeout;
  await turn(signal, deadline);
  const interrupt = newInterruptFlag();
  const stop = (): void => void Atomics.store(interrupt, 0, 1);
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const worker = idle.pop() ?? startThread("library-thread.js");
  let notice: Notice;
  try {
    worker.ref();
    notice = await exchange(worker, { command, input, options, deadline, interrupt }, onWarning);
    worker.removeAllListeners("message").removeAllListeners("error").unref();
    idle.push(worker);
  } catch (error) {
    void worker.terminate();
    throw error;
  } finally {
    signal?.removeEventListener("abort", stop);
    if (--busy < MOST_THREADS) waiting.values().next().value?.();
  }
  if ("result" in notice) return notice.result as Result;
  throw new WhydlError(notice.kind, notice.diagnostics);
}
