/** The one way to start, share and end threads. An idle thread never keeps the process alive. */
import { totalmem } from "node:os";
import { SHARE_ENV, Worker, type WorkerOptions } from "node:worker_threads";
import { builtPath } from "../package.js";

/** BDD operations recurse deeply. Only what is used takes memory. */
const STACK_MEGABYTES = 128;

const HEAP_MEGABYTES = Math.min(12_000, Math.floor((0.6 * totalmem()) / 2 ** 20));

export function startThread(file: string, options: WorkerOptions = {}, heap = HEAP_MEGABYTES): Worker {
  return new Worker(builtPath(file), {
    execArgv: [],
    // A warm thread must see the PG* variables as they are at each call.
    env: SHARE_ENV,
    // With streams of its own, the thread leaves the process's standard output in blocking mode.
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES, maxOldGenerationSizeMb: heap, maxYoungGenerationSizeMb: 48 },
    ...options,
  });
}

export function isOutOfMemory(error: Error): boolean {
  return (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
}

/** Element 0 becomes 1 to ask another thread for a stop. */
export function newInterruptFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** Warm threads. Whoever takes one hands it back by `give` or by `end`, once. */
export class ThreadPool<Thread extends { worker: Worker }> {
  private readonly idle: Thread[] = [];
  private readonly waiting = new Set<() => void>();
  private busy = 0;

  constructor(
    private readonly start: () => Thread,
    private readonly most: number,
  ) {}

  get isFull(): boolean {
    return this.busy >= this.most;
  }

  /** At once, even if the pool is full. For callers that cannot wait, and so must make room themselves. */
  take(): Thread {
    const thread = this.idle.pop() ?? this.start();
    this.busy++;
    return thread;
  }

  /** Waits for room, first come first served. Undefined if `signal` aborts before there is any. */
  turn(signal: AbortSignal): Promise<Thread | undefined> {
    return new Promise((resolve, reject) => {
      const go = (): void => {
        this.waiting.delete(go);
        signal.removeEventListener("abort", go);
        try {
          resolve(signal.aborted ? undefined : this.take());
        } catch (error) {
          reject(error);
        }
      };
      if (signal.aborted || !this.isFull) return go();
      this.waiting.add(go);
      signal.addEventListener("abort", go);
    });
  }

  give(thread: Thread): void {
    if (this.busy + this.idle.length > this.most) return this.end(thread);
    thread.worker.unref();
    this.idle.push(thread);
    this.makeRoom();
  }

  end(thread: Thread): void {
    void thread.worker.terminate();
    this.makeRoom();
  }

  private makeRoom(): void {
    this.busy--;
    for (const go of this.waiting) {
      if (this.isFull) break;
      go();
    }
  }
}
