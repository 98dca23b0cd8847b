/** Scores in whole numbers, with no rounding at all. */
import type { Context } from "../../../base/context.js";
import { absolute, add, gcd, ZERO, type Rational } from "../../../base/rational.js";
import type { Measure, Score, Scores } from "../game.js";
import { fixedPoint, logOfWhole } from "./arithmetic.js";
import { playersOf, type CompiledGame, type Leaf } from "./compilation.js";
import { Influences } from "./influence.js";

/** The coefficients of a sum of terms p^k (1-p)^(n-1-k) are below 3^n, and a leaf adds up to n such sums. */
const coefficientBits = (n: number): number => Math.ceil(n * Math.log2(3) + Math.log2(n)) + 2;

/** The length of the numbers that `fractions` keeps for each node, at most. */
export function fractionBits(players: number, measure: Measure): number {
  return measure === "shapley" ? players * coefficientBits(players) : players;
}

/** Reads an influence at p = 2^bits as its coefficients, which are the digits, and integrates them. */
function integral(packed: bigint, bits: number): Rational {
  let sum = ZERO;
  for (let [rest, degree] = [packed, 0n]; rest !== 0n;) {
    const coefficient = BigInt.asIntN(bits, rest);
    sum = add(sum, [coefficient, ++degree]);
    rest = (rest - coefficient) >> BigInt(bits);
  }
  return sum;
}

/** Undefined for 0. */
export function scoreOfFraction([top, bottom]: Rational): Score | undefined {
  if (top === 0n) return undefined;
  const divisor = gcd(top, bottom);
  const fraction = [absolute(top) / divisor, bottom / divisor] as const;
  return { log: logOfWhole(fraction[0]) - logOfWhole(fraction[1]), isNegative: top < 0n, fraction };
}

/** By place in `causes`. Pre: the other leaves never decide anything. */
export function fractions(compiled: CompiledGame, causes: Leaf[], measure: Measure, context: Context): Scores {
  const n = playersOf(causes);
  const absent = new Set(compiled.leaves.map(({ node }) => node));
  for (const { node } of causes) absent.delete(node);
  const bits = coefficientBits(n);
  const numbers = fixedPoint(measure === "shapley" ? 0 : n);
  const p = 1n << BigInt(measure === "shapley" ? bits : n - 1);
  const influences = new Influences(compiled, numbers, context, absent);
  influences.evaluate(p, numbers.one - p);
  return causes.map(({ node, players }) => {
    context.poll(fractionBits(n, measure));
    const value = influences.influence[node];
    const [top, bottom] = measure === "shapley" ? integral(value, bits) : [value, numbers.one];
    return scoreOfFraction([top, bottom * BigInt(players)]);
  });
}
