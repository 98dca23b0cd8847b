import type { Diagnostic } from "./diagnostics/error.js";
import { Problems } from "./diagnostics/problems.js";
import { LIMITS } from "./limits.js";

export type StopReason = "timeout" | "interrupt";

/** Thrown out of any computation when time is up. Whoever holds partial results catches it. */
export class Stopped extends Error {
  constructor(readonly reason: StopReason) {
    super(reason);
  }
}

export interface StageStats {
  stage: string;
  seconds: number;
  sizes: Record<string, number>;
}

/** Each of these only makes work faster. Tests switch them off, or force them on, and compare. */
const DEFAULT_SHORTCUTS = {
  /** Join one row for each class of interchangeable rows. */
  mergeRows: true,
  /** Find the conflicts of functional dependencies by grouping. */
  groupDependencies: true,
  /** From this many different values on, a key's conflicts are not formed pair by pair. */
  rivalGroup: 40,
  /** Views unfold into at most this many rules; past that they are kept as a circuit. */
  unfoldedRules: 512,
  /** A circuit is expanded into explicit conflicts if that takes at most this much work. */
  expansionWork: 2_000_000,
  /** Work allowed for ranking a component by listing its repairs. */
  listingSteps: 400,
  /** Repairs are listed by MMCS where the average conflict holds at least this share of the vertices. */
  denseShare: 0.04,
  /** The widest table of the ranking by vertex elimination. */
  eliminationWidth: 10,
  /** Minimum cuts for linear conflicts, and flow relaxations for graphs. */
  flows: true,
  /** Unit, subsumption and domination reductions. */
  reductions: true,
  /** Local search for upper bounds. */
  localSearch: true,
  /** Work allowed to our branch and bound on one kernel before HiGHS takes over. */
  branchingWork: 400_000_000,
  /** Steps allowed to one native search for a repair before `auto` asks clingo. */
  searchSteps: 20_000,
};

export type Shortcuts = typeof DEFAULT_SHORTCUTS;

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
  private readonly cleanups = new Set<() => void>();

  constructor(private readonly options: ContextOptions = {}) {
    this.problems = new Problems(options.onWarning ?? (() => undefined));
    this.shortcuts = { ...DEFAULT_SHORTCUTS, ...options.shortcuts };
    this.maxWitnesses = options.maxWitnesses ?? LIMITS.witnesses;
  }

  /** Every loop that can run long calls this, with a rough count of the elementary steps since its last call. */
  poll(work = 1): void {
    if ((this.fuel -= work) < 0) this.check();
  }

  check(): void {
    const { interrupt, deadline = Infinity, onProgress } = this.options;
    if (interrupt && Atomics.load(interrupt, 0) !== 0) throw new Stopped("interrupt");
    if (Date.now() > deadline) throw new Stopped("timeout");
    this.fuel = 20_000;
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
    if (name && !this.current) this.stats.push((this.current = { stage: name, seconds: 0, sizes: {} }));
  }

  count(what: string, amount = 1): void {
    if (this.current) this.current.sizes[what] = (this.current.sizes[what] ?? 0) + amount;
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
