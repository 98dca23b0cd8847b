/** Builds expressions so that their types fit: a literal takes the type of what it meets, as it does in standard SQL. */
import type { Operator } from "../../../../grammar/syntax.js";
import { refusal, type Problems } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { IN_FLOATS } from "../../../model/functions.js";
import { isPlainDecimal, quote, type Values } from "../../../model/values.js";
import {
  negation,
  Whole,
  type Collation,
  type Arithmetic,
  type Condition,
  type Scalar,
  type Type,
  type Typed,
} from "../algebra.js";
import type { Meaning } from "../meanings.js";
import { unsupported } from "../parse.js";
import { collationOf, folded } from "./collations.js";
import { commonType } from "./common-type.js";
import {
  BOOLEAN,
  call,
  DECIMAL,
  integer,
  INTEGER,
  isMoment,
  isNull,
  isText,
  literal,
  numberLike,
  TEXT,
  truthCondition,
  truthIn,
  word,
  type Sides,
} from "./expressions.js";
import { inOnePrecision } from "./floats.js";
import { asMoment, lengthOf, shortened, timeConstant } from "./moments.js";
import { isPadded, unpadded, yieldsToPadded } from "./padding.js";

export class Typing {
  constructor(
    readonly meaning: Meaning,
    readonly problems: Problems,
    readonly values: Values,
    /** Whether the columns have their database's types, and their cells are taken as they are stored. */
    readonly isVerbatim: boolean,
  ) {}

  /** For where the result is known to be at risk. */
  mayDiffer(span: Span, message: string, hint = `--check compares the answers with ${this.meaning.name}'s`): void {
    if (this.isVerbatim) this.problems.warn(span, message, hint);
  }

  text(text: string, span: Span): Scalar {
    return literal(text, span);
  }

  truth(is: boolean, span: Span): Scalar {
    return literal(String(is), span, "boolean");
  }

  isFloat({ float }: Scalar): boolean {
    return float !== undefined;
  }

  collationOf(...scalars: Scalar[]): Collation | undefined {
    return collationOf(scalars, this.meaning);
  }

  common(scalars: Scalar[]): Typed {
    return commonType(scalars, this.meaning, this.isVerbatim);
  }

  /** The value as one of this type. Only literals and what SQL has computed can change; a cell is what its table says. */
  fitted(scalar: Scalar, type: Type): Scalar {
    if (scalar.type === type || type === "open" || isNull(scalar)) return scalar;
    if (isMoment(type)) return asMoment(scalar, type, this.values);
    if (type === "boolean") return call("truth", BOOLEAN, scalar);
    if (scalar.type === "boolean")
      return type === "number" ? this.oneOrZero(truthCondition(scalar), scalar.span) : scalar;
    if (scalar.kind !== "literal")
      return scalar.type === "spelled" && !isText(type) ? call("plain", { ...scalar, type: "any" }, scalar) : scalar;
    if (type === "time") return timeConstant(scalar.text!, scalar.span);
    if (isText(type)) return { ...shortened(scalar), type: "text" };
    return { ...shortened(scalar), type: type === "number" && isPlainDecimal(scalar.text!) ? type : "any" };
  }

  protected oneOrZero(condition: Condition, span: Span): Scalar {
    return truthIn(condition, ["1", "0"], INTEGER, span);
  }

  caseOf(arms: { when: Condition; then: Scalar }[], otherwise: Scalar, span: Span): Scalar {
    const typed = {
      ...this.common([...arms.map(({ then }) => then), otherwise]),
      affinity: undefined,
      collation: undefined,
    };
    const own = arms.map(({ when, then }) => ({ when, then: this.fitted(then, typed.type) }));
    return { kind: "case", arms: own, otherwise: this.fitted(otherwise, typed.type), ...typed, span };
  }

  coalesced(values: Scalar[], span: Span): Scalar {
    const arms = values.slice(0, -1).map((then) => ({ when: negation({ kind: "null", operand: then }), then }));
    return this.caseOf(arms, values.at(-1)!, span);
  }

  asValue(condition: Condition, span: Span): Scalar {
    return truthIn(condition, ["true", "false"], BOOLEAN, span);
  }

  isTrue(scalar: Scalar): Condition {
    return truthCondition(this.fitted(scalar, "boolean"));
  }

  /** The two sides of a comparison, in one type. Tables spell truth in many ways, so whatever meets one is read as one. */
  protected converted(left: Scalar, right: Scalar): Sides {
    const both = (convert: (side: Scalar) => Scalar): Sides => ({ left: convert(left), right: convert(right) });
    const has = (test: (side: Scalar) => boolean): boolean => test(left) || test(right);
    if (has(isPadded) && has(yieldsToPadded)) return both(unpadded);
    if (has(({ type }) => type === "interval")) return both(lengthOf);
    if (has(({ type }) => type === "boolean")) return both((side) => this.fitted(side, "boolean"));
    if (this.meaning.readsTextAsNumber && has(({ type }) => type === "number") && has(({ type }) => isText(type)))
      return both((side) => (isText(side.type) ? call("number", DECIMAL, side) : side));
    const short = has(({ type }) => type === "date") ? both(shortened) : { left, right };
    let { type } = this.common([short.left, short.right]);
    // A cell that has no type of its own may hold a time of day.
    if (type === "date" && has((side) => side.kind !== "literal" && !isMoment(side.type))) type = "timestamp";
    return { left: this.fitted(short.left, type), right: this.fitted(short.right, type) };
  }

  /** They are the same value exactly when SQL takes the two as equal. */
  alike(left: Scalar, right: Scalar): Sides {
    const collation = this.collationOf(left, right);
    if (collation?.folds.length && collation.caveat) this.mayDiffer(left.span, collation.caveat);
    const precise = inOnePrecision(left, right, this.meaning);
    const sides = this.converted(precise.left, precise.right);
    return { left: folded(sides.left, collation), right: folded(sides.right, collation) };
  }

  compared(operator: Operator, a: Scalar, b: Scalar): Condition {
    const { left, right } = this.alike(a, b);
    if (operator === "=" || operator === "!=") return { kind: "compare", operator, left, right };
    const order = this.orderOf(left, right, this.localeOf(a, b));
    return { kind: "compare", operator, ...(order ? { left: order, right: integer(0, order) } : { left, right }) };
  }

  /** The locale in which these are ordered. */
  localeOf(...scalars: Scalar[]): string | undefined {
    const collation = this.collationOf(...scalars);
    const foreign = scalars.find(({ foreignType }) => foreignType && !/^(?:uuid|bpchar)$/i.test(foreignType));
    if (foreign)
      this.mayDiffer(
        foreign.span,
        `the type ${foreign.foreignType} is ordered as text`,
        "for the type's own order, turn it into a number in a view of the database",
      );
    if (collation?.caveat) this.mayDiffer(scalars[0].span, collation.caveat);
    return scalars.every(({ type }) => isText(type) || type === "open") ? collation?.locale : undefined;
  }

  /** -1, 0 or 1, where comparing the two values themselves would not do. */
  protected orderOf(left: Scalar, right: Scalar, locale: string | undefined): Scalar | undefined {
    return locale ? call("localOrder", INTEGER, left, call("pair", TEXT, right, word(locale, right))) : undefined;
  }

  protected calculated(operation: Arithmetic, typed: Typed, left: Scalar, right: Scalar): Scalar {
    const exact = call(operation, typed, left, right);
    if (!this.isVerbatim || !this.isFloat(exact)) return exact;
    const sides = inOnePrecision(left, right, this.meaning);
    return call(exact.isTotal ? operation : IN_FLOATS[operation], typed, sides.left, sides.right);
  }

  asNumber(scalar: Scalar): Scalar {
    if (isMoment(scalar.type) || scalar.type === "time" || scalar.type === "interval")
      throw refusal(`this ${scalar.type} is no number`, "take a part of it with extract", scalar.span);
    if (scalar.kind === "literal" && scalar.type !== "boolean" && !isPlainDecimal(scalar.text ?? "0"))
      throw refusal(
        `${quote(scalar.text!)} is no number`,
        "|| joins texts, and a date is written DATE '2026-01-31'",
        scalar.span,
      );
    return this.fitted(scalar, "number");
  }

  asText(scalar: Scalar): Scalar {
    if (scalar.type === "interval")
      throw unsupported("an interval as text", scalar.span, "take extract(epoch FROM ...)");
    if (scalar.kind === "literal" && !isMoment(scalar.type)) return this.fitted(scalar, "text");
    if (scalar.type === "instant" || (scalar.type === "number" && scalar.whole() === Whole.No && !scalar.isIntegral))
      this.mayDiffer(
        scalar.span,
        `as text, this ${scalar.type === "number" ? "number has no trailing zeros" : "moment ends in +00:00"}, which ${this.meaning.name} may spell otherwise`,
      );
    return scalar;
  }

  arithmetic(operator: Arithmetic | "%" | "//", a: Scalar, b: Scalar, span: Span): Scalar {
    const [left, right] = [this.asNumber(a), this.asNumber(b)];
    const typed = numberLike([left, right]);
    if (operator === "%") return call("remainder", typed, left, right);
    if (operator !== "/" && operator !== "//") return this.calculated(operator, typed, left, right);
    const { division, dividesInFloats } = this.meaning;
    const whole = operator === "//" || division === "drops the remainder" ? typed.whole() : Whole.No;
    if (whole === Whole.AsCellsAre && operator === "/")
      this.problems.warn(
        span,
        "this division drops the remainder, since the cells on both sides are whole numbers",
        "to keep it, write a * 1.0 / b; to drop it with no warning, CAST the columns AS integer",
      );
    if (whole >= Whole.AsCellsAre) return call("quotient", typed, left, right);
    return this.calculated("/", { ...DECIMAL, float: dividesInFloats ? 8 : typed.float }, left, right);
  }

  /** The type of a SUM. `countWhere` adds an aggregate beside it. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the override for affinities needs them
  sumOf(argument: Scalar, _id: number, _countWhere: (condition: Condition) => Scalar): Typed {
    const isWidened = this.meaning.widensSums && argument.isBig;
    return { ...(isWidened ? DECIMAL : numberLike([argument])), isBig: true };
  }
}
