/**
 * Chooses who works on a kernel, and when. Our branch and bound settles most kernels before a thread could start.
 * Of the rest, core-guided clingo wins the large sparse ones, HiGHS those with a tight relaxation, and the cover
 * search small graphs, where both of those fail. Local search finds the sets, so that the others need only prove them.
 */
import { Budget } from "../../../base/budget.js";
import type { Context } from "../../../base/context.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";
import { BranchAndBound } from "./branch-and-bound.js";
import { CoverSearch } from "./cover-search.js";
import { PriceSearch } from "./price-search.js";
import { Race, type Entrant } from "./race.js";
import type { Standing } from "./standing.js";

/** Starting a thread and loading HiGHS. clingo is waited for instead, since it often needs little more than that. */
const LOADING = 25_000_000;
/** Branch and bound allocates as it goes, so a unit of its work takes so many times as long as one of the others'. */
const BRANCHING_COST = 4;
/** With more different weights than this, clingo splits its cores into many slivers. */
const FEW_WEIGHTS = 4;
/** Beyond this, clingo's 32-bit memory may run out. */
const MOST_PINS_FOR_CLINGO = 3_000_000;

export class Portfolio {
  /** All work so far. */
  searched = 0;
  /** What branch and bound may spend alone, and then in a race. The next kernel is probably like the last. */
  private patience: number;
  private allowance: number;
  private hasRaced = false;
  /** Only then is the search by prices preferred in a race: it does badly on kernels that fall apart. */
  private pricesHaveWon = false;

  constructor(
    private readonly context: Context,
    private readonly mayUseClingo: boolean,
  ) {
    this.allowance = context.shortcuts.branchingWork;
    this.patience = this.leastAllowance;
  }

  private get leastAllowance(): number {
    return this.context.shortcuts.branchingWork / 32;
  }

  /** A short try. Undefined if it fails; otherwise `best` is the lightest hitting set, if lighter than `below`. */
  probe(kernel: Hypergraph, below: number): { best?: number[] } | undefined {
    const budget = new Budget(BRANCHING_COST * this.patience, (work) => this.spend(work / BRANCHING_COST));
    const priced = this.suitsPrices(kernel) ? new PriceSearch(kernel, budget, this.context).solve(below) : undefined;
    this.pricesHaveWon ||= priced !== undefined;
    return priced ?? this.branch(kernel, below, this.patience);
  }

  private branch(kernel: Hypergraph, below: number, patience: number): { best?: number[] } | undefined {
    // With a bound this small the search tree is small too, however large the kernel: the FPT case.
    const allowance = kernel.rank ** below < 1e5 && this.patience > 0 ? Infinity : patience;
    return new BranchAndBound(new Budget(allowance, this.spend), this.context).solve(kernel, below);
  }

  private suitsPrices(kernel: Hypergraph): boolean {
    return this.context.shortcuts.priceSearch && PriceSearch.suits(kernel);
  }

  /** A shorter one, for a question that is not one of many: a race is then soon worth its start. */
  glance(kernel: Hypergraph, below: number): { best?: number[] } | undefined {
    const patience = this.leastAllowance / 6;
    // The first relaxation cannot be cut short, and on a large kernel it would hold the race up.
    return this.branch(kernel, below, 100 * kernel.pins.length > patience ? 0 : patience);
  }

  private readonly spend = (work: number): void => {
    this.context.poll(work);
    this.searched += work;
  };

  /** The lightest hitting set of the standing's kernel, if lighter than `below`. */
  race(standing: Standing, below: number, waiting: readonly Standing[]): number[] | undefined {
    const { context } = this;
    const { kernel } = standing;
    const asGraph = context.shortcuts.coverSearch && CoverSearch.suits(kernel);
    const race = new Race(standing, below, this.entrants(kernel, asGraph), waiting, context);
    const { allowance } = this;
    this.hasRaced = true;
    [this.patience, this.allowance] = [this.leastAllowance, Math.max(allowance / 2, this.leastAllowance)];
    race.run(() => {
      if (context.shortcuts.localSearch) standing.polish(Math.min(1000 * kernel.pins.length, 10_000_000), context);
      if (asGraph) return new CoverSearch(standing, race.advance).solve(below);
      const { limit } = race;
      if (isBeyondBranching(standing, limit)) return;
      const budget = new Budget(allowance, (work) => race.advance(BRANCHING_COST * work));
      const finer = new Budget(BRANCHING_COST * allowance, (work) => budget.spend(work / BRANCHING_COST));
      const outcome =
        this.pricesHaveWon && this.suitsPrices(kernel)
          ? new PriceSearch(kernel, finer, context).solve(limit)
          : new BranchAndBound(budget, context).solve(kernel, limit);
      if (!outcome) return;
      standing.offer(outcome.best);
      standing.exclude(limit);
      this.allowance = Math.min(2 * allowance, context.shortcuts.branchingWork);
      this.patience = Math.max(this.patience, Math.min(4 * budget.spent, this.allowance));
    });
    this.searched += race.clock / BRANCHING_COST;
    return standing.upper < below ? standing.best : undefined;
  }

  /** There are two cores, so the likelier solver starts at once, and the other only if the race drags on. */
  private entrants({ pins, weights }: Hypergraph, asGraph: boolean): Entrant[] {
    const loading = this.hasRaced ? 0 : LOADING;
    const handicap = asGraph ? 6 : 1;
    const highs: Entrant = { solver: "HiGHS", joins: 0, warmUp: loading + 30 * pins.length ** 1.5, handicap };
    const clingo: Entrant = { solver: "clingo", joins: 0, warmUp: 2000 * pins.length, handicap };
    if (!this.mayUseClingo || pins.length > MOST_PINS_FOR_CLINGO) return [highs];
    const { branchingWork } = this.context.shortcuts;
    const outsider = asGraph || new Set(weights).size > FEW_WEIGHTS ? clingo : highs;
    // HiGHS joins sooner, since its bounds are the better ones if the run is stopped.
    outsider.joins = outsider === highs ? branchingWork / 4 : branchingWork;
    outsider.handicap *= 2.5;
    return [clingo, highs];
  }
}

/** A wide gap on a large kernel takes cuts or learning to close. */
function isBeyondBranching({ kernel, lower }: Standing, limit: number): boolean {
  const meanWeight = kernel.weights.reduce((sum, weight) => sum + weight, 0) / kernel.n;
  return kernel.n > 400 && limit - lower > 8 * meanWeight;
}
