/** A circuit that is no network and has too many conflicts to list, so that they are found on demand. */
import { range } from "../../../base/collections/int-list.js";
import type { HornProgram } from "../../../algorithms/circuit/horn.js";
import { FinderPart } from "../../finder-part.js";
import type { ImplicitFinder } from "../../parts/implicit-finder.js";

export class HornPart extends FinderPart {
  constructor(
    private readonly program: HornProgram,
    weights: Int32Array,
    finder: ImplicitFinder,
  ) {
    super(weights, finder, { conflicts: finder });
  }

  /** Restoring first the vertices that cost most for each rule they stop tends to leave a light repair. */
  private restoringOrder(): number[] {
    const costPerRule = (v: number): number => this.weights[v] / this.program.users.count(v);
    return range(this.program.n).sort((a, b) => costPerRule(b) - costPerRule(a));
  }

  override estimate(): void {
    if (!this.bounds.best) this.bounds.offer(this.program.repairKeeping([], this.restoringOrder())!);
  }

  /** A way to the goal that fails without v extends to a repair with v. That finds most causes without a search. */
  private followWays(vertices: readonly number[]): void {
    const { program, bounds } = this;
    const isUnknown = (v: number): boolean => bounds.isUnknown(v);
    if (!vertices.some(isUnknown)) return;
    const [wayThrough, order] = [program.waysThrough(), this.restoringOrder()];
    for (const v of vertices) {
      for (const r of program.users.of(v)) {
        if (!isUnknown(v)) break;
        // The unknown vertices come last, so that the repair holds many of them.
        const repair = program.repairKeeping(
          wayThrough(r).filter((other) => other !== v),
          [...order.filter((other) => !isUnknown(other)), ...order.filter(isUnknown)],
        );
        if (repair) bounds.offer(repair);
      }
    }
  }

  override refine(vertices: readonly number[], cutoff: number): void {
    // Should time run out, these are the bounds to report.
    if (cutoff === Infinity) this.followWays(vertices);
    super.refine(vertices, cutoff);
  }

  override identify(vertices: readonly number[]): void {
    this.followWays(vertices);
    // Repairs in no order may run on for ever before one holds a given vertex, where the lightest soon would.
    const unknown = vertices.filter((v) => this.bounds.upper[v] === Infinity);
    if (unknown.length > 0) super.refine(unknown, Infinity);
  }
}
