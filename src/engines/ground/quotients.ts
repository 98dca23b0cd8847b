/**
 * Tests on a quotient of sums, rounded or not, as linear ones. Their values are never listed.
 *   Top / Bottom >= 3            becomes   Bottom > 0, Top >= 3 * Bottom   or   Bottom < 0, Top <= 3 * Bottom
 *   round(Top / Bottom, 0) >= 3  becomes   Top / Bottom >= 5/2
 */
import type { Operator } from "../../../grammar/syntax.js";
import { absolute, calculate, inProportion, multiply, ONE, ZERO, type Rational } from "../../base/rational.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../../algorithms/circuit/circuit.js";
import { MIRRORED } from "../../model/operators.js";
import { termsIn, type Expression, type Formula, type Term } from "../../model/rules.js";
import type { Value, Values } from "../../model/values.js";
import { formulaHolds, resultOf } from "../eval/arithmetic.js";
import { nonlinear, type LinearTest } from "../plan/conditions.js";

/** These never fall as their first argument grows. */
const STEPS = new Set<string>(["value", "round", "roundStored", "roundScaled", "roundToEven", "floor", "ceil", "sign"]);

/** `around(top / bottom)` compares to `known` by `operator`. Without `known`, it merely gives a variable its value. */
export interface QuotientTest {
  top: Expression;
  bottom: Expression;
  around(quotient: Expression): Expression;
  /** The test itself, with something else in the quotient's place. */
  testOf(quotient: Expression): Formula;
  operator: Operator;
  known?: Expression;
}

/** Undefined unless the unknowns stand in one quotient of linear expressions, within functions that never fall. */
export function asQuotientTest(
  test: Formula,
  isUnknown: (term: Term) => boolean,
  values: Values,
): QuotientTest | undefined {
  const [zero, one] = [values.ofRational(ZERO), values.ofRational(ONE)];
  const isOpen = (expression: Expression): boolean => termsIn(expression).some(isUnknown);
  const times = (left: Expression, right: Expression): Expression => ({ operation: "*", left, right });
  let divisors = 0;
  const fractionOf = (expression: Expression): [Expression, Expression] => {
    if (typeof expression !== "object" || !["+", "-", "*", "/"].includes(expression.operation))
      return [expression, one];
    const { operation, left, right } = expression;
    const [[a, b], [c, d]] = [fractionOf(left), fractionOf(right)];
    if (operation === "/" && isOpen(right) && ++divisors) return [times(a, d), times(b, c)];
    if (operation === "/") return [{ operation, left: a, right }, b];
    return [operation === "*" ? times(a, c) : { operation, left: times(a, d), right: times(c, b) }, times(b, d)];
  };
  const peel = (side: Expression): { core: Expression; around: QuotientTest["around"] } => {
    if (typeof side === "object" && side.operation === "quotient")
      return { core: { ...side, operation: "/" }, around: (left) => ({ ...side, left, right: one }) };
    if (typeof side !== "object" || !STEPS.has(side.operation) || isOpen(side.right))
      return { core: side, around: (core) => core };
    const { core, around } = peel(side.left);
    return { core, around: (quotient) => ({ ...side, left: around(quotient) }) };
  };

  const isDefinition = test.operator === "=" && JSON.stringify(test.left) === JSON.stringify(test.right);
  const isBoth = !isDefinition && isOpen(test.left) && isOpen(test.right);
  const { operator, left, right }: Formula = isBoth
    ? { ...test, left: { operation: "-", left: test.left, right: test.right }, right: zero }
    : test;
  const isLeft = isOpen(left);
  const { core, around } = peel(isLeft ? left : right);
  const [top, bottom] = fractionOf(core);
  if (divisors > 1 || [top, bottom].some((linear) => nonlinear(linear, isUnknown) !== undefined)) return undefined;
  const testOf = (quotient: Expression): Formula => ({
    operator,
    left: isLeft ? around(quotient) : left,
    right: isLeft && !isDefinition ? right : around(quotient),
  });
  const known = isDefinition ? undefined : isLeft ? right : left;
  return { top, bottom, around, testOf, operator: isLeft ? operator : MIRRORED[operator], known };
}

/** The largest k up to `most` that passes, by bisection. Pre: 0 passes, and nothing after a k that fails. */
function lastPassing(most: bigint, passes: (k: bigint) => boolean): bigint {
  let low = 0n;
  for (let high = most; low < high;) {
    const middle = high > 2n * low + 1n ? 2n * low + 1n : (low + high + 1n) / 2n;
    if (passes(middle)) low = middle;
    else high = middle - 1n;
  }
  return low;
}

/**
 * Where a condition that never turns false again starts to hold, among the fractions with a numerator up to `tops` and a
 * denominator up to `bottoms`. It descends the Stern-Brocot tree.
 */
function thresholdOf(holds: (number: Rational) => boolean, tops: bigint, bottoms: bigint): [Operator, Rational] {
  if (holds([-tops, 1n])) return [">=", [-tops, 1n]];
  const whole = lastPassing(2n * tops, (k) => !holds([k - tops, 1n])) - tops;
  let [a, b, c, d] = [whole, 1n, whole + 1n, 1n];
  while (b + d <= bottoms && whole < tops) {
    const up = lastPassing((bottoms - b) / d, (k) => !holds([a + k * c, b + k * d]));
    [a, b] = [a + up * c, b + up * d];
    const down = lastPassing((bottoms - d) / b, (k) => holds([c + k * a, d + k * b]));
    [c, d] = [c + down * a, d + down * b];
  }
  return b <= d ? [">", [a, b]] : [">=", [c, d]];
}

/** What a match offers. `linear` is undefined for an expression without a value; `termsOf` lists all that it adds up. */
export interface SumsOfMatch {
  valueOf(term: Term): Value;
  linear(expression: Expression): Omit<LinearTest, "operator"> | undefined;
  termsOf(sum: Omit<LinearTest, "operator">): Rational[];
  gateOf(test: LinearTest): Literal;
}

export function quotientGate(test: QuotientTest, match: SumsOfMatch, circuit: Circuit, values: Values): Literal {
  const { valueOf } = match;
  const zero = values.ofRational(ZERO);
  const verdictAt = (quotient: Expression): Literal =>
    formulaHolds(test.testOf(quotient), valueOf, values) ? TRUE : FALSE;
  const withoutValue = verdictAt({ operation: "/", left: zero, right: zero });
  const [top, bottom] = [match.linear(test.top), match.linear(test.bottom)];
  if (!top || !bottom) return withoutValue;
  const [isPositive, isNegative] = ([">", "<"] as const).map((operator) => match.gateOf({ ...bottom, operator }));
  const hasValue = circuit.or([isPositive, isNegative]);
  const compares = (operator: Operator, bound: Rational): Literal => {
    const less = (own: Rational, other: Rational): Rational => calculate("-", own, multiply(bound, other))!;
    const constant = less(top.constant, bottom.constant);
    const factors = top.factors.map((factor, at) => less(factor, bottom.factors[at]));
    const given = (sign: Literal, own: Operator): Literal =>
      sign === FALSE ? FALSE : circuit.and([sign, match.gateOf({ operator: own, constant, factors })]);
    if (operator === MIRRORED[operator]) return given(hasValue, operator);
    return circuit.or([given(isPositive, operator), given(isNegative, MIRRORED[operator])]);
  };
  const reaches = (operator: ">" | ">="): Literal => {
    const terms = [top, bottom].map(match.termsOf);
    const sizes = inProportion(terms.flat()).map(absolute);
    const [tops, bottoms] = [sizes.slice(0, terms[0].length), sizes.slice(terms[0].length)].map((own) =>
      own.reduce((sum, size) => sum + size, 0n),
    );
    const holds = (number: Rational): boolean => {
      const left = resultOf(test.around(values.ofRational(number)), valueOf, values);
      return formulaHolds({ operator, left, right: known! }, valueOf, values);
    };
    return compares(...thresholdOf(holds, tops, bottoms));
  };

  const { operator } = test;
  const known = test.known === undefined ? undefined : resultOf(test.known, valueOf, values);
  const bound = known === undefined ? undefined : values.rational(known);
  let withValue: Literal;
  if (!bound || !values.isNumber(resultOf(test.around(zero), valueOf, values)))
    withValue = circuit.and([hasValue, verdictAt(zero)]);
  else if (test.around(zero) === zero) withValue = compares(operator, bound);
  else {
    const isBelow = operator === ">" || operator === "<=" ? FALSE : circuit.and([hasValue, not(reaches(">="))]);
    const isAbove = operator === "<" || operator === ">=" ? FALSE : reaches(">");
    const differs = circuit.or([isBelow, isAbove]);
    withValue = ["=", "<=", ">="].includes(operator) ? circuit.and([hasValue, not(differs)]) : differs;
  }
  return circuit.or([withValue, circuit.and([withoutValue, not(hasValue)])]);
}
