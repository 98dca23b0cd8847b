/** Dates, timestamps and intervals as values: their constants, conversions and arithmetic. */
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { add, multiply, spellRational, ZERO, type Operation } from "../../../base/rational.js";
import { parseMoment } from "../../../io/cells/dates.js";
import { parseTime } from "../../../io/cells/times.js";
import { DAY } from "../../../model/calendar.js";
import { ofNumeral } from "../../../model/implementations.js";
import { NULL, quote, type Values } from "../../../model/values.js";
import { Whole, type MomentType, type Scalar, type Typed } from "../algebra.js";
import { unsupported } from "../parse.js";
import { call, constantValue, DECIMAL, INTEGER, integer, isMoment, isNull, literal, word } from "./expressions.js";

/** As the drivers spell them. Within one type, the order of the texts is that of time. */
const PATTERNS: Record<MomentType, string> = { date: "%F", timestamp: "%F %T%.", instant: "%F %T%.+00:00" };
const INTERVAL: Typed = { type: "interval", whole: () => Whole.No };

const MONTHS_IN: Record<string, number> = { year: 12, yr: 12, y: 12, quarter: 3, month: 1, mon: 1 };
export const SECONDS_IN: Record<string, number> = {
  week: 7 * DAY,
  w: 7 * DAY,
  day: DAY,
  d: DAY,
  hour: 3600,
  hr: 3600,
  h: 3600,
  minute: 60,
  min: 60,
  m: 60,
  second: 1,
  sec: 1,
  s: 1,
};

export function momentTypeOf(scalar: Scalar): MomentType | undefined {
  return isMoment(scalar.type) ? scalar.type : scalar.moment?.();
}

/** Seconds since 1970. A constant without a type is read as one of `type`, which drops what that has no room for. */
export function epochOf(scalar: Scalar, type: MomentType = "timestamp"): Scalar {
  if (scalar.kind === "operation" && scalar.operation === "format" && isMoment(scalar.type)) return scalar.left;
  if (scalar.type === "number" || scalar.type === "boolean" || scalar.type === "interval")
    throw refusal(
      `this is ${scalar.type === "interval" ? "an" : "a"} ${scalar.type}, where a date is needed`,
      undefined,
      scalar.span,
    );
  if (scalar.kind !== "literal" || scalar.text === undefined || isMoment(scalar.type))
    return call(scalar.type === "time" ? "sqliteEpoch" : "epoch", DECIMAL, scalar);
  const moment = parseMoment(scalar.text.trim());
  if (!moment || moment.local.length < 10)
    throw refusal(
      `${quote(scalar.text)} is no date`,
      "write it like '2026-01-31' or '2026-01-31 23:59:00'",
      scalar.span,
    );
  const local = call("epoch", DECIMAL, word(type === "date" ? moment.local.slice(0, 10) : moment.local, scalar));
  return call("-", DECIMAL, local, integer(type === "instant" ? 60 * (moment.offset ?? 0) : 0, scalar));
}

/** Pre: for a date, the seconds are those of a midnight. A constant is worked out, so that it can meet a column as one. */
export function momentAt(seconds: Scalar, type: MomentType, values: Values): Scalar {
  const spelled = call("format", { type, whole: () => Whole.No }, seconds, word(PATTERNS[type], seconds));
  const value = constantValue(spelled, values);
  return value === undefined
    ? spelled
    : literal(value === NULL ? undefined : values.spelling(value), seconds.span, type);
}

export function asMoment(scalar: Scalar, type: MomentType, values: Values): Scalar {
  if (scalar.type === type) return scalar;
  const seconds = epochOf(scalar, type);
  return momentAt(type === "date" ? call("startOf", DECIMAL, seconds, word("day", scalar)) : seconds, type, values);
}

/** A constant at midnight can meet dates as they are. */
export function shortened(scalar: Scalar): Scalar {
  const isMidnight =
    scalar.kind === "literal" && isMoment(scalar.type) && / 00:00:00(?:\+00:00)?$/.test(scalar.text ?? "");
  return isMidnight ? literal(scalar.text!.slice(0, 10), scalar.span, "date") : scalar;
}

export function timeConstant(text: string, span: Span): Scalar {
  const time = parseTime(text.trim());
  if (!time) throw refusal(`${quote(text)} is no time of day`, "write it like '23:59:00'", span);
  const rest = time.rest.padEnd(6, ":00").replace(/\.0*$|(?<=\.\d*[1-9])0+$/, "");
  return literal(String(time.hours).padStart(2, "0") + rest, span, "time");
}

/** `unit` is that of a number that has none. */
export function intervalConstant(text: string, unit: string | undefined, span: Span): Scalar {
  let [months, seconds] = [ZERO, ZERO];
  const wrong = (): Error =>
    unsupported(`the interval ${quote(text)}`, span, "write it like '1 year 2 months 3 days 04:05:06'");
  const rest = text
    .toLowerCase()
    .replace(
      /([-+]?)(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?/,
      (_, sign, h, m, s = 0) => `${sign}${h} h ${sign}${m} m ${sign}${s} s`,
    )
    .replace(/([-+]?(?:\d+\.?\d*|\.\d+))\s*([a-z]*)/g, (_, numeral: string, written: string) => {
      const name = written.replace(/(?<=[a-z]{2})s$/, "") || unit || "s";
      const amount = ofNumeral(numeral)!;
      if (Object.hasOwn(MONTHS_IN, name) && amount[0] % amount[1] === 0n)
        months = add(months, multiply(amount, [BigInt(MONTHS_IN[name]), 1n]));
      else if (Object.hasOwn(SECONDS_IN, name))
        seconds = add(seconds, multiply(amount, [BigInt(SECONDS_IN[name]), 1n]));
      else throw wrong();
      return "";
    });
  // With a field after it, PostgreSQL cuts the interval to that field.
  if (rest.trim() !== "" || !/\d/.test(text) || (unit && unit !== "second" && !/^\s*[-+]?\d+\s*$/.test(text)))
    throw wrong();
  const own = literal(spellRational(seconds), span, "interval");
  return months[0] === 0n ? own : { ...own, months: literal(spellRational(months), span, "number") };
}

/** For comparing, where a month has 30 days. */
export function lengthOf(scalar: Scalar): Scalar {
  const interval =
    scalar.type === "open" && scalar.kind === "literal" && scalar.text
      ? intervalConstant(scalar.text, undefined, scalar.span)
      : scalar;
  if (interval.type !== "interval" && !isNull(interval))
    throw unsupported(
      "comparing an interval with this",
      scalar.span,
      "compare extract(epoch FROM ...) with a number of seconds",
    );
  const { months } = interval;
  return months ? call("+", INTERVAL, interval, call("*", INTEGER, months, integer(30 * DAY, months))) : interval;
}

function ofIntervals(operator: Operation, left: Scalar, right: Scalar, span: Span): Scalar {
  const seconds = call(operator, INTERVAL, left, right);
  if (!left.months && !right.months) return seconds;
  const zero = integer(0, left);
  if (operator === "+" || operator === "-")
    return { ...seconds, months: call(operator, INTEGER, left.months ?? zero, right.months ?? zero) };
  if (operator === "/" || right.whole() < Whole.AsCellsAre)
    throw unsupported("a fraction of a month", span, "use days");
  return { ...seconds, months: call("*", INTEGER, left.months!, right) };
}

/** Undefined if neither side is a moment or an interval. */
export function momentArithmetic(
  operator: Operation,
  left: Scalar,
  right: Scalar,
  span: Span,
  values: Values,
): Scalar | undefined {
  const [a, b] = [left, right].map((side) =>
    side.type === "interval" || side.type === "time" ? side.type : momentTypeOf(side),
  );
  if (!a && !b) return undefined;
  const adds = operator === "+" || operator === "-";
  const commutes = operator === "+" || operator === "*";
  if (commutes && (operator === "*" ? !a : (a === "interval" && b !== a) || (!a && b === "date")))
    return momentArithmetic(operator, right, left, span, values);
  if (a === "interval" && (adds ? b === a : !b)) return ofIntervals(operator, left, right, span);
  if (adds && b === "interval" && a !== "time") {
    const start = epochOf(left);
    const months = right.months && call(operator, INTEGER, integer(0, right), right.months);
    const seconds = call(operator, DECIMAL, months ? call("addMonths", DECIMAL, start, months) : start, right);
    return momentAt(seconds, a === "instant" ? a : "timestamp", values);
  }
  if (adds && a === "date" && !b && right.type !== "open")
    return momentAt(call(operator, DECIMAL, epochOf(left), call("*", INTEGER, right, integer(DAY, right))), a, values);
  const [first, second] = [a ?? (left.type === "open" && b), b ?? (right.type === "open" && a)];
  if (operator === "-" && first && second && first !== "interval" && second !== "interval") {
    const sides = [
      epochOf(left, isMoment(first) ? first : undefined),
      epochOf(right, isMoment(second) ? second : undefined),
    ] as const;
    const difference = call("-", { ...INTERVAL, isDifference: true }, ...sides);
    return first === "date" && second === "date" ? call("/", INTEGER, difference, integer(DAY, left)) : difference;
  }
  throw unsupported(
    `${a ?? "a number"} ${operator} ${b ?? "a number"}`,
    span,
    "add an INTERVAL to a date, or subtract two dates",
  );
}
