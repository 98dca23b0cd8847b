/** The limits that end a recursion which keeps working out larger values, or new ones. Each names the rule. */
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import { FUNCTIONS, isFunction } from "../../model/functions.js";
import type { Body, Expression, Rule, Term } from "../../model/rules.js";
import { workedOutAt } from "../../model/souffle-functions.js";
import type { Value, Values } from "../../model/values.js";
import { resultOf } from "./arithmetic.js";

/** Up to this length a value costs no more than the join around it. */
const SHORT = 40;

/** Works out the value that `rule` gives a variable. */
export function checkedResult(
  expression: Expression,
  rule: Body,
  valueOf: (term: Term) => Value,
  values: Values,
  context: Context,
): () => Value {
  const result = compiled(expression, valueOf, values);
  return () => {
    const value = workedOutAt(rule.span, result);
    checkSize(value, expression, rule, values, context);
    return value;
  };
}

/** Looks each function up once, not for each match. */
function compiled(expression: Expression, valueOf: (term: Term) => Value, values: Values): () => Value {
  if (typeof expression === "number") return () => expression;
  if (typeof expression === "string") return () => valueOf(expression);
  const { operation } = expression;
  const [left, right] = [expression.left, expression.right].map((side) => compiled(side, valueOf, values));
  if (isFunction(operation)) {
    const work = FUNCTIONS[operation];
    return () => work(left(), right(), values);
  }
  const exact = (): Value => resultOf(expression, valueOf, values);
  if (
    (operation !== "+" && operation !== "-") ||
    [expression.left, expression.right].some((side) => typeof side === "object")
  )
    return exact;
  // A recursion that counts takes a step like this in each round. With big integers it takes twice as long.
  return () => {
    const [a, b] = [values.smallInteger(left()), values.smallInteger(right())];
    return a === undefined || b === undefined ? exact() : values.integer(operation === "+" ? a + b : a - b);
  };
}

/** Long values also count towards the next look at the clock. */
function checkSize(value: Value, expression: Expression, rule: Body, values: Values, context: Context): void {
  const { length } = values.spelling(value);
  if (length <= SHORT || typeof expression !== "object") return;
  context.poll(length * (values.isNumber(value) ? 50 : 1));
  const [what, most, unit] = values.isNumber(value)
    ? ["number", LIMITS.digits, "digits"]
    : ["symbol", expression.operation === "symbol cat" ? LIMITS.symbolLength : Infinity, "characters"];
  if (length > most)
    throw failure(
      "limit",
      `this rule works out a ${what} of over ${most.toLocaleString("en")} ${unit}, which is the limit`,
      "if it grows by accident, add a condition that bounds it",
      rule.span,
    );
}

/** For a rule that has passed the limit on witnesses: says so in the terms of a recursion, if that is the likely reason. */
export function refuseIfGrowing(rule: Body | Rule, context: Context): void {
  if (!("head" in rule) || !rule.head.predicate.mayGrow || rule.formulas.length === 0) return;
  throw failure(
    "limit",
    `this rule keeps working out new values, and takes the number of witnesses past ${context.maxWitnesses.toLocaleString("en")}`,
    "if its recursion never ends, add a condition that bounds it; otherwise raise the limit with --max-witnesses",
    rule.span,
  );
}
