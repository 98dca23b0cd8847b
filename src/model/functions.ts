/**
 * The functions that SQL needs besides arithmetic. Each takes two values, of which some ignore the second, and gives
 * null where it has no result. Those on text take a number by its spelling.
 */
import { absolute, calculate, multiply, type Operation, type Rational } from "../base/rational.js";
import { LIMITS } from "../base/limits.js";
import { CALENDAR_FUNCTIONS } from "./calendar.js";
import {
  floorOf,
  folding,
  ofFloat,
  ofNumber,
  ofNumbers,
  ofText,
  ofTexts,
  toFloat,
  truthValue,
  unpaired,
  type Implementation,
} from "./implementations.js";
import { matchesLike, type LikeKind } from "./like.js";
import { compareIn } from "./sorting.js";
import { SQLITE_FUNCTIONS, wholeNumeral } from "./sqlite-functions.js";
import { NULL, Values, type Value } from "./values.js";
import { SOUFFLE_FUNCTIONS } from "./souffle-functions.js";

/** Far beyond any real use, and still quick to build. */
const LONGEST_PADDING = 1_000_000;
/** Each step of the exponent adds the digits of the base again, so higher powers are left to floating point. */
const HIGHEST_EXACT_POWER = 64n;
const TRUE_WORD = /^(?:true|t|yes|y|on|1)$/i;
const FALSE_WORD = /^(?:false|f|no|n|off|0)$/i;

/** `work` takes the characters of a text, and a whole number. */
function slicing(work: (characters: string[], count: number) => string[]): Implementation {
  return (left, right, values) => {
    const count = values.rational(right);
    if (left === NULL || !count) return NULL;
    return values.text(work([...values.spelling(left)], Number(count[0] / count[1])).join(""));
  };
}

function matching(kind: LikeKind): Implementation {
  return ofTexts((text, pattern, values) => truthValue(matchesLike(text, pattern, kind), values));
}

function trimming(side: "start" | "end"): Implementation {
  return ofTexts((text, dropped, values) => {
    const characters = [...text];
    const stays = (character: string): boolean => !dropped.includes(character);
    if (!characters.some(stays)) return values.text("");
    const [from, to] = side === "start" ? [characters.findIndex(stays)] : [0, characters.findLastIndex(stays) + 1];
    return values.text(characters.slice(from, to).join(""));
  });
}

/** The right value pairs a length with what to fill up with. A longer text is cut. */
function padding(side: "start" | "end"): Implementation {
  return ofTexts((text, pair, values) => {
    const [wanted, fill] = unpaired(pair);
    const length = Math.max(0, Math.trunc(Number(wanted)));
    if (!(length <= LONGEST_PADDING)) return NULL;
    const [kept, filler] = [[...text].slice(0, length), [...fill]];
    const added = Array.from({ length: fill ? length - kept.length : 0 }, (_, at) => filler[at % filler.length]);
    return values.text((side === "start" ? [...added, ...kept] : [...kept, ...added]).join(""));
  });
}

/** Towards zero. */
function quotient(left: Rational, right: Rational): Rational | undefined {
  const exact = calculate("/", left, right);
  return exact && [exact[0] / exact[1], 1n];
}

/** To so many places. Unless it `cuts` towards zero, halves go away from zero. */
function rounded(number: Rational, [top, bottom]: Rational, cuts = false): Rational | undefined {
  const places = top / bottom;
  if (absolute(places) > LIMITS.exponent) return undefined;
  const unit: Rational = places < 0n ? [10n ** -places, 1n] : [1n, 10n ** places];
  const [a, b] = calculate("/", number, unit)!;
  return multiply([cuts ? a / b : (2n * a + (a < 0n ? -b : b)) / (2n * b), 1n], unit);
}

/** For what the databases work out in floating point. `work` takes doubles. */
function ofFloats(work: (left: number, right: number) => number): Implementation {
  return ofNumbers((left, right) => ofFloat(work(toFloat(left), toFloat(right))));
}

/** Whole numbers stay exact, since in SQLite they may be integers. */
function rounding(operation: Operation, work: (left: number, right: number) => number): Implementation {
  return ofNumbers((left, right) =>
    operation !== "/" && left[1] === 1n && right[1] === 1n
      ? calculate(operation, left, right)
      : ofFloat(work(toFloat(left), toFloat(right))),
  );
}

/** Whole powers of a size that fits a double are exact. */
function power(base: Rational, [top, bottom]: Rational): Rational | undefined {
  const near = toFloat(base) ** toFloat([top, bottom]);
  if (top % bottom !== 0n || absolute(top / bottom) > HIGHEST_EXACT_POWER || !Number.isFinite(near))
    return ofFloat(near);
  const exact: Rational = [base[0] ** absolute(top / bottom), base[1] ** absolute(top / bottom)];
  return top < 0n ? calculate("/", [1n, 1n], exact) : exact;
}

const NAMED = {
  ...CALENDAR_FUNCTIONS,
  ...SQLITE_FUNCTIONS,
  /** Packs two arguments into one, for a function that takes three. */
  pair: ofTexts((left, right, values) => values.text(JSON.stringify([left, right]))),
  /** Like `order`, but with numbers before text. */
  totalOrder: (left, right, values) =>
    left === NULL || right === NULL ? NULL : values.of(String(Math.sign(values.compareLists([left], [right])))),
  /** Like `order`, on texts. The right one is paired with a locale. */
  localOrder: ofTexts((text, pair, values) => {
    const [other, locale] = unpaired(pair);
    return values.of(String(Math.sign(compareIn(locale, text, other))));
  }),
  unpadded: folding((text) => text.replace(/(?<! ) +$/, "")),
  unaccented: folding((text) => text.normalize("NFD").replace(/\p{M}/gu, "")),
  /** Turns arithmetic that has no value into null. */
  value: (left) => left,
  /** Turns text into null. */
  onlyNumber: (left, _, values) => (values.isNumber(left) ? left : NULL),
  /** -1, 0 or 1. A number and a text have no order. */
  order: (left, right, values) => {
    const order = values.compare(left, right);
    return Number.isNaN(order) ? NULL : values.of(String(Math.sign(order)));
  },
  truth: (left, _, values) => {
    const spelling = values.spelling(left);
    if (values.isNumber(left)) return truthValue(spelling !== "0", values);
    return TRUE_WORD.test(spelling) || FALSE_WORD.test(spelling) ? truthValue(TRUE_WORD.test(spelling), values) : NULL;
  },
  /** As a cell with this spelling is read. */
  plain: ofText((text, values) => values.of(text)),
  text: ofText((text, values) => values.text(text)),
  number: (left, _, values) => {
    if (left === NULL || values.isNumber(left)) return left;
    const number = wholeNumeral(values.spelling(left));
    return number ? values.ofRational(number) : NULL;
  },
  quotient: ofNumbers(quotient),
  remainder: ofNumbers((left, right) => {
    const whole = quotient(left, right);
    return whole && calculate("-", left, multiply(whole, right));
  }),
  round: ofNumbers(rounded),
  /** The nearest double may lie on either side of a half, as that of 2.675 lies below. */
  roundStored: ofFloats((number, places) => Number(number.toFixed(Math.min(30, Math.max(0, places))))),
  roundScaled: ofFloats(
    (number, places) => Math.sign(number) * Number(`${Math.round(Math.abs(number) * 10 ** places)}e${-places}`),
  ),
  roundToEven: ofNumber(([a, b]) => {
    const up = floorOf([2n * a + b, 2n * b]);
    return [(2n * a + b) % (2n * b) === 0n && up % 2n !== 0n ? up - 1n : up, 1n];
  }),
  floatAdd: rounding("+", (a, b) => a + b),
  floatSubtract: rounding("-", (a, b) => a - b),
  floatMultiply: rounding("*", (a, b) => a * b),
  floatDivide: rounding("/", (a, b) => a / b),
  /** A number of four bytes, as one of eight. */
  widened: ofNumber((number) => ofFloat(Math.fround(toFloat(number)))),
  floor: ofNumber((number) => [floorOf(number), 1n]),
  ceil: ofNumber(([a, b]) => [-floorOf([-a, b]), 1n]),
  abs: ofNumber(([a, b]) => [absolute(a), b]),
  sign: ofNumber(([a]) => [BigInt(a > 0n) - BigInt(a < 0n), 1n]),
  trunc: ofNumbers((number, places) => rounded(number, places, true)),
  power: ofNumbers(power),
  exp: ofNumber((number) => ofFloat(Math.exp(toFloat(number)))),
  ln: ofNumber((number) => ofFloat(Math.log(toFloat(number)))),
  log10: ofNumber((number) => ofFloat(Math.log10(toFloat(number)))),
  like: matching("like"),
  ilike: matching("ilike"),
  sqliteLike: matching("sqliteLike"),
  glob: matching("glob"),
  replace: ofTexts((text, pair, values) => {
    const [old, fresh] = unpaired(pair);
    return values.text(old === "" ? text : text.split(old).join(fresh));
  }),
  /** From 1, and 0 if it is not there. */
  position: ofTexts((text, part, values) =>
    values.of(String(text.includes(part) ? [...text.slice(0, text.indexOf(part))].length + 1 : 0)),
  ),
  /** A negative number counts from the end. */
  splitPart: ofTexts((text, pair, values) => {
    const [separator, number] = unpaired(pair);
    return +number === 0
      ? NULL
      : values.text((separator ? text.split(separator) : [text]).at(+number - Number(+number > 0)) ?? "");
  }),
  left: slicing((characters, count) => characters.slice(0, count)),
  right: slicing((characters, count) => (count === 0 ? [] : characters.slice(-count))),
  concat: ofTexts((left, right, values) => values.text(left + right)),
  startsWith: ofTexts((text, start, values) => truthValue(text.startsWith(start), values)),
  /** A character without a counterpart is dropped. */
  translate: ofTexts((text, pair, values) => {
    const [old, fresh] = unpaired(pair).map((own) => [...own]);
    return values.text([...text].map((own) => (old.includes(own) ? (fresh[old.indexOf(own)] ?? "") : own)).join(""));
  }),
  lpad: padding("start"),
  rpad: padding("end"),
  lower: ofText((text, values) => values.text(text.toLowerCase())),
  upper: ofText((text, values) => values.text(text.toUpperCase())),
  length: ofText((text, values) => values.of(String([...text].length))),
  ltrim: trimming("start"),
  rtrim: trimming("end"),
  /** The characters up to a position, and from one on. Positions count from 1. */
  upTo: slicing((characters, last) => characters.slice(0, Math.max(0, last))),
  from: slicing((characters, first) => characters.slice(Math.max(0, first - 1))),
} satisfies Record<string, Implementation>;

export const FUNCTIONS: typeof NAMED & typeof SOUFFLE_FUNCTIONS = { ...NAMED, ...SOUFFLE_FUNCTIONS };

export type FunctionName = keyof typeof FUNCTIONS;

/** Arithmetic in IEEE 754 doubles. A result is the shortest decimal that rounds to it. */
export const IN_FLOATS = { "+": "floatAdd", "-": "floatSubtract", "*": "floatMultiply", "/": "floatDivide" } as const;

/** Those that take a number on the left, and give one. */
export const NUMERIC: readonly FunctionName[] = [
  ...Object.values(IN_FLOATS),
  "value",
  "onlyNumber",
  "quotient",
  "remainder",
  "round",
  "roundStored",
  "roundScaled",
  "roundToEven",
  "floor",
  "ceil",
  "abs",
  "sign",
  "trunc",
  "power",
  "exp",
  "ln",
  "log10",
];

/** Those that take a date on the left, so that a file's cells must be read as dates. */
export const DATED: readonly FunctionName[] = ["epoch", "sqliteEpoch"];

/** Null where it has no value. */
export function operated(operation: Operation | FunctionName, left: Value, right: Value, values: Values): Value {
  if (isFunction(operation)) return FUNCTIONS[operation](left, right, values);
  const [a, b] = [values.rational(left), values.rational(right)];
  const result = a && b && calculate(operation, a, b);
  return result ? values.ofRational(result) : NULL;
}

export function isFunction(operation: string): operation is FunctionName {
  return operation in FUNCTIONS;
}
