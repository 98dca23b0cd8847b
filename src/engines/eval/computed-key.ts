/** Lets an index answer a join on worked-out values, as in `r(X), s(Y), X + 1 = Y * 2`, instead of trying every pair. */
import type { Values } from "../../model/values.js";
import { isVariable, termsIn, type Atom, type Expression, type Formula, type Term } from "../../model/rules.js";
import { resultOf } from "./arithmetic.js";
import { Extension } from "./extension.js";

/** In every match the two are equal. `own` reads only the atom, and `known` only what is bound before it. */
export interface ComputedKey {
  own: Expression;
  known: Expression;
}

export function computedKey({ args }: Atom, formulas: Formula[], bound: Set<Term>): ComputedKey | undefined {
  const equations = formulas.filter(({ operator }) => operator === "=");
  const inAtom = (expression: Expression, unused: Formula[]): Expression | undefined => {
    if (typeof expression === "object") {
      const [left, right] = [inAtom(expression.left, unused), inAtom(expression.right, unused)];
      return left === undefined || right === undefined ? undefined : { ...expression, left, right };
    }
    if (typeof expression === "number" || args.includes(expression)) return expression;
    const definition = unused.find(({ left }) => left === expression);
    const others = unused.filter((other) => other !== definition);
    return definition && inAtom(definition.right, others);
  };
  for (const { left, right } of equations) {
    for (const [side, known] of [
      [left, right],
      [right, left],
    ]) {
      if (!termsIn(known).some(isVariable) || !termsIn(known).every((term) => bound.has(term))) continue;
      const own = inAtom(side, equations);
      if (own !== undefined && termsIn(own).some((term) => !bound.has(term))) return { own, known };
    }
  }
  return undefined;
}

/** The rows of `base`, with the value of `own` as column `COMPUTED`. */
export class ComputedExtension extends Extension {
  static readonly COMPUTED = -1;

  constructor(
    private readonly base: Extension,
    private readonly atom: Atom,
    private readonly own: Expression,
    private readonly values: Values,
  ) {
    super();
  }

  get size(): number {
    return this.base.size;
  }

  value(row: number, column: number): number {
    const { base, atom } = this;
    if (column !== ComputedExtension.COMPUTED) return base.value(row, column);
    return resultOf(
      this.own,
      (term) => (typeof term === "number" ? term : base.value(row, atom.args.indexOf(term))),
      this.values,
    );
  }
}
