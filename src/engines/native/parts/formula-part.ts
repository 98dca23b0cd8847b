/**
 * A part whose vertices lie in read-once formulas, each of which is one vertex of a smaller `core` part. A repair is
 * one of the core with each of its formulas broken, so a size is the formula's size plus the vertex's excess.
 */
import { firstAtLeast } from "../../../base/collections/halving.js";
import { ascending, range } from "../../../base/collections/int-list.js";
import { firstOf, mapped } from "../../../base/collections/iterables.js";
import type { Context } from "../../../base/context.js";
import { Bounds } from "../../../algorithms/hypergraph/bounds.js";
import type { AtLeast } from "../../../algorithms/hitting-set/count/count.js";
import type { FormulaRepairs } from "../../../algorithms/circuit/formula-repairs.js";
import { approximate } from "../../approximate.js";
import { Part, type RepairFilter } from "../../part.js";

export class FormulaPart extends Part {
  readonly bounds = new Bounds(this.weights);
  /** By vertex, its number among the formulas. */
  readonly leaves: number[];
  /** By vertex, the core's vertex for its formula. */
  private readonly homes: Int32Array;

  /** `roots` has the formula of each vertex of the core. */
  constructor(
    private readonly core: Part,
    private readonly roots: readonly number[],
    private readonly ways: FormulaRepairs,
    private readonly context: Context,
  ) {
    const { formulas, least } = ways;
    const byRoot = roots.map((root) => formulas.within([root]).filter((formula) => formula < formulas.n));
    const all = byRoot.flat().sort(ascending);
    super(new Int32Array(all.map((leaf) => least[leaf])));
    this.leaves = all;
    this.homes = new Int32Array(all.length);
    byRoot.forEach((leaves, home) => leaves.forEach((leaf) => (this.homes[this.vertexOf(leaf)] = home)));
    this.bounds.optimumLower = 1;
  }

  private readonly vertexOf = (leaf: number): number => firstAtLeast(this.leaves, leaf);

  private excessOf(v: number): number {
    return this.ways.excess[this.leaves[v]];
  }

  private breaking(repair: readonly number[], minimum: boolean, containing?: number): Iterable<number[]> {
    const roots = repair.map((home) => this.roots[home]);
    const leaf = containing === undefined ? undefined : this.leaves[containing];
    return mapped(this.ways.of(roots, minimum, leaf), (leaves) => leaves.map(this.vertexOf));
  }

  /** Lets the core work on the formulas of these vertices, and takes over what it has proved even if it is stopped. */
  private delegate(vertices: readonly number[], work: (homes: number[]) => void): void {
    try {
      work([...new Set(vertices.map((v) => this.homes[v]))]);
    } finally {
      this.context.unhurried(() => this.copyBounds());
    }
  }

  private copyBounds(): void {
    const { bounds } = this;
    const inner = this.core.bounds;
    if (inner.optimumUpper < bounds.optimumUpper) bounds.offer(firstOf(this.breaking(inner.best!, true))!);
    bounds.excludeOptimum(inner.optimumLower);
    for (let v = 0; v < this.homes.length; v++) {
      const [home, excess] = [this.homes[v], this.excessOf(v)];
      if (inner.upper[home] + excess < bounds.upper[v])
        bounds.offerFor(v, inner.upper[home] + excess, () => firstOf(this.breaking(inner.evidenceFor(home), true, v))!);
      bounds.exclude(v, inner.lowerOf(home) + excess);
    }
  }

  estimate(vertices: readonly number[]): void {
    this.delegate(vertices, (homes) => this.core.estimate(homes));
  }

  optimise(cutoff: number): void {
    this.delegate([], () => this.core.optimise(cutoff));
  }

  refine(vertices: readonly number[], cutoff: number): void {
    const open = vertices.filter((v) => this.bounds.isOpen(v, cutoff));
    const excess = open.reduce((least, v) => Math.min(least, this.excessOf(v)), Infinity);
    if (open.length > 0) this.delegate(open, (homes) => this.core.refine(homes, cutoff - excess));
  }

  identify(vertices: readonly number[]): void {
    this.delegate(vertices, (homes) => this.core.identify(homes));
  }

  /** The same excess on both bounds only narrows their ratio, and no conflict is shorter than its outline in the core. */
  override approximate(vertices: readonly number[]): void {
    this.delegate(vertices, (homes) => approximate(this.core, homes, this.context));
  }

  *repairs({ minimum = false, containing }: RepairFilter): Generator<number[]> {
    const home = containing === undefined ? undefined : this.homes[containing];
    for (const repair of this.core.repairs({ minimum, containing: home }))
      yield* this.breaking(repair, minimum, containing);
  }

  override count(minimum: boolean, atLeast: AtLeast): bigint {
    const { core } = this;
    const counts = this.roots.map((root) => this.ways.countOf(root, minimum));
    if (counts.every((count) => count === 1n)) return core.count(minimum, atLeast);
    let total = 0n;
    for (const repair of core.repairs({ minimum }))
      atLeast((total += repair.reduce((product, home) => product * counts[home], 1n)));
    return total;
  }

  override *conflicts(): Generator<number[]> {
    for (const conflict of this.core.conflicts()) {
      const roots = conflict.map((home) => this.roots[home]);
      for (const leaves of this.ways.formulas.selections(roots, "or", this.context)) yield leaves.map(this.vertexOf);
    }
  }

  override conflictAvoiding(removed: readonly number[]): number[] | undefined {
    const { formulas } = this.ways;
    const broken = this.ways.brokenBy(removed.map((v) => this.leaves[v]));
    const conflict = this.core.conflictAvoiding(
      range(this.roots.length).filter((home) => broken.has(this.roots[home])),
    );
    if (!conflict) return undefined;
    const roots = conflict.map((home) => this.roots[home]);
    const intact = (formula: number): number[] => [formulas.operandsOf(formula).find((own) => !broken.has(own))!];
    return firstOf(formulas.selections(roots, "or", this.context, intact))!.map(this.vertexOf);
  }
}
