/** From the logarithms of scores to the public fields, in which no score is 0. */
import { compareRationals } from "../../base/rational.js";
import type { ScoredCause } from "../../base/types.js";
import { CONFIDENCE } from "../../algorithms/shapley/estimate/tally.js";
import type { Score } from "../../algorithms/shapley/game.js";

const TINY = Math.log(1e-300);

function scientific(log: number, isNegative: boolean | undefined, digits: number, round = Math.round): string {
  const exponent = Math.floor(log / Math.LN10);
  const scale = 10 ** (digits - 1);
  const mantissa = round((isNegative ? -1 : 1) * Math.exp(log - exponent * Math.LN10) * scale) / scale;
  return Math.abs(mantissa) >= 10 ? `${mantissa / 10}e${exponent + 1}` : `${mantissa}e${exponent}`;
}

/** Rounding makes equal scores look equal, though they were summed in different orders. */
function textOf({ log, isNegative, interval }: Score): string {
  // A logarithm of this size has fewer digits to spare.
  return scientific(log, isNegative, interval ? 6 : log < TINY ? 8 : 12);
}

const signOf = ({ isNegative }: Score): number => (isNegative ? -1 : 1);

/** The nearest double, but the one next to 0 in the place of 0. */
const nonZero = (text: string): number => Number(text) || (text.startsWith("-") ? -1 : 1) * Number.MIN_VALUE;

/** Rounded outwards. */
function endsOf([near, far]: [number, number], { isNegative = false, crossesZero = false }: Score): string[] {
  const ends: [number, boolean][] = [
    [near, isNegative !== crossesZero],
    [far, isNegative],
  ];
  if (isNegative) ends.reverse();
  return [scientific(...ends[0], 6, Math.floor), scientific(...ends[1], 6, Math.ceil)];
}

export function publishScore(score: Score): Omit<ScoredCause, "id"> {
  const { log, fraction, interval } = score;
  const text = textOf(score);
  const spelled = log < TINY && { scoreText: text };
  if (fraction) {
    const [top, bottom] = [BigInt(signOf(score)) * fraction[0], fraction[1]];
    const value = Number(bottom) < Infinity ? Number(top) / Number(bottom) : nonZero(text);
    return { score: value, exact: true, fraction: bottom === 1n ? `${top}` : `${top}/${bottom}`, ...spelled };
  }
  const value = { score: nonZero(text), exact: !interval };
  if (!interval) return { ...value, ...spelled };
  const [low, high] = endsOf(interval, score);
  return {
    ...value,
    scoreAtLeast: low.startsWith("-") ? nonZero(low) : Number(low),
    scoreAtMost: high.startsWith("-") ? Number(high) || 0 : nonZero(high),
    confidence: CONFIDENCE,
    ...(Math.min(log, interval[0]) < TINY && { scoreText: text, scoreAtLeastText: low, scoreAtMostText: high }),
  };
}

/** Numbers the distinct scores from the greatest down. Scores that are published alike share a number. */
export function ranksOf(scores: Iterable<Score>): Map<Score, number> {
  const greater = (a: Score, b: Score): number =>
    signOf(b) - signOf(a) ||
    signOf(a) * (a.fraction && b.fraction ? compareRationals(b.fraction, a.fraction) : b.log - a.log);
  const ranks = new Map<Score, number>();
  let last: string | undefined;
  let rank = 0;
  for (const score of [...new Set(scores)].sort(greater)) {
    const text = score.fraction ? `${signOf(score)} ${score.fraction.join()}` : textOf(score);
    if (text !== last) [last, rank] = [text, rank + 1];
    ranks.set(score, rank);
  }
  return ranks;
}
