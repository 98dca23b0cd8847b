import { describe, expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import { gaussPoints } from "../../src/algorithms/shapley/exact/quadrature.js";
import type { Game, Measure } from "../../src/algorithms/shapley/game.js";
import { monotoneMethods } from "../../src/algorithms/shapley/methods.js";
import { Scorer } from "../../src/algorithms/shapley/scorer.js";
import { byDefinition, lowestTerms, randomEdges, randomGame, wins } from "../support/games.js";
import { longTest, seeds } from "../support/run.js";

const MEASURES: Measure[] = ["shapley", "banzhaf"];

function scorerOf(game: Game, measures: Measure[], seed: number, shortcuts: Partial<Shortcuts>) {
  const context = new Context({ shortcuts });
  return new Scorer(monotoneMethods(game, context), measures, seed, context);
}

function exact(game: Game, shortcuts: Partial<Shortcuts> = {}) {
  const scorer = scorerOf(game, MEASURES, 1, shortcuts);
  scorer.compile(Infinity);
  return { shapley: scorer.scores("shapley"), banzhaf: scorer.scores("banzhaf") };
}

const ofEdges = (n: number, edges: number[][]): Game => ({
  members: new Int32Array(n).fill(1),
  edges,
  groups: [],
  rules: [],
});
const span = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => from + at);
const logFactorial = (k: number) => span(1, k + 1).reduce((sum, factor) => sum + Math.log(factor), 0);

describe("exact scores", () => {
  test.each([
    ["edges", { edges: 7 }],
    ["groups", { groups: 3, edges: 2 }],
    ["recursive rules", { gates: 14, edges: 0 }],
    ["all three", { gates: 9, groups: 1, edges: 1 }],
  ])("of %s are those of the definition, in fractions and in floating point", (_, shape) => {
    for (const seed of seeds(25)) {
      const game = randomGame(seed, shape);
      const vertexOf = [...game.members].flatMap((count, v) => new Array<number>(count).fill(v));
      const masks = [...game.members.keys()].map((v) =>
        vertexOf.reduce((mask, u, at) => mask | (Number(u === v) << at), 0),
      );
      const won = span(0, 2 ** vertexOf.length).map((mask) => wins(game, (v) => (mask & masks[v]) !== 0));
      const scoredPairs = seed % 2 === 0 ? 0 : 1000;
      const fractions = exact(game, { scoredPairs });
      const floats = exact(game, { scoredPairs, fractionsUpTo: 0, doubles: seed % 4 < 2 });
      for (const measure of MEASURES) {
        const expected = byDefinition(won, measure);
        const found = vertexOf.map((v) => fractions[measure][v]?.fraction?.join("/").replace(/\/1$/, "") ?? "0");
        expect(found, `${measure}, seed ${seed}`).toEqual(expected.map(lowestTerms));
        const errors = expected.map(
          ([top, bottom], at) => Math.exp(floats[measure][vertexOf[at]]?.log ?? -Infinity) - top / bottom,
        );
        expect(Math.hypot(...errors), `${measure}, seed ${seed}`).toBeLessThan(1e-13);
      }
    }
  });

  longTest("of many players agree in fractions and in floating point, and Shapley values sum to 1", () => {
    for (const seed of seeds(3)) {
      const game = ofEdges(130, randomEdges(new Random(seed), 130, 60, 4));
      const [floats, fractions] = [0, Infinity].map((fractionsUpTo) => exact(game, { fractionsUpTo }));
      for (const measure of MEASURES)
        fractions[measure].forEach((score, v) => expect(floats[measure][v]?.log ?? 1).toBeCloseTo(score?.log ?? 1, 10));
      expect(floats.shapley.reduce((sum, score) => sum + (score ? Math.exp(score.log) : 0), 0)).toBeCloseTo(1, 11);
    }
  });

  test("keep their digits where a subtraction would cancel them", () => {
    // Vertex 0 is in most edges, so it is branched on, though it decides only with 70 others.
    const long = [0, 1, 2].map((at) => [0, 1 + at, ...span(10 + 70 * at, 80 + 70 * at)]);
    const game = ofEdges(220, [...long, [1, 4], [2, 4, 5], [3, 5]]);
    const [floats, fractions] = [0, Infinity].map((fractionsUpTo) => exact(game, { fractionsUpTo }));
    expect(fractions.banzhaf[0]!.log).toBeLessThan(-45);
    for (const measure of MEASURES) expect(floats[measure][0]!.log).toBeCloseTo(fractions[measure][0]!.log, 9);
  });

  test("do not underflow", () => {
    // The last player decides only when all of its edge is present and the 550 who win alone are absent.
    const game = {
      ...ofEdges(551, [[0], span(1, 551)]),
      members: Int32Array.from(span(0, 551), (v) => (v === 0 ? 550 : 1)),
    };
    const { shapley, banzhaf } = exact(game);
    expect(banzhaf[550]!.log).toBeCloseTo(-1099 * Math.LN2, 9);
    expect(shapley[550]!.log).toBeCloseTo(logFactorial(549) + logFactorial(550) - logFactorial(1100), 8);
  });

  test("rest on points that integrate every term of a large game", () => {
    const n = 3000;
    for (const k of [0, 1, 40, 1500, 2999]) {
      const scale = logFactorial(n) - logFactorial(k) - logFactorial(n - 1 - k);
      const terms = Array.from(
        gaussPoints(n),
        ({ p, q, weight }) => weight * Math.exp(scale + k * Math.log(p) + (n - 1 - k) * Math.log(q)),
      );
      expect(terms.reduce((sum, term) => sum + term)).toBeCloseTo(1, 9);
    }
  });
});

describe.each(MEASURES)("estimates of %s values", (measure) => {
  const withCommon = (game: Game): Game => ({
    ...game,
    members: Int32Array.of(...game.members, 1),
    edges: game.edges.map((edge) => [...edge, game.members.length]),
  });

  test.each([
    ["edges", (seed: number) => randomGame(seed, { n: 40, edges: 40 }), 0.5],
    ["edges with a common player", (seed: number) => withCommon(randomGame(seed, { n: 30, edges: 25 })), 0.5],
    ["groups", (seed: number) => randomGame(seed, { n: 14, groups: 2, edges: 2 }), 1],
    ["recursive rules", (seed: number) => randomGame(seed, { n: 12, gates: 20, edges: 1 }), 1],
  ])("for %s cover the truth as often as they claim, and are narrow", (_, gameOf, width) => {
    const covered: boolean[] = [];
    const widths: number[] = [];
    for (const seed of seeds(16)) {
      const game = gameOf(seed);
      const truth = exact(game, { fractionsUpTo: 0 })[measure];
      const scorer = scorerOf(game, [measure], seed, { scoredPairs: 1000 * (seed % 2) });
      scorer.sample(measure === "shapley" ? 100_000 : 400_000);
      const estimates = scorer.scores(measure);
      for (const v of game.members.keys()) {
        if (estimates[v] || game.rules.length === 0)
          expect(Boolean(estimates[v]), `seed ${seed}`).toBe(Boolean(truth[v]));
        if (!estimates[v]) continue;
        const [low, high] = estimates[v].interval!;
        covered.push(low - 1e-9 <= truth[v]!.log && truth[v]!.log <= high + 1e-9);
        widths.push(high - low);
      }
    }
    expect(covered.filter(Boolean).length / covered.length).toBeGreaterThanOrEqual(0.95);
    expect(widths.sort((a, b) => a - b)[widths.length >> 1]).toBeLessThan(width);
  });
});
