/** A Banzhaf value is the influence at p = 1/2. A Shapley value is its integral over p from 0 to 1 (Owen). */
import type { Context } from "../../../base/context.js";
import type { GameKind, Measure, Scores } from "../game.js";
import { DOUBLES, longFloats, type Floats } from "./arithmetic.js";
import { playersOf, type CompiledGame, type Leaf } from "./compilation.js";
import { fractionBits, fractions } from "./fractions.js";
import { Influences } from "./influence.js";
import { gaussPoints } from "./quadrature.js";

/** The logarithm of the relative error that is accepted of a score in floating point. */
const TOLERANCE = Math.log(1e-10);
/** The most bits of a whole number, and of one for each node of a formula. */
const MOST_BITS = { each: 2 ** 21, all: 2 ** 32 };
/** A rule of thumb: the bits of the first long floats, and how they grow while they are too coarse. */
const LONG_BITS = { first: 96, growth: 4 };

interface Asked {
  compiled: CompiledGame;
  leaves: Leaf[];
  measure: Measure;
  isSigned: boolean;
}

/** By place in `leaves`. Undefined if these numbers are too coarse to tell one of the scores. */
function scoresIn<T>(
  numbers: Floats<T>,
  { compiled, leaves, measure, isSigned }: Asked,
  context: Context,
): Scores | undefined {
  const n = playersOf(leaves);
  const influences = new Influences(compiled, numbers, context);
  const [sums, noises] = [numbers.list(leaves.length), numbers.list(leaves.length)];
  for (const point of measure === "shapley" ? gaussPoints(n) : [{ p: 0.5, q: 0.5, weight: 1 }]) {
    // In long numbers the two must add up to 1 in every bit, or a gap that should vanish would not.
    const small = numbers.of(Math.min(point.p, point.q));
    const large = numbers.subtract(numbers.one, small);
    if (point.p < point.q) influences.evaluate(small, large);
    else influences.evaluate(large, small);
    const weight = numbers.of(point.weight);
    leaves.forEach(({ node }, at) => {
      sums[at] = numbers.add(sums[at], numbers.multiply(weight, influences.influence[node]));
      noises[at] = numbers.add(noises[at], numbers.multiply(weight, influences.noise[node]));
    });
    if (isSigned) continue;
    const least = leaves.reduce((low, _, at) => (numbers.isLess!(sums[at], sums[low]) ? at : low), 0);
    // What is left of any integral is at most the chance of losing here.
    if (numbers.log(influences.loses[compiled.root]) < numbers.log(sums[least]) - Math.log(n) - 35) break;
  }
  // The points and their weights are doubles, which matters where an influence changes its sign.
  const bits = isSigned && measure === "shapley" ? DOUBLES.bits - 4 : numbers.bits;
  const scores: Scores = [];
  for (const [at, { players }] of leaves.entries()) {
    const value = numbers.log(sums[at]);
    const error = Math.max(numbers.log(noises[at]) - bits * Math.LN2, numbers.logUnderflow);
    // A Banzhaf value is a multiple of 2^(1-n).
    if (error === -Infinity || (measure === "banzhaf" && Math.max(value, error + 20) < -n * Math.LN2))
      scores.push(undefined);
    else if (error < value + TOLERANCE)
      scores.push({ log: value - Math.log(players), isNegative: numbers.isLess!(sums[at], numbers.zero) });
    else return undefined;
  }
  return scores;
}

/** Undefined only for signed Shapley values, where longer numbers do not help. */
function floatScores(asked: Asked, context: Context): Scores | undefined {
  const mostBits = asked.isSigned && asked.measure === "shapley" ? LONG_BITS.first : Infinity;
  let scores = context.shortcuts.doubles ? scoresIn(DOUBLES, asked, context) : undefined;
  for (let bits = LONG_BITS.first; !scores && bits <= mostBits; bits *= LONG_BITS.growth)
    scores = scoresIn(longFloats(bits), asked, context);
  return scores;
}

/** A player's gains and losses may cancel, so the number of causes is known only afterwards. */
function signedScores(asked: Asked, context: Context): Scores | undefined {
  const { compiled, leaves, measure } = asked;
  const areFew = (scores: Scores): boolean =>
    playersOf(leaves.filter((_, at) => scores[at])) <= context.shortcuts.fractionsUpTo;
  const players = playersOf(leaves);
  const floats = players > context.shortcuts.fractionsUpTo ? floatScores(asked, context) : undefined;
  const bits = fractionBits(players, measure);
  if ((floats && !areFew(floats)) || bits > MOST_BITS.each || bits * compiled.formula.size > MOST_BITS.all)
    return floats;
  const exact = fractions(compiled, leaves, measure, context);
  return areFew(exact) ? exact : exact.map((score) => score && { ...score, fraction: undefined });
}

/** By vertex. Undefined if it would take numbers that do not fit in memory. */
export function exactScores(
  compiled: CompiledGame,
  measure: Measure,
  kind: GameKind,
  context: Context,
): Scores | undefined {
  const all: Asked = { compiled, leaves: compiled.leaves, measure, isSigned: kind === "signed" };
  if (all.leaves.length === 0) return [];
  const deciding = kind === "recursive" ? floatScores({ ...all, measure: "banzhaf" }, context) : undefined;
  const leaves = all.leaves.filter((_, at) => !deciding || deciding[at]);
  if (leaves.length === 0) return [];
  const scores = all.isSigned
    ? signedScores(all, context)
    : playersOf(leaves) <= context.shortcuts.fractionsUpTo
      ? fractions(compiled, leaves, measure, context)
      : floatScores({ ...all, leaves }, context);
  const byLeaf = new Map(leaves.map((leaf, at) => [leaf, scores?.[at]]));
  return scores && Array.from(compiled.leafOf, (at) => byLeaf.get(all.leaves[at]));
}
