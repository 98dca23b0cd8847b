export type StopReason = "timeout" | "interrupt";

/** Thrown out of any computation that must end. Whoever holds partial results hands them over on its way. */
export class Stopped extends Error {
  constructor(readonly reason: StopReason) {
    super(reason);
  }
}

/** Ends the work of one budget. Only that budget's `attempt` catches it, so budgets nest. */
export class OutOfWork extends Stopped {
  constructor(readonly budget: Budget) {
    super("interrupt");
  }
}

/**
 * A limit on work. It counts steps and reads no clock, so it ends at the same place on every machine. A loop either
 * asks it whether to go on, or runs in `attempt` and is thrown out by `check`.
 */
export class Budget {
  spent = 0;
  /** The size of the subproblems that are begun and not finished. */
  held = 0;

  /** `outer` is charged for everything spent here. Once `isEnough`, the budget ends early. */
  constructor(
    readonly limit = Infinity,
    private readonly outer?: (work: number) => void,
    private readonly isEnough?: () => boolean,
  ) {}

  static until(isEnough: () => boolean): Budget {
    return new Budget(Infinity, undefined, isEnough);
  }

  get left(): number {
    return this.limit - this.spent;
  }

  /** False once the limit is passed. */
  spend(work: number): boolean {
    this.spent += work;
    this.outer?.(work);
    return this.spent <= this.limit;
  }

  check(): void {
    if (this.spent > this.limit || this.isEnough?.()) this.giveUp();
  }

  giveUp(): never {
    throw new OutOfWork(this);
  }

  /** Undefined if this budget is given up on the way. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof OutOfWork && error.budget === this) return undefined;
      throw error;
    }
  }
}
