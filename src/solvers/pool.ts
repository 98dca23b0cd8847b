import { existsSync } from "node:fs";
import { MessageChannel, Worker } from "node:worker_threads";
import type { Context } from "../base/context.js";
import { packagePath } from "../base/package.js";
import { receive, send, type ChannelEnd, type Reply, type Request } from "./channel.js";

const idle: Solver[] = [];
const MOST_IDLE = 3;

/** A warm solver thread. After any failure or stop it is ended, so one run never affects the next. */
export class Solver {
  alive = true;
  private readonly worker: Worker;
  private readonly channel: ChannelEnd;

  static acquire(): Solver {
    return idle.pop() ?? new Solver();
  }

  private constructor() {
    const path = packagePath("dist", "solver-thread.js");
    // This thread blocks while it waits, so it would never hear that the other failed to start.
    if (!existsSync(path)) throw new Error(`${path} is missing; run npm run build`);
    const { port1, port2 } = new MessageChannel();
    const counters = new Int32Array(new SharedArrayBuffer(8));
    this.channel = { port: port1, counters, side: 0 };
    const workerData: ChannelEnd = { port: port2, counters, side: 1 };
    this.worker = new Worker(path, { workerData, transferList: [port2], execArgv: [], stdout: true, stderr: true });
    this.worker.on("error", () => (this.alive = false)).unref();
  }

  ask(request: Request, context: Context): Exclude<Reply, { error: string }> {
    try {
      send(this.channel, request);
      const reply = receive<Reply>(this.channel, () => context.check());
      if ("error" in reply) throw new Error(reply.error);
      return reply;
    } catch (error) {
      this.end();
      throw error;
    }
  }

  release(): void {
    if (this.alive && idle.length < MOST_IDLE) idle.push(this);
    else this.end();
  }

  end(): void {
    this.alive = false;
    void this.worker.terminate();
  }
}
