import { existsSync } from "node:fs";
import { MessageChannel, type Worker } from "node:worker_threads";
import type { Context } from "../base/context.js";
import { packagePath } from "../base/package.js";
import { startThread, ThreadPool } from "../base/threads.js";
import { collect, receive, send, type ChannelEnd, type Reply, type Request } from "./channel.js";

const MOST_THREADS = 4;

/** A warm solver thread. After any failure or stop it is ended, so one run never affects the next. */
export class Solver {
  private static readonly pool = new ThreadPool(() => new Solver(), MOST_THREADS);
  alive = true;
  readonly worker: Worker;
  private readonly channel: ChannelEnd;

  static acquire(): Solver {
    return Solver.pool.take();
  }

  private constructor() {
    const path = packagePath("dist", "solver-thread.js");
    // This thread blocks while it waits, so it would never hear that the other failed to start.
    if (!existsSync(path)) throw new Error(`${path} is missing; run npm run build`);
    const { port1, port2 } = new MessageChannel();
    const counters = new Int32Array(new SharedArrayBuffer(8));
    this.channel = { port: port1, counters, side: 0 };
    const workerData: ChannelEnd = { port: port2, counters, side: 1 };
    this.worker = startThread("solver-thread.js", { workerData, transferList: [port2] });
    this.worker.on("error", () => this.end()).unref();
  }

  ask(request: Request, context: Context): Exclude<Reply, { error: string }> {
    this.tell(request);
    return this.hear(context);
  }

  tell(request: Request): void {
    send(this.channel, request);
  }

  /** Waits for the next reply. */
  hear(context: Context): Exclude<Reply, { error: string }> {
    try {
      const reply = receive<Reply>(this.channel, () => context.check());
      if ("error" in reply) throw new Error(reply.error);
      return reply;
    } catch (error) {
      this.end();
      throw error;
    }
  }

  /** The replies that have arrived and were not yet heard. */
  *unheard(): Generator<Reply> {
    for (let reply; (reply = collect<Reply>(this.channel));) yield reply;
  }

  release(): void {
    if (this.alive) Solver.pool.give(this);
  }

  end(): void {
    if (this.alive) Solver.pool.end(this);
    this.alive = false;
  }
}
