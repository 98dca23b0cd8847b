/** The building blocks of expressions. They take types as they are given; `Typing` makes them fit. */
import type { Span } from "../../../base/diagnostics/source.js";
import { lazy } from "../../../base/lazy.js";
import type { Operation } from "../../../base/rational.js";
import { operated, type FunctionName } from "../../../model/functions.js";
import { NULL, type Value, type Values } from "../../../model/values.js";
import { negation, Whole, type Condition, type MomentType, type Scalar, type Type, type Typed } from "../algebra.js";

export interface Sides {
  left: Scalar;
  right: Scalar;
}

export const INTEGER: Typed = { type: "number", whole: () => Whole.Yes };
export const DECIMAL: Typed = { type: "number", whole: () => Whole.No };
export const FLOAT: Typed = { ...DECIMAL, float: 8 };
export const TEXT: Typed = { type: "spelled", whole: () => Whole.ByValue };
export const BOOLEAN: Typed = { type: "boolean", whole: () => Whole.Yes };

/** They drop the last digits of a sum, in which a database may differ. */
const ROUNDINGS: (Operation | FunctionName)[] = ["round", "roundStored", "roundScaled", "roundToEven"];

export function isText(type: Type): boolean {
  return type === "text" || type === "spelled";
}

export function isMoment(type: Type): type is MomentType {
  return type === "date" || type === "timestamp" || type === "instant";
}

/** Of an expression, just what it says of its type. */
export function typedOf({
  type,
  whole,
  float,
  isIntegral,
  isDifference,
  isBig,
  isTotal,
  isFloatSum,
  isVarchar,
  affinity,
  collation,
  moment,
  foreignType,
}: Typed): Typed {
  return {
    type,
    whole,
    float,
    isIntegral,
    isDifference,
    isBig,
    isTotal,
    isFloatSum,
    isVarchar,
    affinity,
    collation,
    moment,
    foreignType,
  };
}

/** As an expression has it that is no bare column. */
export function withoutAffinity(scalar: Scalar): Scalar {
  return { ...scalar, affinity: undefined };
}

export function literal(text: string | undefined, span: Span, type: Type = "open"): Scalar {
  return { kind: "literal", text, type, whole: () => (/^-?\d+$/.test(text ?? "0") ? Whole.Yes : Whole.No), span };
}

export function integer(number: number | bigint, { span }: { span: Span }): Scalar {
  return literal(String(number), span, "number");
}

/** A text that only steers a function, such as a unit or a pattern. */
export function word(text: string, { span }: { span: Span }): Scalar {
  return literal(text, span, "text");
}

export function isNull(scalar: Scalar): boolean {
  return scalar.kind === "literal" && scalar.text === undefined;
}

export function call(operation: Operation | FunctionName, typed: Typed, left: Scalar, right?: Scalar): Scalar {
  return {
    kind: "operation",
    operation,
    left,
    right: right ?? literal(undefined, left.span),
    ...typedOf(typed),
    isTotal: left.isTotal || right?.isTotal,
    isFloatSum: !ROUNDINGS.includes(operation) && (left.isFloatSum || right?.isFloatSum),
    span: left.span,
  };
}

/** The type of what is calculated from these. */
export function numberLike(operands: Typed[]): Typed {
  return {
    type: "number",
    whole: lazy(() => operands.reduce((least, { whole }) => least && Math.min(least, whole()), Whole.Yes)),
    float: operands.some(({ float }) => float) ? 8 : undefined,
    isBig: operands.some(({ isBig }) => isBig),
    isTotal: operands.some(({ isTotal }) => isTotal),
    isFloatSum: operands.some(({ isFloatSum }) => isFloatSum),
  };
}

/** The condition as a value: one of two constants, or null where it is unknown. */
export function truthIn(condition: Condition, [yes, no]: [string, string], typed: Typed, span: Span): Scalar {
  const arms = [
    { when: condition, then: literal(yes, span, typed.type) },
    { when: negation(condition), then: literal(no, span, typed.type) },
  ];
  return { kind: "case", arms, otherwise: literal(undefined, span), ...typed, span };
}

/** Pre: it is of the type boolean. */
export function truthCondition(truth: Scalar): Condition {
  return { kind: "compare", operator: "=", left: truth, right: literal("true", truth.span, "boolean") };
}

export function valueOfLiteral({ text, type }: Extract<Scalar, { kind: "literal" }>, values: Values): Value {
  if (text === undefined) return NULL;
  return type === "number" || type === "any" || type === "interval" ? values.of(text) : values.text(text);
}

/** Undefined unless it is worked out from constants alone. */
export function constantValue(scalar: Scalar, values: Values): Value | undefined {
  if (scalar.kind === "literal") return valueOfLiteral(scalar, values);
  if (scalar.kind !== "operation") return undefined;
  const left = constantValue(scalar.left, values);
  const right = left === undefined ? left : constantValue(scalar.right, values);
  return left === undefined || right === undefined ? undefined : operated(scalar.operation, left, right, values);
}
