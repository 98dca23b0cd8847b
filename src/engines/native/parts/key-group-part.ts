/** Two or more vertices that all conflict with each other, so that each repair keeps exactly one. */
import { range } from "../../../base/collections/int-list.js";
import { mapped } from "../../../base/collections/iterables.js";
import { Bounds } from "../../../algorithms/hypergraph/bounds.js";
import { marked } from "../../../algorithms/hypergraph/hypergraph.js";
import type { Part, RepairFilter } from "../../part.js";

export class KeyGroupPart implements Part {
  readonly bounds: Bounds;
  private readonly vertices: number[];

  constructor(readonly weights: Int32Array) {
    this.vertices = range(weights.length);
    this.bounds = new Bounds(weights);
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

  count(minimum: boolean): bigint {
    return BigInt(this.survivors({ minimum }).length);
  }

  *conflicts(): Generator<number[]> {
    for (const v of this.vertices) for (let u = 0; u < v; u++) yield [u, v];
  }

  partnersOf(v: number): Iterable<number[]> {
    return mapped(this.allBut(v), (u) => [u]);
  }

  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    const gone = marked(this.vertices.length, removed);
    const left = this.vertices.filter((v) => !gone[v]);
    return left.length > 1 ? left.slice(0, 2) : undefined;
  }
}
