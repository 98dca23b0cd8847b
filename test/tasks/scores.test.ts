import { describe, expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import type { Diagnostic } from "../../src/base/diagnostics/error.js";
import { Random } from "../../src/base/random.js";
import type { ScoresOptions, ScoresResult } from "../../src/base/types.js";
import { byDefinition, lowestTerms, randomEdges } from "../support/games.js";
import { instance } from "../support/instances.js";
import { errorsOf, seeds } from "../support/run.js";
import { scored } from "../support/scores.js";

const fractionsIn = ({ results }: ScoresResult) =>
  Object.fromEntries(
    results
      .filter(({ holds }) => holds)
      .map(({ query, causes }) => [query, Object.fromEntries(causes.map(({ id, fraction }) => [id, fraction]))]),
  );

const TIES = "r(a,x). r(b,x). r(c,y). s(x). s(y). s(z). q :- r(_,Y), s(Y). ?- q.";

/** The edges of a random graph are its witnesses. */
function tangle(n: number, m: number) {
  const edges = randomEdges(new Random(1), n, m, 2).filter(({ length }) => length > 1);
  const tables = { v: Array.from({ length: n }, (_, v) => [v]), e: edges };
  return { text: "#exogenous e. q :- v(X), e(X,Y), v(Y). ?- q.", tables };
}

test.each([
  ["queries", {}],
  ["recursive queries", { recursive: true }],
  ["violations", { constraints: true }],
  ["recursive violations", { constraints: true, recursive: true }],
])("the scores for %s are those of the definition", (_, shape: { constraints?: boolean; recursive?: boolean }) => {
  for (const seed of seeds(12)) {
    const { input, worlds, label } = instance(seed, shape);
    const score = seed % 2 === 0 ? "shapley" : "banzhaf";
    const expected = worlds.answers(0, shape.constraints ? "violations" : "q").map((goal) => {
      const won = worlds.masks.map((kept) => worlds.after(worlds.masks.length - 1 - kept).has(goal));
      const all = byDefinition(won, score).map((value, at) => [worlds.items[at].id, lowestTerms(value)]);
      return [goal, Object.fromEntries(all.filter(([, fraction]) => fraction !== "0"))];
    });
    const options = { score, violations: shape.constraints } as const;
    const runs = [
      scored(input, options),
      scored(input, options, { mergeRows: false, groupDependencies: false, unfoldedRules: 0 }),
    ];
    if (seed % 6 === 0)
      runs.push(scored(input, { ...options, engine: "asp" }), scored(input, { ...options, check: true }));
    for (const result of runs) {
      expect(fractionsIn(result), label).toEqual(Object.fromEntries(expected));
      expect(result.checked, label).not.toBe(false);
    }
  }
});

test("causes are ranked by score, then in input order, and --top and --tuple select among them", () => {
  const ids = (options: Partial<ScoresOptions>) => scored(TIES, options).results[0].causes.map(({ id }) => id);
  expect(ids({})).toEqual(["s(x)", "r(c,y)", "s(y)", "r(a,x)", "r(b,x)"]);
  expect(ids({ top: 2 })).toEqual(["s(x)", "r(c,y)"]);
  expect(ids({ tuple: "s(z)" })).toEqual([]);
  expect(scored(TIES, { tuple: "s(y)" }).results[0].causes).toEqual([
    { id: "s(y)", score: 0.2, exact: true, fraction: "1/5" },
  ]);
});

test("nested dependencies form no pairs, and tiny values keep their order", () => {
  // 3,000 values of one key would make 4.5 million pairs. The first value has two rows, which break the second rule.
  const rows = Array.from({ length: 3001 }, (_, row) => ["k", Math.max(1, row), row]);
  const input = {
    text: "#relation t(a, b, c). #fd t: a -> b. #fd t: a, b -> c.",
    tables: { t: [...rows, ["k", 2, 2]] },
  };
  const context = new Context({ maxWitnesses: 10, shortcuts: { scoredPairs: 0 } });
  const { causes } = scored(input, { score: "banzhaf" }, {}, context).results[0];
  // A row decides with any one other row, or with the two equal ones. Those decide with any of the other 3,000.
  const text = (coalitions: number) => {
    const log = Math.log10(coalitions) - 3001 * Math.log10(2);
    return `${Number((10 ** (log - Math.floor(log))).toPrecision(8))}e${Math.floor(log)}`;
  };
  expect(causes[0]).toEqual({ id: "t#1", score: Number.MIN_VALUE, exact: true, scoreText: text(3002) });
  expect(causes.slice(-2).map(({ id, scoreText }) => [id, scoreText])).toEqual([
    ["t#3", text(3000)],
    ["t#3002", text(3000)],
  ]);
});

test("recursion is scored without listing its 2^40 paths", () => {
  const e = Array.from({ length: 40 }, (_, at) =>
    ["a", "b"].flatMap((via) => [
      [`n${at}`, via + at],
      [via + at, `n${at + 1}`],
    ]),
  ).flat();
  const text = "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), e(Y,Z). ?- p(n0,n40).";
  const { causes } = scored({ text, tables: { e } }, {}).results[0];
  expect(causes.map(({ score }) => score)).toEqual(new Array(160).fill(1 / 160));
});

describe("estimates", () => {
  const little = { compilingWork: 0, samplingWork: 500_000 };

  test("are marked, depend on the seed alone, and give way to exact values that are cheap", () => {
    const run = (seed: number) => scored(TIES, { approximate: true, seed }, little);
    const [top] = run(1).results[0].causes;
    expect(top).toMatchObject({ id: "s(x)", exact: false, confidence: 0.95 });
    expect(top.scoreAtLeast! < 11 / 30 && 11 / 30 < top.scoreAtMost!).toBe(true);
    expect(top.fraction).toBeUndefined();
    expect(run(1)).toEqual(run(1));
    expect(run(2)).not.toEqual(run(1));
    expect(scored(TIES, { approximate: true })).toEqual(scored(TIES, {}));
  });

  test.each(["shapley", "banzhaf"] as const)("of %s values are what a stopped run gives", (score) => {
    const interrupt = new Int32Array(1);
    const onProgress = (status: () => string) => void (status().startsWith("compile") && (interrupt[0] = 1));
    const result = scored(
      tangle(100, 500),
      { score },
      {},
      new Context({ interrupt, onProgress, shortcuts: { samplingWork: 1e7 } }),
    );
    expect(result).toMatchObject({ complete: false, stopped: "interrupt" });
    expect(
      result.results[0].causes.filter((cause) => !cause.exact && cause.score > 0 && cause.scoreAtMost! >= cause.score),
    ).toHaveLength(100);
  });
});

test("--check says so where the input is too large for it", () => {
  const warnings: Diagnostic[] = [];
  const context = new Context({ onWarning: (warning) => warnings.push(warning) });
  expect(scored(tangle(30, 50), { check: true }, {}, context)).toMatchObject({ complete: true, checked: false });
  expect(warnings.map(({ message }) => message)).toEqual(["the scores for q are not checked"]);
  expect(scored(TIES, { check: true }).checked).toBe(true);
});

test.each([
  [{ semantics: "null" }, "whole tuples"],
  [{ semantics: "cardinality" }, "coalitions of every size"],
  [{ semantics: "pareto" }, "priorities"],
  [{ mostResponsible: true }, "selects by responsibility"],
  [{ above: "1/2" }, "selects by responsibility"],
  [{ contingency: true }, "all coalitions"],
  [{ responsibility: false }, "no measure"],
  [{ by: "tuple" }, "whole tuples"],
  [{ tuple: "s(x)[1]" }, "is a cell"],
  [{ underConstraints: true }, "all coalitions"],
  [{ score: undefined, seed: 2 }, "estimates of scores"],
  [{ score: "shapely" }, "unknown score"],
])("%j is refused with the reason", (options, reason) => {
  expect(errorsOf(() => scored(TIES, options as ScoresOptions))[0].message).toContain(reason);
});
