import type { Context } from "../base/context.js";
import { newInterruptFlag } from "../base/host/threads.js";
import type { CoveringProgram, CoveringSolver, Progress } from "./channel.js";
import { Solver } from "./pool.js";

/** On a larger program a solver may take longer to notice a stop than a new thread takes to start. */
const MOST_ENTRIES_TO_WAIT_FOR = 20_000;

/** For each solver, a run that was asked to stop and has yet to do so. The next run queues up in its warm thread. */
const stopping = new Map<CoveringSolver, CoveringRun>();

/** One covering program in a solver thread, which works on while this thread does something else. */
export class CoveringRun {
  private readonly thread: Solver;
  private readonly stopFlag = newInterruptFlag();
  /** The runs in the thread whose last report has not been read. This one is the latest. */
  private open: number;

  constructor(
    private readonly solver: CoveringSolver,
    private readonly program: CoveringProgram,
    private readonly context: Context,
  ) {
    context.onClose(dismissAll);
    context.count(solver === "clingo" ? "clingo calls" : "integer programs");
    const earlier = stopping.get(solver);
    stopping.delete(solver);
    [this.thread, this.open] = earlier?.thread.alive ? [earlier.thread, earlier.open + 1] : [Solver.acquire(), 1];
    this.thread.tell({ kind: "covering", solver, program, stop: this.stopFlag });
  }

  /** Waits for the next report. Pre: the last one has not come. */
  next(): Progress {
    for (;;) {
      const progress = this.thread.hear(this.context).progress!;
      if (this.isOwn(progress)) return progress;
    }
  }

  /** Call once, finished or not. Returns the reports that had come and were not read, which depends on timing. */
  stop(): Progress[] {
    Atomics.store(this.stopFlag, 0, 1);
    const reports = this.unread();
    const isSmall = this.program.columns.length <= MOST_ENTRIES_TO_WAIT_FOR;
    if (this.open > 0 && isSmall && !stopping.has(this.solver)) stopping.set(this.solver, this);
    else this.dismiss();
    return reports;
  }

  dismiss(): void {
    this.unread();
    if (this.open === 0) this.thread.release();
    else this.thread.end();
  }

  private isOwn({ isLast }: Progress): boolean {
    return (isLast ? this.open-- : this.open) === 1;
  }

  private unread(): Progress[] {
    const reports: Progress[] = [];
    for (const reply of this.thread.unheard()) {
      if ("error" in reply) this.thread.end();
      else if (this.isOwn(reply.progress!)) reports.push(reply.progress!);
    }
    return reports;
  }
}

function dismissAll(): void {
  for (const run of stopping.values()) run.dismiss();
  stopping.clear();
}
