/**
 * Repairs under a condition that is no set of inequalities over the changes alone. A lightest one is an integer program
 * with variables for the gates. For one that holds a given vertex, a second copy of the gates says that the vertex is
 * needed; a solution that is not minimal even so is shrunk, and its supersets are ruled out.
 */
import { lazy } from "../../../base/lazy.js";
import { not } from "../../../algorithms/circuit/circuit.js";
import { marked, weightOf, type Fixings } from "../../../algorithms/hypergraph/hypergraph.js";
import type { CircuitOptimiser } from "../../../algorithms/linear/circuit-optimiser.js";
import type { ChangeSession } from "../../clingo/changes.js";
import { FinderPart } from "../../finder-part.js";
import type { GeneralPart } from "../../general-part.js";
import type { RepairFilter } from "../../part.js";
import type { ChangeCondition } from "./condition.js";

/** clingo lists the repairs, and ranks them where there are no amounts to add. It is not started before that. */
export class ConditionPart extends FinderPart implements GeneralPart {
  private readonly whole = lazy(() => this.avoiding(() => false));
  /** Repairs that turned up within sets that were not minimal. No other repair holds one. */
  private readonly met: number[][] = [];

  /** Undefined if there is no repair. */
  static of(condition: ChangeCondition, clingo: () => ChangeSession): ConditionPart | undefined {
    const part = new ConditionPart(condition, clingo);
    const first = part.some(part.whole());
    if (!first) return undefined;
    part.bounds.offer(first);
    part.bounds.excludeOptimum(part.whole().lower);
    return part;
  }

  private constructor(
    private readonly condition: ChangeCondition,
    private readonly clingo: () => ChangeSession,
  ) {
    super(condition.weights, {
      any: (demands) => clingo().any(demands),
      smallest: (anyOf, below) => clingo().smallest(anyOf, below),
      repairs: (filter) => clingo().repairs(filter),
    });
  }

  private avoiding(isKept: (v: number) => boolean): CircuitOptimiser {
    return this.condition.optimiser((_, rootsWithout) => rootsWithout(isKept));
  }

  private shrink(solution: number[]): number[] {
    const isIn = marked(this.weights.length, solution);
    return this.avoiding((v) => !isIn[v]).solve()!.variables;
  }

  private some(search: CircuitOptimiser): number[] | undefined {
    const found = search.estimate() ?? search.solve();
    return found && this.shrink(found.variables);
  }

  override optimise(cutoff: number): void {
    const { bounds } = this;
    if (!bounds.isOptimumOpen(cutoff)) return;
    try {
      const found = this.whole().solve(cutoff + 1);
      if (found) bounds.offer(found.variables);
    } finally {
      bounds.excludeOptimum(this.whole().lower);
    }
    bounds.excludeOptimum(cutoff + 1);
  }

  override refine(vertices: readonly number[], cutoff: number): void {
    if (!this.condition.hasAmounts) return super.refine(vertices, cutoff);
    this.optimise(cutoff);
    for (const v of vertices) while (this.bounds.isOpen(v, cutoff)) this.tighten(v, cutoff);
  }

  override identify(vertices: readonly number[]): void {
    if (!this.condition.hasAmounts) return super.identify(vertices);
    for (const v of vertices) while (this.bounds.isUnknown(v)) this.tighten(v, Infinity);
  }

  private tighten(v: number, cutoff: number): void {
    const { bounds } = this;
    const below = Math.min(cutoff + 1, bounds.upper[v]);
    const found = this.condition
      .optimiser((circuit, rootsWithout) => [
        circuit.input(v),
        ...rootsWithout(() => false),
        not(circuit.and(rootsWithout((u) => u === v))),
        ...this.met.map((repair) => not(circuit.and(repair.map((u) => circuit.input(u))))),
      ])
      .solve(below);
    const repair = found && this.shrink(found.variables);
    if (repair) bounds.offer(repair);
    if (repair && repair.length < found.variables.length) this.met.push(repair);
    bounds.exclude(v, found ? weightOf(found.variables, this.weights) : below);
  }

  override *repairs(filter: RepairFilter): Generator<number[]> {
    const { minimum, containing } = filter;
    const first =
      containing !== undefined ? undefined : minimum ? this.whole().solve()!.variables : this.some(this.whole());
    if (first) yield first.slice();
    const isIn = marked(this.weights.length, first ?? []);
    for (const repair of super.repairs(filter)) if (repair.some((v) => !isIn[v])) yield repair;
  }

  meeting(fixings: Fixings, minimum: boolean): number[] | undefined {
    if (minimum) this.optimise(Infinity);
    if (fixings.take?.length) return this.clingo().meeting(fixings, minimum ? this.bounds.optimumUpper : undefined);
    const isKept = marked(this.weights.length, fixings.keep ?? []);
    const search = this.avoiding((v) => isKept[v] === 1);
    return minimum ? search.solve(this.bounds.optimumUpper + 1)?.variables : this.some(search);
  }
}
