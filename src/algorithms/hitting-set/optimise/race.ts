/**
 * A deterministic parallel portfolio (nearest to Hamadi et al. 2011): several solvers work on one kernel at once.
 *
 * Nobody reads a clock. Each solver counts its work, and the reports of the other threads are taken in the order of
 * those counts: this thread waits for a solver that lags, and leaves unread what one that leads has sent. So how the
 * threads are scheduled changes how long a race takes, and nothing else.
 */
import { Budget } from "../../../base/budget.js";
import { Stopped, type Context } from "../../../base/context.js";
import type { CoveringSolver, Progress } from "../../../solvers/channel.js";
import { CoveringRun } from "../../../solvers/covering-run.js";
import { integerProgram, stagesOf } from "./integer-program.js";
import type { Incumbent } from "./incumbent.js";

/** So much work passes between two looks at the other threads. */
const LAP = 2_000_000;
/** Local search gains most early on. It gets a whole lap's work in each of so many laps, and later a fifth. */
const EARLY_LAPS = 60;

export interface Entrant {
  solver: CoveringSolver;
  /** When it is started, in work since the race began. */
  joins: number;
  /** The work that it is taken to do before its first report. */
  warmUp: number;
  /** Its work counts so many times. The race seldom waits for an outsider then, but is slower to see it win. */
  handicap: number;
}

export class Race {
  /** The work that the race has lasted. */
  clock = 0;
  private laps = 0;
  /** It has no limit, and is given up once the race is decided. */
  private readonly budget = new Budget();
  private readonly lanes: (Entrant & { run?: CoveringRun; work: number })[];

  /** Local search also serves the kernels that are `waiting`, so that a stop leaves good bounds on all of them. */
  constructor(
    private readonly incumbent: Incumbent,
    private readonly below: number,
    entrants: Entrant[],
    private readonly waiting: readonly Incumbent[],
    private readonly context: Context,
  ) {
    this.lanes = entrants.map((entrant) => ({ ...entrant, work: 0 }));
  }

  /** Only a hitting set lighter than this is of use. */
  get limit(): number {
    return Math.min(this.below, this.incumbent.upper);
  }

  /**
   * `own` is this thread's search, which must call `advance` as it works, and may give up.
   * Post: the incumbent's lower bound has reached the `limit`.
   */
  run(own: () => void): void {
    let isStopped = false;
    try {
      this.budget.attempt(() => {
        this.advance(0);
        own();
        for (;;) this.advance(LAP);
      });
    } catch (error) {
      isStopped = error instanceof Stopped;
      throw error;
    } finally {
      const unread = this.lanes.flatMap(({ run }) => run?.stop() ?? []);
      if (isStopped) for (const progress of unread) this.note(progress);
    }
  }

  readonly advance = (work: number): void => {
    this.context.poll(work);
    for (this.clock += work; this.laps * LAP <= this.clock; this.laps++) this.lap();
  };

  private lap(): void {
    const { incumbent, waiting, laps, context } = this;
    this.endIfDecided();
    for (const lane of this.lanes) {
      if (this.clock < lane.joins) continue;
      lane.run ??= this.start(lane.solver);
      while (lane.joins + lane.warmUp + lane.work <= this.clock) {
        const progress = lane.run.next();
        lane.work = lane.handicap * progress.work;
        this.note(progress);
        this.endIfDecided(lane.solver);
      }
    }
    if (!context.shortcuts.localSearch) return;
    const turn = laps % 2 === 1 && waiting.length > 0 ? waiting[(laps >> 1) % waiting.length] : incumbent;
    turn.searchLocally(laps < EARLY_LAPS ? LAP : LAP / 5, context);
    this.endIfDecided();
  }

  private start(solver: CoveringSolver): CoveringRun {
    const { context } = this;
    const { kernel } = this.incumbent;
    const program = integerProgram(kernel, this.limit, context);
    if (solver === "clingo") program.stages = stagesOf(kernel, context);
    return new CoveringRun(solver, program, context);
  }

  private note({ chosen, lower }: Progress): void {
    this.incumbent.offer(chosen);
    this.incumbent.exclude(lower);
  }

  private endIfDecided(winner?: CoveringSolver): void {
    if (this.incumbent.lower < this.limit) return;
    if (winner) this.context.choose(`optimum by ${winner}`);
    this.budget.giveUp();
  }
}
