import { describe, expect, test } from "vitest";
import { Random } from "../../src/base/random.js";
import type { ScoresResult } from "../../src/base/types.js";
import { byDefinition, lowestTerms } from "../support/games.js";
import { CONSTRUCTS, ruleInstance, type Construct } from "../support/rule-instances.js";
import { errorsOf, seeds, warningsOf } from "../support/run.js";
import { scored } from "../support/scores.js";

const fractionsOf = ({ results }: ScoresResult) => results[0].causes.map(({ id, fraction }) => [id, fraction]);
const numbers = (count: number) => Array.from({ length: count }, (_, at) => [at + 1]);

test.each<[readonly Construct[]]>([[["negation"]], [["aggregates"]], [["foreign keys", "negation"]], [CONSTRUCTS]])(
  "with %j, the scores of answers, false queries and violations are those of the definition",
  (constructs) => {
    for (const seed of seeds(8)) {
      const { input, ground, worlds, label } = ruleInstance(seed, constructs);
      const score = seed % 2 === 0 ? "shapley" : "banzhaf";
      const players = worlds.items.filter(({ tuple }) => !tuple.candidate);
      const all = 2 ** players.length - 1;
      for (const options of [{}, { query: ground }, { violations: true }]) {
        const shortcuts = seed % 3 === 0 ? { mergeRows: false, unfoldedRules: -100 } : {};
        const { results, checked } = scored(input, { score, check: seed % 8 === 0, ...options }, shortcuts);
        const floats = scored(input, { score, ...options }, { fractionsUpTo: 0, doubles: seed % 4 < 2 }).results;
        expect(checked, label).not.toBe(false);
        if (Object.keys(options).length === 0)
          expect(results.flatMap(({ query, holds }) => (holds ? query : [])).sort(), label).toEqual(
            worlds.answers(0, "q").sort(),
          );
        results.forEach(({ query, holds, causes }, at) => {
          const won = worlds.masks.slice(0, all + 1).map((kept) => worlds.after(all - kept).has(query));
          const expected = new Map(
            byDefinition(won, score).flatMap((value, v) => (value[0] === 0 ? [] : [[players[v].id, value] as const])),
          );
          expect(holds, label + query).toBe(won[all]);
          expect(new Map(causes.map(({ id, fraction }) => [id, fraction])), label + query).toEqual(
            new Map(Array.from(expected, ([id, value]) => [id, lowestTerms(value)])),
          );
          expect(
            floats[at].causes.map(({ id }) => id),
            label + query,
          ).toEqual(causes.map(({ id }) => id));
          floats[at].causes.forEach((cause, place) =>
            expect(cause.score, label + query).toBeCloseTo(causes[place].score, 10),
          );
        });
      }
    }
  },
);

test.each([
  "q :- e(X, Y), not n(Y).",
  "q :- e(X, Y), n(X), not n(Y).",
  "q :- n(X), not e(X, _). q :- e(X, X).",
  "q :- n(X), #count{Y : e(X, Y)} >= 2.",
  "q :- n(X), #count{Y : e(X, Y)} = 0.",
  "q :- n(X), #count{Y : e(X, Y)} < 1.",
  "q :- n(X), #sum{Y : e(X, Y)} != X.",
  "q :- #max{X : n(X)} = #min{Y : e(_, Y)}.",
  "p(X) :- n(X). p(Y) :- p(X), e(X, Y). q :- e(X, _), not p(X).",
])("%s has the scores that every coalition gives by clingo", (rules) => {
  for (const seed of seeds(1)) {
    const random = new Random(seed + rules.length);
    const rows = (count: number, arity: number) =>
      numbers(count).map(() => numbers(arity).map(() => 1 + random.below(4)));
    const input = { text: `${rules} ?- q.`, tables: { n: rows(3, 1), e: rows(6, 2) } };
    expect(scored(input, { score: random.below(2) ? "shapley" : "banzhaf", check: true }).checked).toBe(true);
  }
});

test("a true goal lists its greatest score first, and a false one its least", () => {
  const text = "order(1, ann). order(2, bob). customer(ann). q(C) :- order(_, C), not customer(C).";
  expect(fractionsOf(scored(`${text} any :- q(_). ?- any.`, {}))).toEqual([
    ["order(2,bob)", "5/6"],
    ["order(1,ann)", "1/3"],
    ["customer(ann)", "-1/6"],
  ]);
  expect(fractionsOf(scored(`${text} ?- q(ann).`, {}))).toEqual([
    ["customer(ann)", "-1/2"],
    ["order(1,ann)", "1/2"],
  ]);
});

test("an open query lists no false answer", () => {
  expect(scored("r(a). s(a). q(X) :- r(X), not s(X), X = a. ?- q(X).", { check: true }).results).toEqual([]);
});

test("a foreign key on thousands of rows is exact, and its Shapley values sum to 1", () => {
  const tables = {
    customer: numbers(2000),
    order: numbers(5000).map(([id]) => [id, id === 1 ? 0 : 1 + (id ** 2 % 1999)]),
  };
  const { causes } = scored({ text: "#foreign order: 2 -> customer: 1.", tables }, {}).results[0];
  expect(causes[0]).toMatchObject({ id: "order#1", exact: true });
  expect(causes.at(-1)!.score).toBeLessThan(0);
  expect(causes.reduce((sum, { score }) => sum + score, 0)).toBeCloseTo(1, 9);
});

test("gains and losses that cancel score 0, among however many players", () => {
  const input = { text: "q :- N = #count{X : r(X)}, N >= 3, N <= 5. ?- q.", tables: { r: numbers(120) } };
  expect(scored(input, {}).results).toEqual([{ query: "q", holds: false, causes: [] }]);
  const choose = (k: number): number => (k === 0 ? 1 : (choose(k - 1) * (120 - k)) / k);
  const { causes } = scored(input, { score: "banzhaf" }).results[0];
  expect(causes).toHaveLength(120);
  expect((causes[0].score * 2 ** 119) / (choose(2) - choose(5))).toBeCloseTo(1, 9);
});

test("a sum that needs every one of its rows takes no diagram", () => {
  const input = { text: "total(S) :- S = #sum{X : r(X)}. ?- total(S).", tables: { r: numbers(2500) } };
  expect(new Set(scored(input, {}).results[0].causes.map(({ score }) => score))).toEqual(new Set([1 / 2500]));
});

describe.each(["shapley", "banzhaf"] as const)("estimates of %s values", (score) => {
  test.each([
    ["a sum", "q :- #sum{Y, X : e(X, Y)} > 30, #count{X : e(X, _)} < 6."],
    ["negated recursion", "p(X) :- e(1, X). p(Y) :- p(X), e(X, Y). q :- p(2), not p(3)."],
  ])("for %s cover the truth as often as they claim, and are narrow", (_, rules) => {
    const covered: boolean[] = [];
    const widths: number[] = [];
    for (const seed of seeds(8)) {
      const random = new Random(seed);
      const input = {
        text: `${rules} ?- q.`,
        tables: { e: numbers(16).map(() => [1 + random.below(6), 1 + random.below(6)]) },
      };
      const truth = new Map(scored(input, { score }).results[0].causes.map((cause) => [cause.id, cause.score]));
      const result = scored(
        input,
        { score, approximate: true, seed: seed + 1 },
        { compilingWork: 0, samplingWork: rules.includes("not") ? 1e6 : 3e5 },
      );
      expect(result.complete).toBe(false);
      for (const cause of result.results[0].causes) {
        const value = truth.get(cause.id) ?? 0;
        expect(cause.scoreAtLeast! <= cause.score && cause.score <= cause.scoreAtMost!).toBe(true);
        covered.push(cause.scoreAtLeast! <= value && value <= cause.scoreAtMost!);
        widths.push(cause.scoreAtMost! - cause.scoreAtLeast!);
      }
    }
    expect(covered.length).toBeGreaterThan(20);
    expect(covered.filter(Boolean).length / covered.length).toBeGreaterThanOrEqual(0.95);
    expect(widths.sort((a, b) => a - b)[widths.length >> 1]).toBeLessThan(0.25);
  });
});

test("a diagram that grows too large leads to estimates only where they are allowed", () => {
  const input = { text: "q :- #sum{X : r(X)} > 900. ?- q.", tables: { r: numbers(60) } };
  const small = { bddWork: 100, samplingWork: 100_000 };
  expect(errorsOf(() => scored(input, {}, small))[0].hint).toContain("--approximate");
  expect(scored(input, { approximate: true }, small).results[0].causes[0].exact).toBe(false);
});

test("what plays no part is said, and what cannot work is refused", () => {
  const text = "r(a). s(b). #candidate s(a). #weight r(a) = 2. q :- r(X), not s(X). ?- q.";
  expect(
    warningsOf(text, "causes", { score: "shapley" })
      .map(({ message }) => message)
      .join(),
  ).toMatch(/weights have no effect.*candidates have no effect/s);
  expect(errorsOf(() => scored(text, { engine: "asp" }))[0].message).toContain("minimal witnesses");
});
