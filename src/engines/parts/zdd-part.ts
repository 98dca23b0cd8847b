/** A part whose repairs are all at hand, as the paths of a ZDD. */
import { firstOf } from "../../base/collections/iterables.js";
import { Bounds } from "../../algorithms/hypergraph/bounds.js";
import { Zdd } from "../../algorithms/bdd/zdd.js";
import { weightOf, type Fixings } from "../../algorithms/hypergraph/hypergraph.js";
import type { GeneralPart } from "../general-part.js";
import { Part, type RepairFilter } from "../part.js";

export class ZddPart extends Part implements GeneralPart {
  readonly bounds = new Bounds(this.weights);

  /** Pre: the repairs differ, and none is empty. */
  static listing(repairs: number[][], weights: Int32Array): ZddPart {
    return new ZddPart(Zdd.listing(repairs, weights), weights);
  }

  constructor(
    private readonly family: Zdd,
    weights: Int32Array,
  ) {
    super(weights);
    const lightest = (take: number[]): number[] => firstOf(family.sets({ take }, true))!;
    this.bounds.offer(lightest([]));
    family.sizes().forEach((size, v) => this.bounds.offerFor(v, size, () => lightest([v])));
    this.bounds.settleAll();
  }

  // The bounds are exact from the start.
  estimate(): void {}
  optimise(): void {}
  refine(): void {}
  identify(): void {}

  repairs({ minimum = false, containing }: RepairFilter): Iterable<number[]> {
    return this.family.sets({ take: containing === undefined ? [] : [containing] }, minimum);
  }

  override count(minimum: boolean): bigint {
    return this.family.count(minimum);
  }

  meeting(fixings: Fixings, minimum: boolean): number[] | undefined {
    const found = firstOf(this.family.sets(fixings, minimum));
    return found && (!minimum || weightOf(found, this.weights) === this.bounds.optimumUpper) ? found : undefined;
  }
}
