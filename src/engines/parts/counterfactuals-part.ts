/**
 * A part with counterfactual causes. Each is a repair by itself, and so is in no other. The repairs without them are
 * another part over the same vertices, which is not made before a question needs it.
 */
import { Bounds } from "../../algorithms/hypergraph/bounds.js";
import type { AtLeast } from "../../algorithms/hitting-set/count/count.js";
import { marked, type Fixings } from "../../algorithms/hypergraph/hypergraph.js";
import type { GeneralPart } from "../general-part.js";
import { Part, type RepairFilter } from "../part.js";

export class CounterfactualsFirstPart extends Part implements GeneralPart {
  readonly bounds = new Bounds(this.weights);
  private readonly isCounterfactual: Uint8Array;
  /** No repair of the rest weighs less, since it has two members or more. */
  private readonly restAtLeast: number;

  /** `rest` is lazy, and undefined if there are no other repairs. */
  constructor(
    weights: Int32Array,
    private readonly counterfactuals: number[],
    private readonly rest: () => GeneralPart | undefined,
  ) {
    super(weights);
    const { bounds } = this;
    const isCounterfactual = (this.isCounterfactual = marked(weights.length, counterfactuals));
    const others = weights.filter((_, v) => !isCounterfactual[v]).sort();
    this.restAtLeast = others.length < 2 ? Infinity : others[0] + others[1];
    for (const v of counterfactuals) bounds.offer([v]);
    weights.forEach((weight, v) =>
      bounds.exclude(v, isCounterfactual[v] || others.length < 2 ? Infinity : weight + others[0]),
    );
    bounds.excludeOptimum(this.restAtLeast);
  }

  /** Asks the rest, and takes over what it has learnt, even if it is stopped. */
  private ask(vertices: readonly number[], question: (rest: GeneralPart) => void): void {
    const { bounds } = this;
    const rest = this.rest();
    try {
      if (rest) question(rest);
    } finally {
      if (rest?.bounds.best) bounds.offer(rest.bounds.best);
      bounds.excludeOptimum(rest?.bounds.optimumLower ?? Infinity);
      for (const v of vertices) {
        if (rest) bounds.offerFor(v, rest.bounds.upper[v], () => rest.bounds.evidenceFor(v));
        bounds.exclude(v, rest?.bounds.lowerOf(v) ?? Infinity);
      }
    }
  }

  estimate(): void {
    // The counterfactual causes may be all that is wanted.
  }

  optimise(cutoff: number): void {
    const { bounds } = this;
    if (bounds.isOptimumOpen(cutoff)) this.ask([], (rest) => rest.optimise(Math.min(cutoff, bounds.optimumUpper - 1)));
  }

  refine(vertices: readonly number[], cutoff: number): void {
    const open = vertices.filter((v) => this.bounds.isOpen(v, cutoff));
    if (open.length === 0) return;
    this.ask(open, (rest) => {
      rest.estimate(open);
      rest.refine(open, cutoff);
    });
  }

  identify(vertices: readonly number[]): void {
    const unknown = vertices.filter((v) => this.bounds.isUnknown(v));
    if (unknown.length > 0) this.ask(unknown, (rest) => rest.identify(unknown));
  }

  /** The repairs, or the lightest ones, as those of one member and a part with the others. */
  private split(minimum: boolean): { singles: number[]; others: () => GeneralPart | undefined } {
    const { bounds, counterfactuals, restAtLeast } = this;
    if (minimum) this.optimise(Infinity);
    const cutoff = minimum ? bounds.optimumUpper : Infinity;
    const others = (): GeneralPart | undefined => {
      const rest = restAtLeast <= cutoff && restAtLeast < Infinity ? this.rest() : undefined;
      if (minimum) rest?.optimise(cutoff);
      return rest && rest.bounds.optimumLower <= cutoff ? rest : undefined;
    };
    return { singles: counterfactuals.filter((v) => this.weights[v] <= cutoff), others };
  }

  *repairs({ minimum = false, containing }: RepairFilter): Generator<number[]> {
    if (containing !== undefined)
      return yield* this.isCounterfactual[containing]
        ? [[containing]]
        : (this.rest()?.repairs({ minimum, containing }) ?? []);
    const { singles, others } = this.split(minimum);
    for (const v of singles) yield [v];
    yield* others()?.repairs({ minimum }) ?? [];
  }

  override count(minimum: boolean, atLeast: AtLeast): bigint {
    const { singles, others } = this.split(minimum);
    const own = BigInt(singles.length);
    const more = (count: bigint): void => atLeast(own + count);
    more(0n);
    return own + (others()?.count(minimum, more) ?? 0n);
  }

  meeting(fixings: Fixings, minimum: boolean): number[] | undefined {
    const { take = [], keep = [] } = fixings;
    const { singles, others } = this.split(minimum);
    const kept = new Set(keep);
    const single = singles.find((v) => !kept.has(v) && take.every((u) => u === v));
    if (single !== undefined) return [single];
    return take.some((v) => this.isCounterfactual[v]) ? undefined : others()?.meeting(fixings, minimum);
  }
}
