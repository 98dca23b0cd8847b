/** A part whose repairs are the minimal solutions of linear inequalities: sums and counts, conflicts and cascades alike. */
import type { Context } from "../../base/context.js";
import { isNegated } from "../../algorithms/circuit/circuit.js";
import { minimumSets } from "../../algorithms/hitting-set/list/minimum-sets.js";
import { Bounds } from "../../algorithms/hypergraph/bounds.js";
import type { Fixings } from "../../algorithms/hypergraph/hypergraph.js";
import { isCardinality, takenIn } from "../../algorithms/linear/inequality.js";
import { demandsOf, MinimalSolutions } from "../../algorithms/linear/minimal-solutions.js";
import { LinearRanking } from "../../algorithms/linear/ranking.js";
import type { SetProgram } from "../../algorithms/linear/set-program.js";
import type { AtLeast } from "../../algorithms/hitting-set/count/count.js";
import type { GeneralPart } from "../general-part.js";
import { Part, type RepairFilter } from "../part.js";

/** The same repairs in a form that lists and counts them faster, where there is one. Making it may take long, unless `quickly`. */
export type Compiled = (quickly: boolean) => GeneralPart | undefined;

/** So many repairs are listed by search, which is more than a terminal shows, before they are compiled. */
const LISTED_BY_SEARCH = 200;
/** The distances from the optimum up to which sizes are sought in turn. */
const NEAR = [1, 3, 8];

function binomial(n: bigint, k: bigint): bigint {
  let ways = 1n;
  for (let chosen = 1n; chosen <= k; chosen++) ways = (ways * (n - chosen + 1n)) / chosen;
  return ways;
}

export class LinearPart extends Part implements GeneralPart {
  readonly bounds = new Bounds(this.weights);
  private readonly ranking: LinearRanking;
  private exchanged?: number[];

  /** Undefined if there is no repair. Pre: the empty set is none. */
  static of(program: SetProgram, compiled: Compiled, context: Context): LinearPart | undefined {
    const solutions = new MinimalSolutions(program, context);
    const first = solutions.first();
    return first && new LinearPart(solutions, first, compiled, context);
  }

  private constructor(
    private readonly solutions: MinimalSolutions,
    first: { solution: number[]; lower: number },
    private readonly compiled: Compiled,
    private readonly context: Context,
  ) {
    super(solutions.program.weights);
    this.bounds.offer(first.solution);
    this.bounds.excludeOptimum(Math.max(1, first.lower));
    this.ranking = new LinearRanking(solutions, this.bounds, context);
  }

  estimate(vertices: readonly number[]): void {
    const { best } = this.bounds;
    if (vertices.length > 0 && this.exchanged !== best) this.ranking.offer((this.exchanged = best!));
  }

  optimise(cutoff: number): void {
    const { bounds, solutions } = this;
    if (!bounds.isOptimumOpen(cutoff)) return;
    try {
      solutions.whole().solve(Math.min(cutoff + 1, bounds.optimumUpper + 1));
    } finally {
      const { best, lower } = solutions.whole();
      const isBetter = best && best.cost < bounds.optimumUpper;
      const repair = isBetter && this.context.unhurried(() => solutions.shrinkQuickly(takenIn(best.literals)));
      if (repair || best?.cost === lower) bounds.offer(repair || takenIn(best!.literals));
      bounds.excludeOptimum(lower);
    }
  }

  refine(vertices: readonly number[], cutoff: number): void {
    this.optimise(cutoff);
    this.estimate(vertices);
    const { bounds } = this;
    // Where minimality needs a search, that grows with the distance from the optimum. So the near sizes go first.
    const steps = this.solutions.program.isCovering ? [] : NEAR.map((distance) => bounds.optimumUpper + distance);
    for (const limit of [...steps.filter((step) => step < cutoff), cutoff])
      if (vertices.some((v) => bounds.isOpen(v, limit))) this.ranking.refine(vertices, limit);
  }

  identify(vertices: readonly number[]): void {
    this.estimate(vertices);
    const unknown = vertices.filter((v) => this.bounds.isUnknown(v));
    if (unknown.length > 0) this.refine(unknown, Infinity);
  }

  meeting(fixings: Fixings, minimum: boolean): number[] | undefined {
    const compiled = this.compiled(true);
    if (compiled) return compiled.meeting(fixings, minimum);
    if (!minimum && !fixings.take?.length) return this.solutions.avoiding(fixings.keep ?? []);
    this.optimise(Infinity);
    return this.solutions.lightest(demandsOf(fixings), minimum ? this.bounds.optimumUpper + 1 : Infinity);
  }

  private searched({ minimum, containing }: RepairFilter): Iterable<number[]> {
    const { bounds } = this;
    const take = containing === undefined ? [] : [containing];
    if (minimum || containing !== undefined) this.refine(take, Infinity);
    if (containing !== undefined && bounds.upper[containing] === Infinity) return [];
    const first = containing === undefined ? bounds.best! : bounds.evidenceFor(containing);
    const next = (fixings: Fixings, below: number): number[] | undefined =>
      this.solutions.lightest(demandsOf(fixings), minimum ? below : Infinity);
    return minimumSets(next, this.weights, first, take);
  }

  *repairs(filter: RepairFilter): Generator<number[]> {
    const listed = new Set<string>();
    const keyOf = (repair: number[]): string => Int32Array.from(repair).sort().join();
    let count = 0;
    for (const repair of this.searched(filter)) {
      if (++count <= LISTED_BY_SEARCH) listed.add(keyOf(repair));
      yield repair.slice();
      const compiled = (count === 1 || count === LISTED_BY_SEARCH) && this.compiled(count === 1);
      if (!compiled) continue;
      for (const other of compiled.repairs(filter)) if (!listed.has(keyOf(other))) yield other;
      return;
    }
  }

  override count(minimum: boolean, atLeast: AtLeast): bigint {
    const [row, ...others] = this.solutions.program.rows;
    const isCount = others.length === 0 && isCardinality(row) && !row.literals.some(isNegated);
    if (isCount && (!minimum || new Set(takenIn(row.literals).map((v) => this.weights[v])).size === 1))
      return binomial(BigInt(row.literals.length), (row.bound + row.weights[0] - 1n) / row.weights[0]);
    return this.compiled(false)?.count(minimum, atLeast) ?? super.count(minimum, atLeast);
  }
}
