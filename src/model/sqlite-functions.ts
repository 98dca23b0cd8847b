/** SQLite's conversions and date modifiers, as its manual's "Datatypes In SQLite" and "Date And Time Functions" give them. */
import { add, calculate, multiply, ZERO, type Rational } from "../base/rational.js";
import { Civil, DATE_STARTS, DAY, JULIAN_EPOCH, ofMoment, secondsOf } from "./calendar.js";
import {
  floorOf,
  folding,
  ofNumeral,
  ofText,
  ofTexts,
  toFloat,
  truthValue,
  unpaired,
  type Implementation,
} from "./implementations.js";
import { NULL, type Value, type Values } from "./values.js";

const NUMERAL = /^[ \t-\r]*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/i;
const SHIFT = /^([-+]?(?:\d+\.?\d*|\.\d+))\s+(second|minute|hour|day|month|year)s?$/;
const SECONDS: Record<string, number> = {
  second: 1,
  minute: 60,
  hour: 3600,
  day: DAY,
  month: 30 * DAY,
  year: 365 * DAY,
};

/** The number that a text starts with. */
export function leadingNumeral(text: string): string {
  return NUMERAL.exec(text)?.[1] ?? "0";
}

/** The number that a text is, but for spaces around it. */
export function wholeNumeral(text: string): Rational | undefined {
  const [start, numeral] = NUMERAL.exec(text) ?? [];
  return start && /^[ \t-\r]*$/.test(text.slice(start.length)) ? ofNumeral(numeral!) : undefined;
}

function converting(convert: (text: string) => Rational | undefined): Implementation {
  return (left, _, values) => {
    const number = left === NULL || values.isNumber(left) ? undefined : convert(values.spelling(left));
    return number ? values.ofRational(number) : left;
  };
}

/** With 15 digits, and always with a point. */
function realText(number: number): string {
  const [digits, exponent] = number.toExponential(14).split("e");
  const pointed = (text: string): string =>
    (text.includes(".") ? text : `${text}.`).replace(/\.(\d*?)0*$/, (_, rest) => `.${rest || 0}`);
  if (+exponent >= -4 && +exponent < 15) return pointed(number.toFixed(14 - +exponent));
  return `${pointed(digits)}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

/** SQLite counts milliseconds, and knows the Julian days from 0 to the end of the year 9999. */
function momentValue(seconds: Rational | undefined, values: Values): Value {
  const milliseconds = seconds && floorOf(add(multiply(seconds, [1000n, 1n]), [1n, 2n]));
  const isKnown =
    milliseconds !== undefined && milliseconds >= -210_866_760_000_000n && milliseconds < 253_402_300_800_000n;
  return isKnown ? values.ofRational([milliseconds, 1000n]) : NULL;
}

/** Undefined for a modifier that is not known. */
export function modified(moment: Civil, written: string): Rational | undefined {
  const modifier = written.toLowerCase();
  const [, start] = /^start of (day|month|year)$/.exec(modifier) ?? [];
  if (start) return [BigInt(DATE_STARTS[start](moment)), 1n];
  const [, weekday] = /^weekday ([0-6])$/.exec(modifier) ?? [];
  if (weekday) return moment.on(moment.year, moment.month, moment.day + ((+weekday + 7 - moment.date.getUTCDay()) % 7));
  const [, numeral, unit] = SHIFT.exec(modifier) ?? [];
  if (!unit) return undefined;
  const amount = ofNumeral(numeral)!;
  const whole = unit === "month" || unit === "year" ? amount[0] / amount[1] : 0n;
  // A day that the month lacks runs over into the next.
  const moved = moment.on(moment.year, moment.month + Number(whole) * (unit === "year" ? 12 : 1), moment.day);
  return moved && add(moved, multiply(add(amount, [-whole, 1n]), [BigInt(SECONDS[unit]), 1n]));
}

const ofReal: Implementation = (left, _, values) =>
  values.isNumber(left) ? values.text(realText(toFloat(values.rational(left)!))) : left;

export const SQLITE_FUNCTIONS = {
  /** Numeric affinity: a text that is a number becomes it. */
  numeric: converting(wholeNumeral),
  /** As an operand of arithmetic, any text is a number. */
  leadingNumber: converting((text) => ofNumeral(leadingNumeral(text)) ?? ZERO),
  leadingInteger: converting((text) => [BigInt(/^\s*([-+]?\d+)/.exec(text)?.[1] ?? 0), 1n]),
  /** Whether arithmetic takes it as an integer. Pre: a whole number is stored as one. */
  isInteger: (left, _, values) => {
    const spelling = values.spelling(left);
    return left === NULL
      ? NULL
      : truthValue(!/[./e]/i.test(values.isNumber(left) ? spelling : leadingNumeral(spelling)), values);
  },
  realText: ofReal,
  /** Text affinity, where a whole number is an integer. */
  storedText: (left, right, values): Value =>
    values.rational(left)?.[1] === 1n ? values.text(values.spelling(left)) : ofReal(left, right, values),
  asciiLower: folding((text) => text.replace(/[A-Z]+/g, (part) => part.toLowerCase())),
  asciiUpper: ofText((text, values) => values.text(text.replace(/[a-z]+/g, (part) => part.toUpperCase()))),
  /** A negative start counts from the end, and a negative length backwards. DuckDB has the same. */
  slice: ofTexts((text, pair, values) => {
    const characters = [...text];
    const [start, length] = unpaired(pair).map((number) => Math.trunc(Number(number)));
    const first = start < 0 ? characters.length + start : start - 1;
    const [from, to] = length < 0 ? [first + length, first] : [first, first + length];
    return values.text(characters.slice(Math.max(0, from), Math.max(0, to)).join(""));
  }),
  /** Seconds since 1970. A number is a Julian day, and a time alone is on the first day of 2000. */
  sqliteEpoch: ofText((text, values) => {
    const days = wholeNumeral(text);
    if (days) return momentValue(multiply(calculate("-", days, JULIAN_EPOCH)!, [BigInt(DAY), 1n]), values);
    return momentValue(secondsOf(/^\d\d:/.test(text) ? `2000-01-01 ${text}` : text), values);
  }),
  modified: ofMoment((moment, modifier, values) => momentValue(modified(moment, modifier), values)),
} satisfies Record<string, Implementation>;
