/** Two or more vertices that all conflict with each other, so that each repair keeps exactly one. */
import { range } from "../../../base/collections/int-list.js";
import { mapped } from "../../../base/collections/iterables.js";
import { Bounds } from "../../../algorithms/hypergraph/bounds.js";
import { marked } from "../../../algorithms/hypergraph/hypergraph.js";
import { Part, type RepairFilter } from "../../part.js";

export class KeyGroupPart extends Part {
  readonly bounds = new Bounds(this.weights);
  private readonly vertices = range(this.weights.length);

  constructor(weights: Int32Array) {
    super(weights);
    // The best repair that deletes a vertex keeps the heaviest of the others.
    for (const survivor of this.vertices.toSorted((a, b) => weights[b] - weights[a]).slice(0, 2))
      this.bounds.offer(this.allBut(survivor));
    this.bounds.settleAll();
  }

  private allBut(kept?: number): number[] {
    return this.vertices.filter((v) => v !== kept);
  }

  // The bounds are exact from the start.
  estimate(): void {}
  optimise(): void {}
  refine(): void {}
  identify(): void {}

  private survivors({ minimum, containing }: RepairFilter): number[] {
    const others = this.allBut(containing);
    const least = minimum ? others.reduce((most, v) => Math.max(most, this.weights[v]), 0) : 0;
    return others.filter((v) => this.weights[v] >= least);
  }

  repairs(filter: RepairFilter): Iterable<number[]> {
    return mapped(this.survivors(filter), (v) => this.allBut(v));
  }

  override count(minimum: boolean): bigint {
    return BigInt(this.survivors({ minimum }).length);
  }

  override *conflicts(): Generator<number[]> {
    for (const v of this.vertices) for (let u = 0; u < v; u++) yield [u, v];
  }

  override partnersOf(v: number): Iterable<number[]> {
    return mapped(this.allBut(v), (u) => [u]);
  }

  override conflictAvoiding(removed: readonly number[]): number[] | undefined {
    const gone = marked(this.vertices.length, removed);
    const left = this.vertices.filter((v) => !gone[v]);
    return left.length > 1 ? left.slice(0, 2) : undefined;
  }
}
