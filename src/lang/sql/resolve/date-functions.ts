/** The functions on dates, in the spellings of PostgreSQL, DuckDB and SQLite. Each works on the tables of any. */
import type { Span } from "../../../base/diagnostics/source.js";
import { Civil, DATE_PARTS, DATE_STARTS, DAY, JULIAN_EPOCH } from "../../../model/calendar.js";
import { modified } from "../../../model/sqlite-functions.js";
import { quote } from "../../../model/values.js";
import { spellRational, ZERO } from "../../../base/rational.js";
import type { Scalar } from "../algebra.js";
import { unsupported } from "../parse.js";
import { call, DECIMAL, FLOAT, INTEGER, integer, isNull, literal, TEXT, word } from "./expressions.js";
import type { Build, Builder } from "./functions.js";
import { asMoment, epochOf, momentAt, momentTypeOf, SECONDS_IN } from "./moments.js";
import type { Resolution } from "./names.js";

const UNIT_NAMES: Record<string, string> = {
  dayofweek: "dow",
  dayofyear: "doy",
  dayofmonth: "day",
  weekofyear: "week",
};
/** PostgreSQL's patterns for `to_char`, the longer first. */
const TO_CHAR: Record<string, string> = {
  YYYY: "Y",
  IYYY: "G",
  HH24: "H",
  HH12: "I",
  FMMonth: "B",
  FMDay: "A",
  Month: "<",
  Day: ">",
  Mon: "b",
  DDD: "j",
  YY: "y",
  MM: "m",
  DD: "d",
  Dy: "a",
  HH: "I",
  MI: "M",
  SS: "S",
  IW: "V",
  ID: "u",
  Q: "q",
};

function constantText(scalar: Scalar, what: string): string {
  if (scalar.kind === "literal" && scalar.text !== undefined) return scalar.text;
  throw unsupported(`${what} that is no constant`, scalar.span);
}

function unitOf(scalar: Scalar, known: string[]): string {
  const written = constantText(scalar, "a unit of time").toLowerCase().replace(/s$/, "");
  const unit = Object.hasOwn(UNIT_NAMES, written) ? UNIT_NAMES[written] : written;
  if (known.includes(unit)) return unit;
  throw unsupported(`the unit ${written} here`, scalar.span, `there are ${known.join(", ")}`);
}

function partOf({ meaning }: Resolution, written: Scalar, value: Scalar): Scalar {
  if (value.kind === "operation" && value.operation === "yearsSince" && unitOf(written, ["year"]))
    return { ...value, ...DECIMAL, isIntegral: true };
  if (value.type === "interval" && !value.months) {
    const unit = unitOf(written, value.isDifference ? ["epoch", "day"] : ["epoch"]);
    return call(unit === "day" ? "quotient" : "*", DECIMAL, value, integer(unit === "day" ? DAY : 1, value));
  }
  const unit = unitOf(
    written,
    value.type === "time" ? ["hour", "minute", "second"] : [...Object.keys(DATE_PARTS), "epoch"],
  );
  const seconds = epochOf(value);
  if (unit === "epoch") return seconds;
  if (unit === "second" && meaning.fractionalSeconds)
    return call("-", DECIMAL, seconds, call("startOf", DECIMAL, seconds, word("minute", value)));
  return call("part", { ...DECIMAL, isIntegral: true }, seconds, word(unit, value));
}

function truncated({ meaning, typing }: Resolution, unit: Scalar, value: Scalar): Scalar {
  const start = call("startOf", DECIMAL, epochOf(value), word(unitOf(unit, Object.keys(DATE_STARTS)), unit));
  const type = momentTypeOf(value) ?? "timestamp";
  return momentAt(start, type === "date" ? meaning.truncatedDate : type, typing.values);
}

/** DuckDB's: how many starts of the unit lie after the first moment, up to the second. */
function boundariesBetween(_: Resolution, written: Scalar, from: Scalar, to: Scalar): Scalar {
  const unit = unitOf(written, ["year", "quarter", "month", "day", "hour", "minute", "second"]);
  const number = (value: Scalar): Scalar => {
    const part = (name: string): Scalar => call("part", INTEGER, epochOf(value), word(name, value));
    if (unit === "year") return part(unit);
    if (unit in SECONDS_IN)
      return call(
        "/",
        INTEGER,
        call("startOf", INTEGER, epochOf(value), word(unit, value)),
        integer(SECONDS_IN[unit], value),
      );
    return call("+", INTEGER, call("*", INTEGER, part("year"), integer(unit === "month" ? 12 : 4, value)), part(unit));
  };
  return call("-", INTEGER, number(to), number(from));
}

/** Only `extract` takes it, since an interval with months has no one length. */
function age(shared: Resolution, first: Scalar, second?: Scalar): Scalar {
  const [to, from] = second ? [first, second] : [presentMoment("current_date", first.span, shared)!, first];
  return call("yearsSince", { ...DECIMAL, type: "interval" }, epochOf(to), epochOf(from));
}

function toChar(_: Resolution, value: Scalar, written: Scalar): Scalar {
  const parts = new RegExp(`"[^"]*"|${Object.keys(TO_CHAR).join("|")}|[^]`, "g");
  const pattern = constantText(written, "a pattern")
    .replace(/\b(?:yyyy|mm|dd)\b/g, (own) => own.toUpperCase())
    .replace(parts, (part) => {
      if (Object.hasOwn(TO_CHAR, part)) return `%${TO_CHAR[part]}`;
      if (!/^[a-z]$/i.test(part)) return part.replaceAll('"', "").replaceAll("%", "%%");
      throw unsupported("this pattern of to_char", written.span, `there are ${Object.keys(TO_CHAR).join(", ")}`);
    });
  return call("format", TEXT, epochOf(value), word(pattern, written));
}

function nowIn({ text }: Resolution, at: { span: Span }): Scalar {
  return literal(String(text.now.getTime() / 1000), at.span, "number");
}

/** Seconds since 1970, from SQLite's time value and modifiers. */
function modifiedMoment(shared: Resolution, [time, ...modifiers]: Scalar[], span: Span): Scalar {
  const is = (scalar: Scalar | undefined, text: string): boolean =>
    scalar?.kind === "literal" && scalar.text?.toLowerCase() === text;
  const isUnix = is(modifiers[0], "unixepoch");
  const start =
    !time || is(time, "now")
      ? nowIn(shared, { span })
      : isUnix
        ? call("number", DECIMAL, time)
        : call("sqliteEpoch", DECIMAL, time);
  return modifiers.slice(Number(isUnix)).reduce((moment, modifier) => {
    if (modifier.kind === "literal" && !isNull(modifier) && !modified(new Civil(ZERO), modifier.text!))
      throw unsupported(
        `the modifier ${quote(modifier.text!)}`,
        modifier.span,
        "there are '+3 days' and the like, 'start of month', 'weekday 0' and 'unixepoch'",
      );
    return call("modified", DECIMAL, moment, shared.typing.asText(modifier));
  }, start);
}

/** SQLite has the pattern first, and DuckDB second. */
function strftime(shared: Resolution, ...args: Scalar[]): Scalar {
  const isFirst =
    args.length !== 2 ||
    (args[0].kind === "literal" && Boolean(args[0].text?.includes("%"))) ||
    args[1].kind !== "literal";
  const written = args[isFirst ? 0 : 1];
  const pattern = constantText(written, "a pattern");
  const [odd] =
    [...pattern.matchAll(/%([^]?)/g)].find(([, field]) => !field || !shared.meaning.dateFields.includes(field)) ?? [];
  if (odd)
    throw unsupported(
      `${odd} in strftime`,
      written.span,
      `there are ${[...shared.meaning.dateFields].map((field) => `%${field}`).join(" ")}`,
    );
  return call(
    "format",
    TEXT,
    isFirst ? modifiedMoment(shared, args.slice(1), written.span) : epochOf(args[0]),
    word(pattern, written),
  );
}

/** CURRENT_DATE and the like, in UTC. Undefined for any other name. */
export function presentMoment(name: string, span: Span, shared: Resolution): Scalar | undefined {
  const { meaning, typing } = shared;
  const type =
    name === "current_date"
      ? "date"
      : name === "localtimestamp"
        ? "timestamp"
        : /^(?:current_timestamp|now)$/.test(name)
          ? "instant"
          : undefined;
  if (!type) return undefined;
  const now = nowIn(shared, { span });
  if (meaning.types === "affinities" && name.startsWith("current"))
    return call("format", TEXT, now, word(type === "date" ? "%F" : "%F %T", now));
  return asMoment(momentAt(now, "instant", typing.values), type, typing.values);
}

/** `span` is that of the call. */
export function dateFunctions(span: Span): [string, Builder][] {
  const spelled =
    (pattern: string): Build =>
    (shared, ...args) =>
      call("format", TEXT, modifiedMoment(shared, args, span), word(pattern, { span }));
  const date: Build = (shared, ...args) =>
    args.length === 1 &&
    shared.meaning.types === "expressions" &&
    !(args[0].kind === "literal" && args[0].text === "now")
      ? asMoment(args[0], "date", shared.typing.values)
      : spelled("%F")(shared, ...args);
  const julianDay: Build = (shared, ...args) =>
    call(
      "+",
      FLOAT,
      call("/", FLOAT, modifiedMoment(shared, args, span), integer(DAY, { span })),
      literal(spellRational(JULIAN_EPOCH), span, "number"),
    );
  const parts = ["year", "quarter", "month", "week", "day", "hour", "minute", "isodow", ...Object.keys(UNIT_NAMES)];
  return [
    ["extract", [2, 2, partOf]],
    ["date_part", [2, 2, partOf]],
    ...parts.map((unit): [string, Builder] => [
      unit,
      [1, 1, (shared, value) => partOf(shared, word(unit, value), value)],
    ]),
    ["date_trunc", [2, 2, truncated]],
    ["date_diff", [3, 3, boundariesBetween]],
    ["datediff", [3, 3, boundariesBetween]],
    ["age", [1, 2, age]],
    ["to_char", [2, 2, toChar]],
    ["now", [0, 0, (shared) => presentMoment("now", span, shared)!]],
    ["strftime", [1, Infinity, strftime]],
    ["date", [0, Infinity, date]],
    ["time", [0, Infinity, spelled("%T")]],
    ["datetime", [0, Infinity, spelled("%F %T")]],
    ["julianday", [0, Infinity, julianDay]],
    ["unixepoch", [0, Infinity, (shared, ...args) => call("floor", INTEGER, modifiedMoment(shared, args, span))]],
  ];
}
