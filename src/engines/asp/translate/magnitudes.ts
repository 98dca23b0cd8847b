/** How large the numbers in one rule can get, which decides whether clingo's own arithmetic is safe. */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { assignmentsIn } from "../../../model/terms.js";
import { NULL, type Value } from "../../../model/values.js";
import {
  isCall,
  isVariable,
  termsIn,
  type Aggregate,
  type Atom,
  type Expression,
  type Term,
} from "../../../model/rules.js";
import type { Evaluator } from "../../eval/evaluator.js";
import type { Conditions } from "../../plan/conditions.js";

/** Whole numbers below this are written as themselves. */
const SMALL = 1e9;

export class Magnitudes {
  /** For the variables that are always whole numbers or null: the most that they can be, either way. */
  private readonly magnitudes = new Map<Term, number>();

  constructor(
    { matched, summed, tests }: Conditions,
    private readonly evaluator: Evaluator,
    private readonly context: Context,
  ) {
    const { magnitudes } = this;
    const { atoms, formulas } = matched;
    const needed = new Set([...formulas, ...tests].flatMap(termsIn));
    for (const atom of atoms)
      atom.args.forEach((term, column) => {
        if (isVariable(term) && needed.has(term)) getOrInsert(magnitudes, term, () => this.ofColumn(atom, column));
      });
    for (const aggregate of [...matched.aggregates, ...summed])
      getOrInsert(magnitudes, aggregate.result, () => this.ofAggregate(aggregate));
    const isKnown = (term: Term): boolean => typeof term === "number" || magnitudes.has(term);
    for (const [variable, value] of assignmentsIn(formulas, isKnown)) magnitudes.set(variable, this.of(value));
  }

  staysSmall(aggregate: Aggregate): boolean {
    return this.ofAggregate(aggregate) < SMALL;
  }

  column({ predicate }: Atom, column: number): Value[] {
    const extension = this.evaluator.extension(predicate);
    this.context.poll(extension.size);
    return range(extension.size)
      .map((row) => extension.value(row, column))
      .filter((value) => value !== NULL);
  }

  private readonly of = (expression: Expression): number => {
    if (typeof expression === "string") return this.magnitudes.get(expression) ?? Infinity;
    if (typeof expression === "number") {
      const { values } = this.evaluator.db;
      const spelling = values.spelling(expression);
      return values.isNumber(expression) && /^-?\d+$/.test(spelling) ? Math.abs(Number(spelling)) : Infinity;
    }
    if (isCall(expression)) return Infinity;
    const [left, right] = [expression.left, expression.right].map((side) => Math.max(1, this.of(side)));
    return expression.operation === "/" ? Infinity : expression.operation === "*" ? left * right : left + right;
  };

  readonly isSmall = (expression: Expression): boolean => this.of(expression) < SMALL;

  private ofColumn(atom: Atom, column: number): number {
    return this.column(atom, column).reduce((most, value) => Math.max(most, this.of(value)), 0);
  }

  private ofAggregate({ name, elements, keys }: Aggregate): number {
    if (name === "min" || name === "max") return this.ofColumn(elements, keys);
    return this.column(elements, keys).reduce((sum, value) => sum + (name === "count" ? 1 : this.of(value)), 0);
  }
}
