import { Budget, OutOfWork, Stopped, type StopReason } from "./budget.js";
import type { Diagnostic } from "./diagnostics/error.js";
import { Problems } from "./diagnostics/problems.js";
import { LIMITS } from "./limits.js";
import { DEFAULT_SHORTCUTS, type Shortcuts } from "./shortcuts.js";

export { Stopped, type StopReason };

/** So much work passes between two looks at the clock. */
const FUEL = 20_000;

export interface StageStats {
  stage: string;
  seconds: number;
  sizes: Record<string, number>;
  choices: Set<string>;
}

export interface ContextOptions {
  /** In the time of `Date.now()`. */
  deadline?: number;
  /** Another thread sets element 0 to ask for a stop. */
  interrupt?: Int32Array;
  maxWitnesses?: number;
  shortcuts?: Partial<Shortcuts>;
  onWarning?: (warning: Diagnostic) => void;
  /** Called very often; `status` costs something, so call it only to show it. */
  onProgress?: (status: () => string) => void;
}

/** What every stage of one run shares: the clock, the limits, warnings, statistics and things to close. */
export class Context {
  readonly problems: Problems;
  readonly shortcuts: Shortcuts;
  readonly maxWitnesses: number;
  readonly stats: StageStats[] = [];
  /** Describes the current stage's progress. */
  detail?: () => string;
  private current?: StageStats;
  private since = 0;
  private fuel = 0;
  /** What `fuel` was when the budgets were last charged. */
  private charged = 0;
  /** Those that the current work runs `within`, the outermost first. */
  private readonly budgets: Budget[] = [];
  private readonly cleanups = new Set<() => void>();

  constructor(private readonly options: ContextOptions = {}) {
    this.problems = new Problems(options.onWarning ?? (() => undefined));
    this.shortcuts = { ...DEFAULT_SHORTCUTS, ...options.shortcuts };
    this.maxWitnesses = options.maxWitnesses ?? LIMITS.witnesses;
  }

  /** For a trial run: it has the same clock, but keeps its problems and statistics to itself. */
  quiet(): Context {
    return new Context({ ...this.options, onWarning: undefined });
  }

  /** Every loop that can run long calls this, with a rough count of the elementary steps since its last call. */
  poll(work = 1): void {
    if ((this.fuel -= work) >= 0) return;
    this.charge();
    this.check();
    this.fuel = this.charged = FUEL;
  }

  private charge(): void {
    for (const budget of this.budgets) budget.spend(this.charged - this.fuel);
    this.charged = this.fuel;
  }

  check(): void {
    const { interrupt, deadline = Infinity, onProgress } = this.options;
    if (interrupt && Atomics.load(interrupt, 0) !== 0) throw new Stopped("interrupt");
    if (Date.now() > deadline) throw new Stopped("timeout");
    for (const budget of this.budgets) budget.check();
    onProgress?.(() => [this.current?.stage, this.detail?.()].filter(Boolean).join(": "));
  }

  /** Runs `work`, and returns why it was stopped, if it was. */
  untilStopped(work: () => void): StopReason | undefined {
    try {
      work();
      return undefined;
    } catch (error) {
      if (error instanceof Stopped && !(error instanceof OutOfWork)) return error.reason;
      throw error;
    }
  }

  /** For work that is spent by hand. All of it is polled here too. */
  budget(limit = Infinity): Budget {
    return new Budget(limit, (work) => this.poll(work));
  }

  /** Charges all that `work` polls to a budget, and gives up with undefined at its end. Pre: it has no outer one. */
  within<Result>(limit: Budget | number, work: () => Result): Result | undefined {
    const budget = typeof limit === "number" ? new Budget(limit) : limit;
    this.charge();
    // Where a budget ends must not depend on the work before it. An outer one is still checked in time.
    if (this.budgets.length === 0 && typeof limit === "number") this.fuel = this.charged = FUEL;
    this.budgets.push(budget);
    try {
      return budget.attempt(work);
    } finally {
      this.charge();
      this.budgets.pop();
    }
  }

  /** Runs `work` to its end even though time is up, and charges no budget. For reading out what is already known. */
  unhurried<Result>(work: () => Result): Result {
    const { fuel, charged } = this;
    this.fuel = this.charged = Number.MAX_SAFE_INTEGER;
    try {
      return work();
    } finally {
      [this.fuel, this.charged] = [fuel, charged];
    }
  }

  /** Ends the current stage and starts another. Time spent in stages of one name adds up. */
  stage(name?: string): void {
    const now = performance.now();
    if (this.current) this.current.seconds += (now - this.since) / 1000;
    this.since = now;
    this.detail = undefined;
    this.current = this.stats.find(({ stage }) => stage === name);
    if (name && !this.current)
      this.stats.push((this.current = { stage: name, seconds: 0, sizes: {}, choices: new Set() }));
  }

  count(what: string, amount = 1): void {
    if (this.current) this.current.sizes[what] = (this.current.sizes[what] ?? 0) + amount;
  }

  /** Notes, for `--stats`, which of several ways was taken. */
  choose(way: string): void {
    this.current?.choices.add(way);
  }

  onClose(cleanup: () => void): void {
    this.cleanups.add(cleanup);
  }

  /** Frees the solver sessions opened so far. */
  release(): void {
    for (const cleanup of this.cleanups) cleanup();
    this.cleanups.clear();
  }

  close(): void {
    this.release();
    this.stage();
  }
}
