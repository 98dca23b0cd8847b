/** Row by row, floating-point arithmetic is done as the database does it. The engines need totals to be exact. */
import type { Operation } from "../../../base/rational.js";
import { IN_FLOATS } from "../../../model/functions.js";
import type { Scalar } from "../algebra.js";
import type { Meaning } from "../meanings.js";
import { call, FLOAT, type Sides } from "./expressions.js";

/** With its arithmetic in exact numbers. A total is exact, so what goes into one or meets one must be too. */
export function unrounded(scalar: Scalar): Scalar {
  if (scalar.type !== "number") return scalar;
  if (scalar.kind === "case")
    return {
      ...scalar,
      arms: scalar.arms.map(({ when, then }) => ({ when, then: then.kind === "case" ? then : unrounded(then) })),
      otherwise: unrounded(scalar.otherwise),
    };
  const [operation] =
    scalar.kind === "operation" ? (Object.entries(IN_FLOATS).find(([, name]) => name === scalar.operation) ?? []) : [];
  if (scalar.kind !== "operation" || !operation) return scalar;
  return { ...scalar, operation: operation as Operation, left: unrounded(scalar.left), right: unrounded(scalar.right) };
}

export function inOnePrecision(left: Scalar, right: Scalar, { widensFloats }: Meaning): Sides {
  if (left.isTotal || right.isTotal) return { left: unrounded(left), right: unrounded(right) };
  const widen = (own: Scalar, other: Scalar): Scalar =>
    widensFloats && own.float === 4 && other.float !== 4 && other.type === "number" ? call("widened", FLOAT, own) : own;
  return { left: widen(left, right), right: widen(right, left) };
}
