/** Preferred repairs of one component: search the Pareto-optimal ones, and test each for the stricter criteria. */
import { firstOf } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { weightOf, type Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import type { Criterion, PriorityOrder } from "../../algorithms/hitting-set/list/priorities.js";
import { RepairSearch, type Demands } from "../../algorithms/hitting-set/list/repair-search.js";
import type { Finder } from "../finder-part.js";
import { edgeAvoiding, type RepairFilter } from "../part.js";

class TooHard extends Error {}

export class PreferredFinder implements Finder {
  private helper?: Finder;

  /** `openHelper`, if given, takes over once a search has used up its steps. */
  constructor(
    private readonly graph: Hypergraph,
    private readonly order: PriorityOrder,
    private readonly criterion: Criterion,
    private readonly context: Context,
    private readonly openHelper?: () => Finder,
  ) {}

  private search(demands: Demands): RepairSearch {
    return new RepairSearch(
      this.graph,
      { ...demands, maySupport: this.order.maySupport, order: this.order.topological },
      this.context,
    );
  }

  private *optimal(search: RepairSearch): Generator<number[]> {
    const allowance = this.openHelper ? this.context.shortcuts.searchSteps : Infinity;
    const spend = (steps: number): void => {
      if ((search.steps -= steps) < 0) throw new TooHard();
    };
    search.steps = allowance;
    for (const repair of search) {
      spend(this.graph.pins.length / 100);
      if (this.criterion === "completion" && this.order.unexplained(repair).length > 0) continue;
      if (this.criterion === "global" && this.order.globalImprovement(repair, () => spend(1))) continue;
      yield repair;
      if (search.below === Infinity) search.steps = allowance;
    }
    spend(0);
  }

  private attempt<Result>(natively: () => Result, helped: (helper: Finder) => Result): Result {
    try {
      if (!this.helper) return natively();
    } catch (error) {
      if (!(error instanceof TooHard)) throw error;
    }
    return helped((this.helper ??= this.openHelper!()));
  }

  any(demands: Demands): number[] | undefined {
    return this.attempt(
      () => firstOf(this.optimal(this.search(demands))),
      (helper) => helper.any(demands),
    );
  }

  smallest(anyOf: readonly number[] | undefined, below: number): number[] | undefined {
    const natively = (): number[] | undefined => {
      const search = this.search({ hit: anyOf && [[...anyOf]] });
      search.below = below;
      let best: number[] | undefined;
      for (best of this.optimal(search)) search.below = weightOf(best, this.graph.weights);
      return best;
    };
    return this.attempt(natively, (helper) => helper.smallest(anyOf, below));
  }

  *repairs(filter: RepairFilter): Generator<number[]> {
    const anyOf = filter.containing === undefined ? undefined : [filter.containing];
    const natively = (): Iterable<number[]> => {
      const search = this.search({ hit: anyOf && [anyOf] });
      if (filter.minimum) search.below = weightOf(this.smallest(anyOf, Infinity) ?? [], this.graph.weights) + 1;
      return this.optimal(search);
    };
    const keyOf = (repair: number[]): string => repair.toSorted().join();
    // Remembered only while a helper might have to go on from here.
    const listed = new Set<string>();
    try {
      if (!this.helper) {
        for (const repair of natively()) {
          if (this.openHelper && listed.add(keyOf(repair)).size > this.context.shortcuts.searchSteps) {
            listed.delete(keyOf(repair));
            throw new TooHard();
          }
          yield repair;
        }
        return;
      }
    } catch (error) {
      if (!(error instanceof TooHard)) throw error;
    }
    for (const repair of (this.helper ??= this.openHelper!()).repairs(filter))
      if (!listed.has(keyOf(repair))) yield repair;
  }

  conflicts(): Iterable<number[]> {
    return this.graph.edges();
  }

  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    return edgeAvoiding(this.graph, removed);
  }
}
