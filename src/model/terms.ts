/** Finding and replacing the terms of a rule. */
import { NULL } from "./values.js";
import {
  assignmentIn,
  atomsOf,
  isVariable,
  termsIn,
  type Aggregate,
  type Atom,
  type Body,
  type Expression,
  type Formula,
  type Rule,
  type Term,
} from "./rules.js";

export function mapTerms(rule: Rule, change: (variable: string) => Term): Rule {
  const term = (old: Term): Term => (isVariable(old) ? change(old) : old);
  const atom = (old: Atom): Atom => ({ ...old, args: old.args.map(term), row: old.row && (change(old.row) as string) });
  const aggregate = (old: Aggregate): Aggregate => ({
    ...old,
    elements: atom(old.elements),
    result: term(old.result),
    ...(old.before && { before: { ...old.before, terms: old.before.terms.map(term) } }),
  });
  const { head, atoms, negated, comparisons, formulas, aggregates, nonNull, span } = rule;
  return {
    head: atom(head),
    atoms: atoms.map(atom),
    negated: negated.map(atom),
    comparisons: comparisons.map((old) => withSides(old, term)),
    formulas: formulas.map((old) => withSides(old, term)),
    aggregates: aggregates.map(aggregate),
    nonNull: nonNull.map(term),
    read: rule.read?.map(term),
    span,
  };
}

/** The terms of the body's conditions, once for each place where they stand. Rows and `nonNull` are left out. */
export function termsOfConditions(body: Body): Term[] {
  return [
    ...atomsOf(body).flatMap(({ args }) => args),
    ...[...body.comparisons, ...body.formulas].flatMap(termsIn),
    ...body.aggregates.flatMap(({ result, before }) => [result, ...(before?.terms ?? [])]),
  ];
}

export function repeatedVariables(terms: Term[]): Set<Term> {
  const seen = new Set<Term>();
  return new Set(terms.filter((term) => isVariable(term) && seen.size === seen.add(term).size));
}

/** Whether a null may satisfy one of the body's conditions, as it does IS NULL in SQL. Pre: no `=` comparison is left. */
export function testsForNull(body: Body): boolean {
  const terms = termsOfConditions(body);
  return (
    body.atoms.some(({ args }) => args.includes(NULL)) ||
    [...repeatedVariables(terms)].some((variable) => !body.nonNull.includes(variable))
  );
}

export function substituted(expression: Expression, change: (term: Term) => Expression): Expression {
  return typeof expression === "object" ? withSides(expression, change) : change(expression);
}

/** An operation or a test, with each term of its two sides changed. */
export function withSides<Sided extends Pick<Formula, "left" | "right">>(
  sided: Sided,
  change: (term: Term) => Expression,
): Sided {
  return { ...sided, left: substituted(sided.left, change), right: substituted(sided.right, change) };
}

/** Each equation that gives a variable its value from the `isKnown` terms, or from variables that came before it. */
export function* assignmentsIn<Equation extends Formula>(
  equations: Iterable<Equation>,
  isKnown: (term: Term) => boolean,
): Generator<[variable: string, value: Expression, equation: Equation]> {
  const assigned = new Set<Term>();
  for (let before = -1; before !== assigned.size;) {
    before = assigned.size;
    for (const equation of equations) {
      const assignment = assignmentIn(equation, (term) => assigned.has(term) || isKnown(term));
      if (assignment && assigned.add(assignment[0])) yield [...assignment, equation];
    }
  }
}
