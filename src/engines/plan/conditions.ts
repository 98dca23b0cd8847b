/**
 * Separates what a join can decide about a rule from what depends on the changes.
 *
 * A sum over n tuples that may go has up to 2^n values. Where a rule only compares it, as in `#sum{...} != Total`,
 * the comparison becomes one linear test and the values are never listed.
 */
import type { Operator } from "../../../grammar/syntax.js";
import { calculate, ONE, ZERO, type Rational } from "../../base/rational.js";
import { bindable } from "../../lang/check/safety.js";
import { isFunction } from "../../model/functions.js";
import { assignmentsIn, substituted, withSides } from "../../model/terms.js";
import type { Value, Values } from "../../model/values.js";
import {
  ANY,
  isVariable,
  keysOf,
  termsIn,
  type Aggregate,
  type Atom,
  type Expression,
  type Formula,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { evaluate, formulaHolds } from "../eval/arithmetic.js";

export interface Conditions {
  /** What is left for the join. It goes through each value that an aggregate in `listed` can take. */
  matched: Rule;
  negated: Atom[];
  listed: Aggregate[];
  /** Counts and sums whose results stand only in `tests`. */
  summed: Aggregate[];
  /** Each is linear in the results of `summed`. */
  tests: Formula[];
}

/** `constant + factors[0] * summed[0] + ...` compares to 0 by `operator`. */
export interface LinearTest {
  operator: Operator;
  constant: Rational;
  factors: Rational[];
}

/** An unknown that stands in a function, a remainder or a divisor, or is multiplied by another. */
export function nonlinear(expression: Expression | Formula, isUnknown: (term: Term) => boolean): Term | undefined {
  if (typeof expression !== "object") return undefined;
  const { left, right } = expression;
  const operation = "operation" in expression && expression.operation;
  if (operation && (isFunction(operation) || operation === "\\")) return termsIn(expression).find(isUnknown);
  const blamed = operation === "/" || (operation === "*" && termsIn(left).some(isUnknown));
  return (
    (blamed ? termsIn(right).find(isUnknown) : undefined) ?? nonlinear(left, isUnknown) ?? nonlinear(right, isUnknown)
  );
}

/** `isDecidable` names the tests that the caller can decide although they are not linear. */
export function conditionsOf(
  rule: Rule,
  canChange: (atom: Atom) => boolean,
  isDecidable: (test: Formula, isUnknown: (term: Term) => boolean) => boolean,
): Conditions {
  const changing = rule.aggregates.filter(({ elements }) => canChange(elements));
  let hoped = changing.filter(({ name }) => name === "count" || name === "sum");
  for (;;) {
    const summed = hoped.map((aggregate, at) => ({ ...aggregate, result: `Unknown ${at}` }));
    const isUnknown = (term: Term): boolean => summed.some(({ result }) => result === term);
    const aggregates = rule.aggregates.filter((aggregate) => !hoped.includes(aggregate));
    const known = bindable({ ...rule, aggregates });
    const isKnown = (term: Term): boolean =>
      typeof term === "number" || known.has(term) || term === ANY || rule.atoms.some(({ row }) => row === term);
    const isDecided = (formula: Formula): boolean => termsIn(formula).every(isKnown);

    const definitions = new Map<Term, Expression>();
    const results = hoped.map(({ result }, at): Formula => ({ operator: "=", left: result, right: summed[at].result }));
    const open = new Set([
      ...results,
      ...[...rule.comparisons, ...rule.formulas].filter((formula) => !isDecided(formula)),
    ]);
    const defined = (term: Term): Expression => definitions.get(term) ?? term;
    for (const [variable, value, formula] of assignmentsIn(open, (term) => isKnown(term) || isUnknown(term))) {
      definitions.set(variable, substituted(value, defined));
      // An equation with arithmetic stays, since that may have no value.
      if (typeof value !== "object") open.delete(formula);
    }
    const tests = Array.from(open, (test) => withSides(test, defined));
    const needed = [...rule.head.args, ...rule.negated.flatMap(({ args }) => args), ...rule.aggregates.flatMap(keysOf)];
    const culprit =
      needed.flatMap((term) => termsIn(defined(term))).find(isUnknown) ??
      tests
        .map((test) => nonlinear(test, isUnknown))
        .find((term, at) => term !== undefined && !isDecidable(tests[at], isUnknown));
    if (culprit !== undefined) {
      hoped = hoped.filter((_, at) => summed[at].result !== culprit);
      continue;
    }
    const read = [...needed, ...tests.flatMap(termsIn)].filter((term) => isVariable(term) && known.has(term));
    const matched: Rule = {
      ...rule,
      negated: rule.negated.filter((atom) => !canChange(atom)),
      comparisons: rule.comparisons.filter(isDecided),
      formulas: rule.formulas.filter(isDecided),
      aggregates,
      read,
    };
    return {
      matched,
      negated: rule.negated.filter(canChange),
      listed: changing.filter((aggregate) => !hoped.includes(aggregate)),
      summed,
      tests,
    };
  }
}

/** The test for one match, or its verdict where that does not depend on the aggregates. */
export function linearTest(
  test: Formula,
  summed: Aggregate[],
  valueOf: (term: Term) => Value,
  values: Values,
): LinearTest | boolean {
  const [zero, one] = [values.ofRational(ZERO), values.ofRational(ONE)];
  const withUnit =
    (unit: number) =>
    (term: Term): Value => {
      const position = summed.findIndex(({ result }) => result === term);
      return position < 0 ? valueOf(term) : position === unit ? one : zero;
    };
  const difference = (unit: number): Rational | undefined =>
    evaluate({ operation: "-", left: test.left, right: test.right }, withUnit(unit), values);
  const constant = difference(-1);
  if (!constant) return formulaHolds(test, withUnit(-1), values);
  return {
    operator: test.operator,
    constant,
    factors: summed.map((_, unit) => calculate("-", difference(unit)!, constant)!),
  };
}
