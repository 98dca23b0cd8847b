/** Builds expressions so that their types fit: a literal takes the type of what it meets, as it does in SQL. */
import type { Operator } from "../../../../grammar/syntax.js";
import { refusal, type Problems } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { lazy } from "../../../base/lazy.js";
import type { Operation } from "../../../base/rational.js";
import type { FunctionName } from "../../../model/functions.js";
import { isPlainDecimal, quote } from "../../../model/values.js";
import { negation, Whole, type Condition, type Scalar, type Type, type Typed } from "../algebra.js";

export const INTEGER: Typed = { type: "number", whole: () => Whole.Yes };
export const DECIMAL: Typed = { type: "number", whole: () => Whole.No };
export const TEXT: Typed = { type: "spelled", whole: () => Whole.No };
export const BOOLEAN: Typed = { type: "boolean", whole: () => Whole.Yes };

export function literal(text: string | undefined, span: Span, type: Type = "open"): Scalar {
  return { kind: "literal", text, type, whole: () => (/^-?\d+$/.test(text ?? "0") ? Whole.Yes : Whole.No), span };
}

export function call(
  operation: Operation | FunctionName,
  { type, whole }: Typed,
  left: Scalar,
  right?: Scalar,
): Scalar {
  return {
    kind: "operation",
    operation,
    left,
    right: right ?? literal(undefined, left.span),
    type,
    whole,
    span: left.span,
  };
}

export function numberLike(operands: Typed[]): Typed {
  return {
    type: "number",
    whole: lazy(() => operands.reduce((least, { whole }) => least && Math.min(least, whole()), Whole.Yes)),
  };
}

/** The type that values have where they stand for each other. A literal yields to everything else. */
export function commonType(scalars: Scalar[]): Typed {
  const typesOf = (some: Scalar[]): Set<Type> =>
    new Set(some.map(({ type }) => type).filter((type) => type !== "open"));
  const computed = typesOf(scalars.filter(({ kind, type }) => kind !== "literal" || type === "boolean"));
  const types = computed.size > 0 ? computed : typesOf(scalars);
  if (types.has("spelled")) types.delete("text");
  const [first, second] = types;
  const texts = scalars.flatMap((scalar) => (scalar.kind === "literal" ? (scalar.text ?? []) : []));
  const type = second ? "any" : (first ?? (texts.length === 0 ? "open" : "text"));
  return { ...numberLike(scalars), type: type === "text" && texts.some(isPlainDecimal) ? "spelled" : type };
}

/** The value as one of this type. Only literals and what SQL has computed can change; a cell is what its table says. */
export function fitted(scalar: Scalar, type: Type): Scalar {
  if (scalar.type === type || type === "open" || (scalar.kind === "literal" && scalar.text === undefined))
    return scalar;
  if (type === "boolean") return call("truth", BOOLEAN, scalar);
  if (scalar.type === "boolean")
    return type === "number"
      ? choice(
          [
            [isTrue(scalar), "1"],
            [negation(isTrue(scalar)), "0"],
          ],
          INTEGER,
          scalar.span,
        )
      : scalar;
  const isText = type === "text" || type === "spelled";
  if (scalar.kind === "literal") return { ...scalar, type: isText ? "text" : "any" };
  return scalar.type === "spelled" && !isText ? call("plain", { ...scalar, type: "any" }, scalar) : scalar;
}

function choice(arms: [Condition, string][], typed: Typed, span: Span): Scalar {
  const literals = arms.map(([when, text]) => ({ when, then: literal(text, span, typed.type) }));
  return { kind: "case", arms: literals, otherwise: literal(undefined, span), ...typed, span };
}

export function caseOf(arms: { when: Condition; then: Scalar }[], otherwise: Scalar, span: Span): Scalar {
  const typed = commonType([...arms.map(({ then }) => then), otherwise]);
  const own = arms.map(({ when, then }) => ({ when, then: fitted(then, typed.type) }));
  return { kind: "case", arms: own, otherwise: fitted(otherwise, typed.type), ...typed, span };
}

export function coalesced(values: Scalar[], span: Span): Scalar {
  const arms = values.slice(0, -1).map((then) => ({ when: negation({ kind: "null", operand: then }), then }));
  return caseOf(arms, values.at(-1)!, span);
}

export function asValue(condition: Condition, span: Span): Scalar {
  return choice(
    [
      [condition, "true"],
      [negation(condition), "false"],
    ],
    BOOLEAN,
    span,
  );
}

export function isTrue(scalar: Scalar): Condition {
  return {
    kind: "compare",
    operator: "=",
    left: fitted(scalar, "boolean"),
    right: literal("true", scalar.span, "boolean"),
  };
}

/** Tables spell truth in many ways, so whatever is compared with a truth value is read as one. */
export function alike(left: Scalar, right: Scalar): { left: Scalar; right: Scalar } {
  const type = left.type === "boolean" || right.type === "boolean" ? "boolean" : commonType([left, right]).type;
  return { left: fitted(left, type), right: fitted(right, type) };
}

export function compared(operator: Operator, left: Scalar, right: Scalar): Condition {
  return { kind: "compare", operator, ...alike(left, right) };
}

export function asNumber(scalar: Scalar): Scalar {
  if (scalar.kind === "literal" && scalar.type !== "boolean" && !isPlainDecimal(scalar.text ?? "0"))
    throw refusal(
      `${quote(scalar.text!)} is no number`,
      "dates and text cannot be calculated with; || joins texts",
      scalar.span,
    );
  return fitted(scalar, "number");
}

export function asText(scalar: Scalar): Scalar {
  return scalar.kind === "literal" ? fitted(scalar, "text") : scalar;
}

export function arithmetic(operator: Operation | "%", a: Scalar, b: Scalar, span: Span, problems: Problems): Scalar {
  const [left, right] = [asNumber(a), asNumber(b)];
  const typed = numberLike([left, right]);
  if (operator !== "/") return call(operator === "%" ? "remainder" : operator, typed, left, right);
  if (typed.whole() === Whole.AsCellsAre)
    problems.warn(
      span,
      "this division drops the remainder, since the cells on both sides are whole numbers",
      "to keep it, write a * 1.0 / b; to drop it with no warning, CAST the columns AS integer",
    );
  return call(typed.whole() === Whole.No ? "/" : "quotient", typed, left, right);
}
