import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import type { Formulas } from "./formulas.js";

/** The minimal repairs of read-once formulas over weighted vertices. */
export class FormulaRepairs {
  /** By formula, the weight of its lightest repair. */
  readonly least: number[];
  /** By formula, how much heavier than that of its whole tree the lightest repair is that breaks this formula. */
  readonly excess: number[];
  private readonly parents: Int32Array;
  /** By AND, the operands that are lightest to break. */
  private readonly weakest = new Map<number, number[]>();
  /** By formula, the number of its repairs, and of its lightest. */
  private readonly counts = lazy(() => {
    type Count = { all: bigint; lightest: bigint; weight: number };
    return this.formulas.fold<Count>((v) => ({ all: 1n, lightest: 1n, weight: this.least[v] }), {
      and: (a, b) => ({
        all: a.all + b.all,
        lightest: (a.weight <= b.weight ? a.lightest : 0n) + (b.weight <= a.weight ? b.lightest : 0n),
        weight: Math.min(a.weight, b.weight),
      }),
      or: (a, b) => ({ all: a.all * b.all, lightest: a.lightest * b.lightest, weight: a.weight + b.weight }),
    });
  });

  constructor(
    readonly formulas: Formulas,
    weights: Int32Array,
    private readonly context: Context,
  ) {
    const least = (this.least = formulas.fold((v) => weights[v], { and: Math.min, or: (a, b) => a + b }));
    this.excess = least.map(() => 0);
    this.parents = new Int32Array(formulas.size).fill(-1);
    for (let formula = formulas.size - 1; formula >= formulas.n; formula--) {
      const isAnd = formulas.connectiveOf(formula) === "and";
      for (const operand of formulas.operandsOf(formula)) {
        this.parents[operand] = formula;
        this.excess[operand] = this.excess[formula] + (isAnd ? least[operand] - least[formula] : 0);
      }
    }
  }

  /** The ways to break all of `roots`; with `minimum` the lightest of those that hold the vertex `containing`. */
  of(roots: readonly number[], minimum: boolean, containing = -1): Generator<number[]> {
    const { formulas, parents, least, weakest } = this;
    const towards = new Map<number, number>();
    for (let at = containing; at >= 0; at = parents[at]) towards.set(parents[at], at);
    return formulas.selections(roots, "and", this.context, (formula) => {
      if (towards.has(formula)) return [towards.get(formula)!];
      const operands = formulas.operandsOf(formula);
      if (!minimum) return operands;
      if (!weakest.has(formula))
        weakest.set(
          formula,
          operands.filter((operand) => least[operand] === least[formula]),
        );
      return weakest.get(formula)!;
    });
  }

  /** The formulas that fail without these vertices. */
  brokenBy(vertices: readonly number[]): Set<number> {
    const { formulas, parents } = this;
    const broken = new Set(vertices);
    const losses = new Map<number, number>();
    for (const formula of broken) {
      const parent = parents[formula];
      if (parent < 0) continue;
      losses.set(parent, (losses.get(parent) ?? 0) + 1);
      if (formulas.connectiveOf(parent) === "and" || losses.get(parent) === formulas.operandsOf(parent).length)
        broken.add(parent);
    }
    this.context.poll(10 * broken.size);
    return broken;
  }

  countOf(formula: number, minimum: boolean): bigint {
    return this.counts()[formula][minimum ? "lightest" : "all"];
  }
}
