import type { Diagnostic } from "./diagnostics/error.js";
import { Problems } from "./diagnostics/problems.js";
import { LIMITS } from "./limits.js";
import { DEFAULT_SHORTCUTS, type Shortcuts } from "./shortcuts.js";

export type StopReason = "timeout" | "interrupt";

/** Thrown out of any computation when time is up. Whoever holds partial results catches it. */
export class Stopped extends Error {
  constructor(readonly reason: StopReason) {
    super(reason);
  }
}

/** So much work passes between two looks at the clock. */
const FUEL = 20_000;

class Spent extends Error {}
class Enough extends Stopped {}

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
  private allowance = Infinity;
  private isEnough?: () => boolean;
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
    if ((this.allowance -= FUEL - this.fuel) < 0) throw new Spent();
    this.check();
    this.fuel = FUEL;
  }

  check(): void {
    const { interrupt, deadline = Infinity, onProgress } = this.options;
    if (interrupt && Atomics.load(interrupt, 0) !== 0) throw new Stopped("interrupt");
    if (Date.now() > deadline) throw new Stopped("timeout");
    if (this.isEnough?.()) throw new Enough("interrupt");
    onProgress?.(() => [this.current?.stage, this.detail?.()].filter(Boolean).join(": "));
  }

  /** Runs `work`, and returns why it was stopped, if it was. */
  untilStopped(work: () => void): StopReason | undefined {
    try {
      work();
      return undefined;
    } catch (error) {
      if (error instanceof Stopped) return error.reason;
      throw error;
    }
  }

  /** Stops `work` as an interrupt would, once `isEnough`, and returns as if it had finished. */
  until(isEnough: () => boolean, work: () => void): void {
    this.isEnough = isEnough;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Enough)) throw error;
    } finally {
      this.isEnough = undefined;
    }
  }

  /** Gives up, with undefined, once `work` has polled more than `allowance`. It counts work, so timing plays no part. */
  within<Result>(allowance: number, work: () => Result): Result | undefined {
    [this.allowance, this.fuel] = [allowance, FUEL];
    try {
      return work();
    } catch (error) {
      if (error instanceof Spent) return undefined;
      throw error;
    } finally {
      this.allowance = Infinity;
    }
  }

  /** Runs `work` to its end even though time is up. For reading out what is already known. */
  unhurried<Result>(work: () => Result): Result {
    const { fuel } = this;
    this.fuel = Infinity;
    try {
      return work();
    } finally {
      this.fuel = fuel;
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
