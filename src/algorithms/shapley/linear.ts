/**
 * Scores of games whose coalitions are worth an aggregate's value. Both scores are linear in the game, so a sum is a
 * weighted sum of Boolean games, and so is a maximum (Livshits, Bertossi, Kimelfeld and Sebag 2020). The closed form for
 * an average follows from the mean marginal contribution to the coalitions of each size.
 */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { add, calculate, multiply, ONE, ZERO, type Rational } from "../../base/rational.js";
import { longFloats } from "./exact/arithmetic.js";
import { scoreOfFraction } from "./exact/fractions.js";
import type { Measure, Score } from "./game.js";

/** Long floats keep so many bits, and take a sum for 0 once it has lost all but `spare` of them. */
const BITS = { all: 192, spare: 48 };

interface Numbers<T> {
  /** The fraction times 2^exponent. */
  of(fraction: Rational, exponent?: number): T;
  add(a: T, b: T): T;
  multiply(a: T, b: T): T;
  score(value: T): Score | undefined;
}

const FRACTIONS: Numbers<Rational> = {
  of: ([top, bottom], exponent = 0) =>
    exponent < 0 ? [top, bottom << BigInt(-exponent)] : [top << BigInt(exponent), bottom],
  add,
  multiply,
  score: scoreOfFraction,
};

const LONG = longFloats(BITS.all);
const FLOATS: Numbers<typeof LONG.zero> = {
  of: LONG.ofFraction,
  multiply: LONG.multiply,
  add: (a, b) => {
    const sum = LONG.add(a, b);
    return sum.exponent < a.exponent - BITS.all + BITS.spare ? LONG.zero : sum;
  },
  score: (value) => (value.mantissa === 0n ? undefined : { log: LONG.log(value), isNegative: value.mantissa < 0n }),
};

const whole = (top: number, bottom = 1): Rational => [BigInt(top), BigInt(bottom)];

/**
 * Adds up the scores of several games. In each, a coalition is worth nothing unless it holds all the *vetoes*, as the
 * one row of a dimension table that all the matches of a group share.
 */
export class ScoreSums<T = unknown> {
  private readonly sums = new Map<number, T>();

  private constructor(
    private readonly numbers: Numbers<T>,
    private readonly measure: Measure,
    private readonly context: Context,
  ) {}

  static among(players: number, measure: Measure, context: Context): ScoreSums {
    return new ScoreSums<unknown>(players <= context.shortcuts.fractionsUpTo ? FRACTIONS : FLOATS, measure, context);
  }

  private credit(players: readonly number[], share: T): void {
    const { sums, numbers } = this;
    this.context.poll(50 * players.length);
    for (const player of players) sums.set(player, sums.has(player) ? numbers.add(sums.get(player)!, share) : share);
  }

  /** The unanimity game: all these players together are worth the amount. */
  all(amount: Rational, players: readonly number[]): void {
    const { length } = players;
    if (length === 0) return;
    const isShapley = this.measure === "shapley";
    this.credit(
      players,
      isShapley ? this.numbers.of(multiply(amount, whole(1, length))) : this.numbers.of(amount, 1 - length),
    );
  }

  /** A Boolean game times the amount, from its scores. */
  scaled(amount: Rational, players: readonly number[], scores: (Score | undefined)[]): void {
    scores.forEach((score, v) => {
      if (!score) return;
      const exponent = score.fraction ? 0 : Math.floor(score.log / Math.LN2) - 52;
      const size = score.fraction ?? whole(Math.round(Math.exp(score.log - exponent * Math.LN2)));
      this.credit(
        [players[v]],
        this.numbers.of(multiply(multiply(amount, size), whole(score.isNegative ? -1 : 1)), exponent),
      );
    });
  }

  /** A coalition is worth the value of the last level of which it holds a player, and otherwise `fixed`. */
  best(fixed: Rational, levels: { value: Rational; players: number[] }[], vetoes: readonly number[]): void {
    const { numbers } = this;
    const c = vetoes.length;
    this.all(fixed, vetoes);
    let m = levels.reduce((sum, { players }) => sum + players.length, 0);
    let [member, veto] = [numbers.of(ZERO), numbers.of(ZERO)];
    // Each step up in value is the game "any of the m players from this level on".
    levels.forEach(({ value, players }, at) => {
      const step = calculate("-", value, levels[at - 1]?.value ?? fixed)!;
      const ofStep = (part: Rational, exponent?: number): T => numbers.of(multiply(step, part), exponent);
      if (this.measure === "shapley") {
        const memberIsLast = vetoes.reduce((chance, _, j) => multiply(chance, whole(j + 1, m + j + 1)), ONE);
        member = numbers.add(member, ofStep(multiply(memberIsLast, whole(1, m))));
        if (c > 0) veto = numbers.add(veto, ofStep(multiply(calculate("-", ONE, memberIsLast)!, whole(1, c))));
      } else {
        member = numbers.add(member, ofStep(ONE, 1 - m - c));
        veto = numbers.add(veto, numbers.add(ofStep(ONE, 1 - c), ofStep(whole(-1), 1 - m - c)));
      }
      this.credit(players, member);
      m -= players.length;
    });
    this.credit(vetoes, veto);
  }

  /** The sum over k of `term(k)` times the weight that the score gives to meeting k of n others and all c vetoes. */
  private overSizes(n: number, c: number, term: (k: number) => Rational): T {
    const { numbers } = this;
    const isShapley = this.measure === "shapley";
    let [sum, weight] = [numbers.of(ZERO), isShapley ? numbers.of(whole(1, n + c + 1)) : numbers.of(ONE, -n - c)];
    for (let k = n; k >= 0; k--) {
      this.context.poll(200);
      sum = numbers.add(sum, numbers.multiply(weight, numbers.of(term(k))));
      if (k > 0 && (c > 0 || !isShapley))
        weight = numbers.multiply(weight, numbers.of(whole(k, isShapley ? k + c : n - k + 1)));
    }
    return sum;
  }

  /** A coalition is worth the average of its players' amounts and of some fixed ones, or 0 if there are none. */
  average(fixed: { sum: Rational; count: number }, amounts: Map<number, Rational>, vetoes: readonly number[]): void {
    const { numbers } = this;
    const [n, c, f] = [amounts.size, vetoes.length, fixed.count];
    const total = [...amounts.values()].reduce(add, ZERO);
    // What k players add up to on average, if all n add up to `sum`.
    const mean = (sum: Rational, k: number, among: number): Rational =>
      add(fixed.sum, k === 0 ? ZERO : multiply(sum, whole(k, among)));
    const inverse = (count: number): Rational => (count === 0 ? ZERO : whole(1, count));
    if (c > 0)
      this.credit(
        vetoes,
        this.overSizes(n, c - 1, (k) => multiply(mean(total, k, n), inverse(f + k))),
      );
    if (n === 0) return;
    // Joining k others changes the average by x / (f + k + 1), less the dilution of their sum, which lacks x.
    const dilution = (k: number): Rational => (f + k === 0 ? ONE : [-1n, BigInt(f + k) * BigInt(f + k + 1)]);
    const shared = this.overSizes(n - 1, c, (k) => multiply(mean(total, k, n - 1), dilution(k)));
    const slope = this.overSizes(n - 1, c, (k) =>
      add(inverse(f + k + 1), k === 0 ? ZERO : multiply(whole(-k, n - 1), dilution(k))),
    );
    for (const alike of groupBy(amounts.keys(), (player) => amounts.get(player)!.join()).values())
      this.credit(alike, numbers.add(shared, numbers.multiply(slope, numbers.of(amounts.get(alike[0])!))));
  }

  /** Without the players that score 0. */
  scores(): Map<number, Score> {
    const scores = new Map<number, Score>();
    for (const [player, sum] of this.sums) {
      const score = this.numbers.score(sum);
      if (score) scores.set(player, score);
    }
    return scores;
  }
}
