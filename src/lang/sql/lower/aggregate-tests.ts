/** Two rewrites that make comparisons with aggregates cheaper for the engines. */
import type { Expression, Formula } from "../../../model/rules.js";
import type { Branch } from "./branch.js";
import type { Views } from "./views.js";

type Fraction = [top: Expression, bottom?: Expression];

function times(left: Expression, right?: Expression): Expression {
  return right === undefined ? left : { operation: "*", left, right };
}

function fractionOf(expression: Expression, positive: ReadonlySet<Expression>): Fraction {
  if (typeof expression !== "object") return [expression];
  const { operation, left, right } = expression;
  const [[a, b], [c, d]] = [fractionOf(left, positive), fractionOf(right, positive)];
  if (operation === "/" && positive.has(right)) return [a, times(right, b)];
  if (operation === "/") return [{ operation, left: a, right }, b];
  const bottom = b === undefined ? d : times(b, d);
  return [operation === "*" ? times(a, c) : { operation, left: times(a, d), right: times(c, b) }, bottom];
}

/**
 * A comparison that is linear in sums and counts is decided without listing their values. An average is a quotient, so
 * both sides are multiplied by its count, which is positive.
 *   X > 3 * (Sum / Count)   becomes   X * Count > 3 * Sum
 */
export function withoutAverages(left: Expression, right: Expression, positive: ReadonlySet<Expression>): Expression[] {
  const [[a, b], [c, d]] = [fractionOf(left, positive), fractionOf(right, positive)];
  return [times(a, d), times(c, b)];
}

/** A sum that passes a test that 0 would fail is over something, so that need not be counted. */
export function withoutNeedlessCount(branch: Branch, { operator, left, right }: Formula, views: Views): Branch {
  const { values } = views;
  const count = views.countOf.get(left);
  if (count === undefined || typeof right !== "number" || !values.isNumber(right)) return branch;
  const order = Math.sign(values.compare(values.of("0"), right));
  if (operator === "!=" ? order !== 0 : operator.includes("<=>"[order + 1])) return branch;
  const { aggregates, comparisons, nonNull } = branch.body;
  const body = {
    ...branch.body,
    aggregates: aggregates.filter(({ result }) => result !== count),
    comparisons: comparisons.filter((test) => test.left !== count),
    nonNull: nonNull.filter((term) => term !== count),
  };
  return { ...branch, body };
}
