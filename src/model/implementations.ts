/** How the functions in `FUNCTIONS` are put together. Each takes two values, and gives null where it has no result. */
import { absolute, type Rational } from "../base/rational.js";
import { NULL, type Value, type Values } from "./values.js";

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export type Implementation = (left: Value, right: Value, values: Values) => Value;

export function truthValue(truth: boolean, values: Values): Value {
  return values.text(String(truth));
}

/** A number is taken by its spelling. */
export function ofText(work: (text: string, values: Values) => Value): Implementation {
  return (left, _, values) => (left === NULL ? NULL : work(values.spelling(left), values));
}

export function ofTexts(work: (left: string, right: string, values: Values) => Value): Implementation {
  return (left, right, values) =>
    left === NULL || right === NULL ? NULL : work(values.spelling(left), values.spelling(right), values);
}

/** Leaves a number as it is. */
export function folding(fold: (text: string) => string): Implementation {
  return (left, _, values) =>
    left === NULL || values.isNumber(left) ? left : values.text(fold(values.spelling(left)));
}

export function ofNumbers(work: (left: Rational, right: Rational) => Rational | undefined): Implementation {
  return (left, right, values) => {
    const [a, b] = [values.rational(left), values.rational(right)];
    const result = a && b && work(a, b);
    return result ? values.ofRational(result) : NULL;
  };
}

export function ofNumber(work: (number: Rational) => Rational | undefined): Implementation {
  const both = ofNumbers(work);
  return (left, _, values) => both(left, left, values);
}

/** The second and third argument of a function that has three, as `pair` has packed them. */
export function unpaired(pair: string): [string, string] {
  return JSON.parse(pair) as [string, string];
}

export function floorOf([top, bottom]: Rational): bigint {
  return top / bottom - BigInt(top % bottom < 0n);
}

export function toFloat([top, bottom]: Rational): number {
  if (absolute(top) <= SAFE && bottom <= SAFE) return Number(top) / Number(bottom);
  // Either part alone may be too large for a double.
  const places = Math.max(0, 25 + String(bottom).length - String(top).length);
  return Number(`${(top * 10n ** BigInt(places)) / bottom}e-${places}`);
}

/** A numeral with any sign, point and exponent. Undefined past the range of a double. */
export function ofNumeral(numeral: string): Rational | undefined {
  const parts = /^([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i.exec(numeral);
  const shift = parts ? Number(parts[4] ?? 0) - parts[3].length : NaN;
  if (!(Math.abs(shift) < 400 + numeral.length)) return undefined;
  const digits = BigInt(parts![1] + parts![2] + parts![3]);
  return shift < 0 ? [digits, 10n ** BigInt(-shift)] : [digits * 10n ** BigInt(shift), 1n];
}

/** The shortest decimal that rounds to it. */
export function ofFloat(number: number): Rational | undefined {
  return ofNumeral(String(number));
}
