/** A circuit that is no network and has too many conflicts to list, so that they are found on demand. */
import { range } from "../../../base/collections/int-list.js";
import type { Gates } from "../../../algorithms/circuit/gates.js";
import { FinderPart, type Finder } from "../../finder-part.js";

export class GatesPart extends FinderPart {
  constructor(
    private readonly gates: Gates,
    weights: Int32Array,
    finder: Finder,
  ) {
    super(weights, finder);
  }

  /** Restoring first the vertices that cost most for each gate they stop tends to leave a light repair. */
  private restoringOrder(): number[] {
    const price = (v: number): number => this.weights[v] / this.gates.users.count(v);
    return range(this.gates.n).sort((a, b) => price(b) - price(a));
  }

  override estimate(): void {
    if (!this.bounds.best) this.bounds.offer(this.gates.repairKeeping([], this.restoringOrder())!);
  }

  /** A way to the goal that fails without v extends to a repair with v. That finds most causes without a search. */
  private followWays(vertices: readonly number[]): void {
    const { gates, bounds } = this;
    const isUnknown = (v: number): boolean => bounds.upper[v] === Infinity && bounds.lowerOf(v) < Infinity;
    if (!vertices.some(isUnknown)) return;
    const [wayThrough, order] = [gates.waysThrough(), this.restoringOrder()];
    for (const v of vertices) {
      for (const g of gates.users.of(v)) {
        if (!isUnknown(v)) break;
        // The unknown vertices come last, so that the repair holds many of them.
        const repair = gates.repairKeeping(
          wayThrough(g).filter((other) => other !== v),
          [...order.filter((other) => !isUnknown(other)), ...order.filter(isUnknown)],
        );
        if (repair) bounds.offer(repair);
      }
    }
  }

  override refine(vertices: readonly number[], ceiling: number): void {
    // Should time run out, these are the bounds to report.
    if (ceiling === Infinity) this.followWays(vertices);
    super.refine(vertices, ceiling);
  }

  override identify(vertices: readonly number[]): void {
    this.followWays(vertices);
    // Repairs in no order may run on for ever before one holds a given vertex, where the lightest soon would.
    const unknown = vertices.filter((v) => this.bounds.upper[v] === Infinity);
    if (unknown.length > 0) super.refine(unknown, Infinity);
  }
}
