/** A part that is known only through a procedure that finds repairs: clingo, or a native search. */
import { Bounds } from "../algorithms/hypergraph/bounds.js";
import { weightOf } from "../algorithms/hypergraph/hypergraph.js";
import type { Demands } from "../algorithms/hitting-set/list/repair-search.js";
import { Part, type ConflictSource, type RepairFilter } from "./part.js";

export interface Finder {
  /** Some repair that meets the demands. */
  any(demands: Demands): number[] | undefined;
  /** The lightest repair that holds one of `anyOf`, or the lightest of all, if it weighs less than `below`. */
  smallest(anyOf: readonly number[] | undefined, below: number): number[] | undefined;
  /** Tells `bounds` what is cheap to find and to prove. If that is no repair, `any` is asked for one. */
  estimate?(bounds: Bounds): void;
  /** Like `smallest` among all repairs, but it tells `bounds` what it finds and proves on the way. */
  improve?(below: number, bounds: Bounds): void;
  repairs(filter: RepairFilter): Iterable<number[]>;
}

export interface FinderPartOptions extends Pick<Part, "graph" | "order" | "fallback"> {
  conflicts?: ConflictSource;
  /** For a measure other than the sum of the weights. */
  weigh?: (repair: number[]) => number;
}

export class FinderPart extends Part {
  readonly bounds = new Bounds(this.weights);
  private readonly weigh: (repair: number[]) => number;

  constructor(
    weights: Int32Array,
    readonly finder: Finder,
    { conflicts, weigh, ...known }: FinderPartOptions = {},
  ) {
    super(weights, conflicts);
    Object.assign(this, known);
    this.bounds.optimumLower = 1;
    this.weigh = weigh ?? ((repair) => weightOf(repair, weights));
  }

  private offer(repair: number[] | undefined): number {
    if (!repair) return Infinity;
    const weight = this.weigh(repair);
    this.bounds.offer(repair, weight);
    return weight;
  }

  estimate(): void {
    if (!this.bounds.best) this.finder.estimate?.(this.bounds);
    if (!this.bounds.best) this.offer(this.finder.any({}));
  }

  optimise(cutoff: number): void {
    const { bounds } = this;
    if (!bounds.isOptimumOpen(cutoff)) return;
    if (this.finder.improve) this.finder.improve(cutoff + 1, bounds);
    else this.offer(this.finder.smallest(undefined, cutoff + 1));
    bounds.excludeOptimum(cutoff + 1);
  }

  /** The lightest repair that holds any open vertex settles all the open vertices it holds, and bounds the others. */
  refine(vertices: readonly number[], limit: number): void {
    const { bounds } = this;
    // No repair weighs more than everything, so whatever is not below that is no cause.
    const cutoff = limit >= this.weights.reduce((sum, weight) => sum + weight, 0) ? Infinity : limit;
    this.optimise(cutoff);
    for (let open = vertices; (open = open.filter((v) => bounds.isOpen(v, cutoff))).length > 0;) {
      const weight = this.offer(this.finder.smallest(open, cutoff + 1));
      for (const v of open) bounds.exclude(v, Math.min(weight, cutoff + 1));
    }
  }

  identify(vertices: readonly number[]): void {
    const { bounds } = this;
    const isUnknown = (v: number): boolean => bounds.isUnknown(v);
    for (let unknown = vertices.filter(isUnknown); unknown.length > 0; unknown = unknown.filter(isUnknown)) {
      if (this.offer(this.finder.any({ hit: [unknown] })) === Infinity)
        for (const v of unknown) bounds.exclude(v, Infinity);
    }
  }

  repairs(filter: RepairFilter): Iterable<number[]> {
    return this.finder.repairs(filter);
  }
}
