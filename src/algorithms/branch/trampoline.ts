import type { Budget } from "../../base/budget.js";

/** A recursive function, written as a generator that yields each call and is sent its result. */
export type Recursion<T> = Generator<Recursion<T>, T, T>;

/** Past this many held edges, a recursion is given up before it fills the memory. */
const MOST_HELD = 12_000_000;

/** Runs a recursion of any depth, in instalments. */
export class Trampoline<T> {
  private readonly stack: Recursion<T>[];
  private returned?: T;

  constructor(
    root: Recursion<T>,
    private readonly budget: Budget,
  ) {
    this.stack = [root];
  }

  get isTooDeep(): boolean {
    return this.budget.held > MOST_HELD;
  }

  /** The result, or undefined if it needs more than this much further work, or is too deep. */
  advance(work: number): T | undefined {
    const { stack, budget } = this;
    for (const until = budget.spent + work; stack.length > 0;) {
      if (budget.spent >= until || this.isTooDeep) return undefined;
      const step = stack[stack.length - 1].next(this.returned!);
      if (step.done) {
        stack.pop();
        this.returned = step.value;
      } else stack.push(step.value);
    }
    return this.returned;
  }
}
