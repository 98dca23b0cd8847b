/** Preferred repairs of one component: search the Pareto-optimal ones, and test each for the stricter criteria. */
import { Budget } from "../../base/budget.js";
import { filtered } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { weightOf, type Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import type { Criterion, PriorityOrder } from "../../algorithms/hitting-set/list/priorities.js";
import { RepairSearch, type Demands } from "../../algorithms/hitting-set/list/repair-search.js";
import { groundFinder } from "../clingo/hypergraph.js";
import type { Finder } from "../finder-part.js";
import type { RepairFilter } from "../part.js";

/** Testing a repair is one pass over the pins, of which about so many count as one step of the search. */
const PINS_PER_STEP = 100;

export class PreferredFinder implements Finder {
  private helper?: Finder;

  /** With `mayAskClingo`, clingo takes over once a search has used up its steps. */
  constructor(
    private readonly graph: Hypergraph,
    private readonly order: PriorityOrder,
    private readonly criterion: Criterion,
    private readonly context: Context,
    private readonly mayAskClingo: boolean,
  ) {}

  private search(demands: Demands): RepairSearch {
    const { maySupport, topological } = this.order;
    return new RepairSearch(this.graph, { ...demands, maySupport, order: topological }, this.context);
  }

  /** Ends with undefined if the steps run out before the next repair. */
  private *optimal(search: RepairSearch): Generator<number[] | undefined> {
    const { order, criterion } = this;
    const limit = this.mayAskClingo ? this.context.shortcuts.searchSteps : Infinity;
    const spend = (steps: number): void => void (search.budget.spend(steps) || search.budget.giveUp());
    const isOptimal = (repair: number[]): boolean => {
      spend(this.graph.pins.length / PINS_PER_STEP);
      if (criterion === "completion") return order.unexplained(repair).length === 0;
      return criterion !== "global" || !order.globalImprovement(repair, () => spend(1));
    };
    search.budget = new Budget(limit);
    for (const repair of search) {
      if (!search.budget.attempt(() => isOptimal(repair))) continue;
      yield repair;
      if (search.below === Infinity) search.budget = new Budget(limit);
    }
    if (search.budget.left < 0) yield undefined;
  }

  private takeOver(): Finder {
    const { graph, context, order, criterion } = this;
    return (this.helper ??= groundFinder(graph, context, { order, criterion }));
  }

  any(demands: Demands): number[] | undefined {
    if (this.helper) return this.helper.any(demands);
    for (const repair of this.optimal(this.search(demands))) return repair ?? this.takeOver().any(demands);
    return undefined;
  }

  smallest(anyOf: readonly number[] | undefined, below: number): number[] | undefined {
    if (this.helper) return this.helper.smallest(anyOf, below);
    const search = this.search({ hit: anyOf && [[...anyOf]] });
    search.below = below;
    let best: number[] | undefined;
    for (best of this.optimal(search)) {
      if (!best) return this.takeOver().smallest(anyOf, below);
      search.below = weightOf(best, this.graph.weights);
    }
    return best;
  }

  *repairs(filter: RepairFilter): Generator<number[]> {
    if (this.helper) return yield* this.helper.repairs(filter);
    const anyOf = filter.containing === undefined ? undefined : [filter.containing];
    const search = this.search({ hit: anyOf && [anyOf] });
    if (filter.minimum) search.below = weightOf(this.smallest(anyOf, Infinity) ?? [], this.graph.weights) + 1;
    const keyOf = (repair: number[]): string => repair.toSorted().join();
    // Remembered only while a helper might have to go on from here.
    const listed = new Set<string>();
    for (const repair of this.optimal(search)) {
      if (!repair || (this.mayAskClingo && listed.size >= this.context.shortcuts.searchSteps))
        return yield* filtered(this.takeOver().repairs(filter), (other) => !listed.has(keyOf(other)));
      if (this.mayAskClingo) listed.add(keyOf(repair));
      yield repair;
    }
  }
}
