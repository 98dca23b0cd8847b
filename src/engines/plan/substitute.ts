import { NULL } from "../../spec/data/values.js";
import {
  ANY,
  isVariable,
  keysOf,
  type Atom,
  type Comparison,
  type Expression,
  type Rule,
  type Term,
} from "../../spec/model.js";

export function mapTerms(rule: Rule, change: (variable: string) => Term): Rule {
  const term = (old: Term): Term => (isVariable(old) ? change(old) : old);
  const atom = (old: Atom): Atom => ({ ...old, args: old.args.map(term), row: old.row && (change(old.row) as string) });
  const comparison = ({ operator, left, right }: Comparison): Comparison => ({
    operator,
    left: term(left),
    right: term(right),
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
    aggregates: aggregates.map((old) => ({ ...old, elements: atom(old.elements), result: term(old.result) })),
    nonNull: nonNull.map(term),
    read: rule.read?.map(term),
    span,
  };
}

/** The rule with each pair of terms made one, or undefined if it can then never hold. The left names survive. */
export function equate(rule: Rule, pairs: [Term, Term][]): Rule | undefined {
  const bindings = new Map<string, Term>();
  const resolve = (start: Term): Term => {
    let term = start;
    while (typeof term === "string" && bindings.has(term)) term = bindings.get(term)!;
    return term;
  };
  for (const pair of pairs) {
    const [left, right] = pair.map(resolve);
    if (left === right || left === ANY || right === ANY) continue;
    if (typeof right === "string") bindings.set(right, left);
    else if (typeof left === "string") bindings.set(left, right);
    else return undefined;
  }
  const result = mapTerms(rule, resolve);
  return result.nonNull.includes(NULL)
    ? undefined
    : { ...result, nonNull: [...new Set(result.nonNull.filter(isVariable))] };
}

/** `r(X), s(Y), X = Y` becomes `r(X), s(X)`, which an index can answer. */
export function withoutEqualities(rule: Rule): Rule | undefined {
  const equalities = rule.comparisons.filter(({ operator }) => operator === "=");
  const comparisons = rule.comparisons.filter(({ operator }) => operator !== "=");
  return equate(
    { ...rule, comparisons },
    equalities.map(({ left, right }) => [left, right]),
  );
}

/** The variables whose values matter to the rule's result. */
export function significantVariables({ head, nonNull, aggregates, read = [] }: Rule): Set<Term> {
  return new Set([...head.args, ...nonNull, ...read, ...aggregates.flatMap(keysOf)]);
}
