/**
 * The functions that SQL needs besides arithmetic. Each takes two values, of which some ignore the second, and gives
 * null where it has no result. Those on text take a number by its spelling.
 */
import { absolute, calculate, multiply, type Rational } from "../base/rational.js";
import { LIMITS } from "../base/limits.js";
import { matchesLike, type LikeKind } from "./like.js";
import { NULL, type Value, type Values } from "./values.js";

type Implementation = (left: Value, right: Value, values: Values) => Value;

const TRUE_WORD = /^(?:true|t|yes|y|on|1)$/i;
const FALSE_WORD = /^(?:false|f|no|n|off|0)$/i;

function truthValue(truth: boolean, values: Values): Value {
  return values.text(String(truth));
}

function ofText(work: (text: string, values: Values) => Value): Implementation {
  return (left, _, values) => (left === NULL ? NULL : work(values.spelling(left), values));
}

function ofTexts(work: (left: string, right: string, values: Values) => Value): Implementation {
  return (left, right, values) =>
    left === NULL || right === NULL ? NULL : work(values.spelling(left), values.spelling(right), values);
}

function ofNumbers(work: (left: Rational, right: Rational) => Rational | undefined): Implementation {
  return (left, right, values) => {
    const [a, b] = [values.rational(left), values.rational(right)];
    const result = a && b && work(a, b);
    return result ? values.ofRational(result) : NULL;
  };
}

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

/** Towards zero. */
function quotient(left: Rational, right: Rational): Rational | undefined {
  const exact = calculate("/", left, right);
  return exact && [exact[0] / exact[1], 1n];
}

/** Halves go away from zero. */
function rounded(number: Rational, [top, bottom]: Rational): Rational | undefined {
  const places = top / bottom;
  if (absolute(places) > LIMITS.exponent) return undefined;
  const unit: Rational = places < 0n ? [10n ** -places, 1n] : [1n, 10n ** places];
  const [a, b] = calculate("/", number, unit)!;
  return multiply([(2n * a + (a < 0n ? -b : b)) / (2n * b), 1n], unit);
}

export const FUNCTIONS = {
  /** Turns arithmetic that has no value into null. */
  value: (left) => left,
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
    const number = values.of(
      values
        .spelling(left)
        .trim()
        .replace(/^(?:\+|(-))?0*(?=\d)/, "$1"),
    );
    return values.isNumber(number) ? number : NULL;
  },
  quotient: ofNumbers(quotient),
  remainder: ofNumbers((left, right) => {
    const whole = quotient(left, right);
    return whole && calculate("-", left, multiply(whole, right));
  }),
  round: ofNumbers(rounded),
  abs: (left, _, values) => ofNumbers(([a, b]) => [absolute(a), b])(left, left, values),
  like: matching("like"),
  ilike: matching("ilike"),
  sqliteLike: matching("sqliteLike"),
  concat: ofTexts((left, right, values) => values.text(left + right)),
  lower: ofText((text, values) => values.text(text.toLowerCase())),
  upper: ofText((text, values) => values.text(text.toUpperCase())),
  length: ofText((text, values) => values.of(String([...text].length))),
  ltrim: trimming("start"),
  rtrim: trimming("end"),
  /** The characters up to a position, and from one on. Positions count from 1. */
  upTo: slicing((characters, last) => characters.slice(0, Math.max(0, last))),
  from: slicing((characters, first) => characters.slice(Math.max(0, first - 1))),
} satisfies Record<string, Implementation>;

export type FunctionName = keyof typeof FUNCTIONS;

/** Those that take a number on the left, and give one. */
export const NUMERIC: readonly FunctionName[] = ["value", "quotient", "remainder", "round", "abs"];

export function isFunction(operation: string): operation is FunctionName {
  return operation in FUNCTIONS;
}
