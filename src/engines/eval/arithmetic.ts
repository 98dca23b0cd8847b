/** The values of expressions and aggregates. */
import type { AggregateName, Operator } from "../../../grammar/syntax.js";
import { add, calculate, compareRationals, ONE, ZERO, type Rational } from "../../base/rational.js";
import { FUNCTIONS, isFunction } from "../../model/functions.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { isCall, type Expression, type Formula, type Term } from "../../model/rules.js";

export function holds(operator: Operator, order: number): boolean {
  if (operator === "=" || operator === "!=") return (order === 0) === (operator === "=");
  return operator === "<" ? order < 0 : operator === "<=" ? order <= 0 : operator === ">" ? order > 0 : order >= 0;
}

/** Undefined on text, on null and for a division by zero. */
export function evaluate(expression: Expression, valueOf: (term: Term) => Value, values: Values): Rational | undefined {
  if (typeof expression !== "object") return values.rational(valueOf(expression));
  const { operation } = expression;
  if (isFunction(operation)) return values.rational(resultOf(expression, valueOf, values));
  const left = evaluate(expression.left, valueOf, values);
  const right = left && evaluate(expression.right, valueOf, values);
  return right && calculate(operation, left, right);
}

/** Null where arithmetic has no value. */
export function resultOf(expression: Expression, valueOf: (term: Term) => Value, values: Values): Value {
  if (typeof expression !== "object") return valueOf(expression);
  const { operation, left, right } = expression;
  if (isFunction(operation))
    return FUNCTIONS[operation](resultOf(left, valueOf, values), resultOf(right, valueOf, values), values);
  const number = evaluate(expression, valueOf, values);
  return number ? values.ofRational(number) : NULL;
}

/** A side that is a plain text differs from every number. Arithmetic that has no value makes the formula false. */
export function formulaHolds(
  { operator, left, right }: Formula,
  valueOf: (term: Term) => Value,
  values: Values,
): boolean {
  if (isCall(right)) return resultOf(left, valueOf, values) === resultOf(right, valueOf, values);
  const [a, b] = [evaluate(left, valueOf, values), evaluate(right, valueOf, values)];
  if (a && b) return holds(operator, compareRationals(a, b));
  const other = a ? right : left;
  return operator === "!=" && Boolean(a ?? b) && typeof other !== "object" && valueOf(other) !== NULL;
}

/** What an element with this first term adds to a count or a sum. A sum skips text. */
export function amountOf(name: "count" | "sum", first: Value, values: Values): Rational {
  return name === "count" ? ONE : (values.rational(first) ?? ZERO);
}

/** The first terms, best first. Numbers come before text, as in clingo. */
export function byExtremity(name: "min" | "max", values: Values): (a: Value, b: Value) => number {
  return (a, b) => (name === "min" ? 1 : -1) * values.compareLists([a], [b]);
}

/** `firsts` are the elements' first terms, without nulls. Over nothing, a minimum or maximum has no value. */
export function aggregateOf(name: AggregateName, firsts: Value[], values: Values): Value | undefined {
  if (name === "min" || name === "max") return firsts.toSorted(byExtremity(name, values))[0];
  return values.ofRational(firsts.reduce((sum, first) => add(sum, amountOf(name, first, values)), ZERO));
}
