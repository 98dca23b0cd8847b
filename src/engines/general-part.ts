/** What the parts of a general plan share. They have no conflicts, but can be asked for a repair of a given shape. */
import { range } from "../base/collections/int-list.js";
import { Bounds } from "../algorithms/hypergraph/bounds.js";
import { weightOf, type Fixings } from "../algorithms/hypergraph/hypergraph.js";
import { noConflicts, Part } from "./part.js";

export interface GeneralPart extends Part {
  /** Some repair that meets the fixings. With `minimum`, it must be one of the part's lightest. */
  meeting(fixings: Fixings, minimum: boolean): number[] | undefined;
}

export function isGeneralPart(part: Part): part is GeneralPart {
  return "meeting" in part;
}

/**
 * Causes under constraints. Their contingency sets are no repairs, so only sizes can be asked for, and the part's
 * optimum is merely the least of those.
 */
export class ContingencyPart extends Part {
  readonly bounds = new Bounds(this.weights);
  readonly repairs = noConflicts;

  /** `lightestWith` gives a cause together with its lightest contingency set. */
  constructor(
    weights: Int32Array,
    private readonly lightestWith: (v: number) => number[] | undefined,
  ) {
    super(weights);
  }

  identify(vertices: readonly number[]): void {
    const { bounds } = this;
    for (const v of vertices.filter((vertex) => bounds.isOpen(vertex, Infinity))) {
      const found = this.lightestWith(v);
      const weight = found ? weightOf(found, this.weights) : Infinity;
      if (found) bounds.offerFor(v, weight, found);
      if (weight < bounds.optimumUpper) [bounds.optimumUpper, bounds.best] = [weight, found];
      bounds.exclude(v, Infinity);
    }
  }

  estimate = this.identify;
  refine = this.identify;

  optimise(): void {
    this.identify(range(this.weights.length));
    this.bounds.excludeOptimum(Infinity);
  }
}
