/** The kinds of number in which a formula is evaluated. */
import { absolute, type Rational } from "../../../base/rational.js";

export interface NumberSystem<T> {
  zero: T;
  one: T;
  add(a: T, b: T): T;
  subtract(a: T, b: T): T;
  multiply(a: T, b: T): T;
  /** Absent where nothing is rounded. */
  isLess?(a: T, b: T): boolean;
  list(length: number): { [at: number]: T; fill(value: T): unknown };
}

export interface Floats<T> extends NumberSystem<T> {
  /** Of the mantissa. */
  bits: number;
  /** The logarithm of the error that underflow may cause. */
  logUnderflow: number;
  of(value: number): T;
  /** Of the magnitude. */
  log(value: T): number;
}

export const DOUBLES: Floats<number> = {
  bits: 53,
  logUnderflow: Math.log(1e-295),
  zero: 0,
  one: 1,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  isLess: (a, b) => a < b,
  list: (length) => new Float64Array(length),
  of: (value) => value,
  log: (value) => Math.log(Math.abs(value)),
};

/** Whole numbers, read as multiples of 2^-places. Pre: every product is such a multiple. */
export function fixedPoint(places: number): NumberSystem<bigint> {
  const shift = BigInt(places);
  return {
    zero: 0n,
    one: 1n << shift,
    add: (a, b) => a + b,
    subtract: (a, b) => a - b,
    multiply: (a, b) => (a * b) >> shift,
    list: (length) => new Array<bigint>(length).fill(0n),
  };
}

/** mantissa * 2^exponent. The mantissa is 0, or has the arithmetic's bits and at most a few more. */
export interface Long {
  mantissa: bigint;
  exponent: number;
}

/** Within 4 of the truth. */
function bitsIn(value: bigint): number {
  const rough = Math.abs(Number(value));
  return rough < Infinity ? Math.floor(Math.log2(rough)) : 4 * absolute(value).toString(16).length - 4;
}

/** Pre: the number is positive. It may lie far beyond the doubles. */
export function logOfWhole(value: bigint): number {
  const excess = Math.max(0, bitsIn(value) - 64);
  return Math.log(Number(value >> BigInt(excess))) + excess * Math.LN2;
}

/** Floating point of any precision, which never underflows. */
export function longFloats(bits: number): Floats<Long> & { ofFraction(fraction: Rational, exponent?: number): Long } {
  const zero: Long = { mantissa: 0n, exponent: -Infinity };
  const rounded = (mantissa: bigint, exponent: number): Long => {
    if (mantissa === 0n) return zero;
    const excess = bitsIn(mantissa) - bits;
    return { mantissa: mantissa >> BigInt(excess), exponent: exponent + excess };
  };
  const add = (a: Long, b: Long): Long => {
    const [large, small] = a.exponent >= b.exponent ? [a, b] : [b, a];
    const apart = large.exponent - small.exponent;
    if (small === zero || apart > bits + 8) return large;
    return rounded((large.mantissa << BigInt(apart)) + small.mantissa, small.exponent);
  };
  const subtract = (a: Long, b: Long): Long =>
    b === zero ? a : add(a, { mantissa: -b.mantissa, exponent: b.exponent });
  return {
    bits,
    logUnderflow: -Infinity,
    zero,
    one: rounded(1n, 0),
    add,
    subtract,
    multiply: (a, b) => rounded(a.mantissa * b.mantissa, a.exponent + b.exponent),
    isLess: (a, b) => subtract(a, b).mantissa < 0n,
    list: (length) => new Array<Long>(length).fill(zero),
    ofFraction: ([top, bottom], exponent = 0) => {
      const shift = bits + bitsIn(bottom);
      return rounded((top << BigInt(shift)) / bottom, exponent - shift);
    },
    of: (value) => rounded(BigInt(Math.round(value * 2 ** 200)), -200),
    log: ({ mantissa, exponent }) =>
      Math.log(Math.abs(Number(mantissa >> BigInt(bits - 60))) / 2 ** 60) + (exponent + bits) * Math.LN2,
  };
}
