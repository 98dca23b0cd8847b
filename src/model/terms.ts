/** Finding and replacing the terms of a rule. */
import { NULL } from "./values.js";
import {
  atomsOf,
  isVariable,
  termsIn,
  type Aggregate,
  type Atom,
  type Body,
  type Comparison,
  type Expression,
  type Rule,
  type Term,
} from "./rules.js";

export function mapTerms(rule: Rule, change: (variable: string) => Term): Rule {
  const term = (old: Term): Term => (isVariable(old) ? change(old) : old);
  const atom = (old: Atom): Atom => ({ ...old, args: old.args.map(term), row: old.row && (change(old.row) as string) });
  const comparison = (old: Comparison): Comparison => ({ ...old, left: term(old.left), right: term(old.right) });
  const aggregate = (old: Aggregate): Aggregate => ({
    ...old,
    elements: atom(old.elements),
    result: term(old.result),
    ...(old.before && { before: { ...old.before, terms: old.before.terms.map(term) } }),
  });
  const expression = (old: Expression): Expression =>
    typeof old === "object" ? { ...old, left: expression(old.left), right: expression(old.right) } : term(old);
  const { head, atoms, negated, comparisons, formulas, aggregates, nonNull, span } = rule;
  return {
    head: atom(head),
    atoms: atoms.map(atom),
    negated: negated.map(atom),
    comparisons: comparisons.map(comparison),
    formulas: formulas.map((old) => ({ ...old, left: expression(old.left), right: expression(old.right) })),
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
