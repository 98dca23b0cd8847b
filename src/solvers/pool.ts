import type { Worker } from "node:worker_threads";
import type { Context } from "../base/context.js";
import { collect, receive, send, startWithChannel, type ChannelEnd } from "../base/host/channel.js";
import { ThreadPool } from "../base/host/threads.js";
import type { Reply, Request } from "./channel.js";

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
    ({ worker: this.worker, channel: this.channel } = startWithChannel("solver-thread.js"));
    this.worker.on("error", () => this.end());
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
