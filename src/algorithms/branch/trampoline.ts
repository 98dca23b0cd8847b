import type { Context } from "../../base/context.js";

/** A recursive function, written as a generator that yields each call and is sent its result. */
export type Recursion<T> = Generator<Recursion<T>, T, T>;

/** Counts work, so that a budget ends at the same place on every machine. */
export class Meter {
  spent = 0;
  /** The edges of the subproblems that are begun and not finished. */
  held = 0;

  constructor(private readonly context: Context) {}

  spend(work: number): void {
    this.spent += work;
    this.context.poll(work);
  }
}

/** Past this many held edges, a recursion is given up before it fills the memory. */
const MOST_HELD = 12_000_000;

/** Runs a recursion of any depth, in instalments. */
export class Trampoline<T> {
  private readonly stack: Recursion<T>[];
  private returned?: T;

  constructor(
    root: Recursion<T>,
    private readonly meter: Meter,
  ) {
    this.stack = [root];
  }

  get isTooDeep(): boolean {
    return this.meter.held > MOST_HELD;
  }

  /** The result, or undefined if it needs more than this much further work, or is too deep. */
  advance(work: number): T | undefined {
    const { stack, meter } = this;
    for (const until = meter.spent + work; stack.length > 0;) {
      if (meter.spent >= until || this.isTooDeep) return undefined;
      const step = stack[stack.length - 1].next(this.returned!);
      if (step.done) {
        stack.pop();
        this.returned = step.value;
      } else stack.push(step.value);
    }
    return this.returned;
  }
}
