/** Exact numbers of any size. They are reduced only to be spelled, since most are just compared. */

/** The denominator is positive. */
export type Rational = readonly [numerator: bigint, denominator: bigint];

export type Operation = "+" | "-" | "*" | "/" | "\\";

export const ZERO: Rational = [0n, 1n];
export const ONE: Rational = [1n, 1n];

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [absolute(first), absolute(second)];
  while (b > 0n) [a, b] = [b, a % b];
  return a;
}

export function add([a, b]: Rational, [c, d]: Rational): Rational {
  if (b === d) return [a + c, b];
  // The least common denominator keeps a long sum of decimals short.
  const shared = gcd(b, d);
  return [a * (d / shared) + c * (b / shared), (b / shared) * d];
}

export function multiply([a, b]: Rational, [c, d]: Rational): Rational {
  return [a * c, b * d];
}

/** Undefined for a division by zero. A remainder has the sign of the left side, as in clingo. */
export function calculate(operation: Operation, left: Rational, right: Rational): Rational | undefined {
  const [c, d] = right;
  if (operation === "\\") return c === 0n ? undefined : [(left[0] * d) % (c * left[1]), left[1] * d];
  if (operation === "/") return c === 0n ? undefined : multiply(left, c < 0n ? [-d, -c] : [d, c]);
  return operation === "*" ? multiply(left, right) : add(left, operation === "+" ? right : [-c, d]);
}

export function compareRationals([a, b]: Rational, [c, d]: Rational): number {
  return Math.sign(Number(a * d - c * b));
}

/** Whole numbers in the same proportion, as small as they can be. */
export function inProportion(numbers: readonly Rational[]): bigint[] {
  const scale = numbers.reduce((lcm, [, denominator]) => (lcm / gcd(lcm, denominator)) * denominator, 1n);
  const whole = numbers.map(([numerator, denominator]) => numerator * (scale / denominator));
  const divisor = whole.reduce(gcd, 0n) || 1n;
  return whole.map((value) => value / divisor);
}

/** Pre: the text is a plain decimal, or a fraction as `spellRational` writes it. */
export function parseRational(text: string): Rational {
  const [top, bottom] = text.split("/");
  const [whole, decimals = ""] = top.split(".");
  return [BigInt(whole + decimals), bottom ? BigInt(bottom) : 10n ** BigInt(decimals.length)];
}

/** A decimal with no trailing zero where there is one, and otherwise a fraction in lowest terms, such as 1/3. */
export function spellRational(number: Rational): string {
  const divisor = gcd(...number);
  const [numerator, denominator] = [number[0] / divisor, number[1] / divisor];
  let [rest, places] = [denominator, 0];
  for (let factor; (factor = gcd(rest, 10n)) > 1n; places++) rest /= factor;
  if (rest > 1n) return `${numerator}/${denominator}`;
  const digits = String((absolute(numerator) * 10n ** BigInt(places)) / denominator).padStart(places + 1, "0");
  return (numerator < 0n ? "-" : "") + (places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`);
}
