import { describe, expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { ValidateResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { CONSTRUCTS, ruleInstance } from "../support/rule-instances.js";
import { ask, errorsOf, longTest, seeds } from "../support/run.js";

const rows = <Row>(length: number, make: (at: number) => Row) => Array.from({ length }, (_, at) => make(at));

describe.each([
  ["native", "native", {}, 10],
  ["native with no shortcut", "native", NO_SHORTCUTS, 4],
  ["auto, with clingo in place of diagrams", "auto", { bddWork: 0 }, 3],
  ["asp", "asp", {}, 2],
] as const)("%s", (_, engine, shortcuts, cases) => {
  test("verdicts and bounds match exhaustive search", () => {
    for (const constructs of [[], ["weights"], ["aggregates"], ["foreign keys", "weights"], CONSTRUCTS] as const) {
      for (const seed of seeds(cases, Math.ceil(cases / 3))) {
        const { input, worlds, label } = ruleInstance(seed + 1000 * cases + 100_000 * constructs.length, constructs);
        const smallest = Math.min(...worlds.consistent("violations").map(worlds.weightOf));
        for (const allow of smallest === Infinity ? [0, 50] : new Set([0, Math.max(0, smallest - 1), smallest])) {
          const result = ask("validate", input, { engine, allow }, shortcuts);
          const { atLeast = 0, atMost = Infinity } = result.smallest ?? {};
          expect(result.valid, `${label}allow ${allow}`).toBe(smallest <= allow);
          expect(atLeast <= smallest && smallest <= atMost, label).toBe(true);
          if (result.unrepairable) expect(smallest, label).toBe(Infinity);
          expect(
            result.constraints.some(({ violated }) => violated),
            label,
          ).toBe(smallest > 0);
        }
      }
    }
  });
});

longTest("the rows of each constraint are those that its definition gives", () => {
  for (const seed of seeds(40)) {
    const random = new Random(seed);
    const t = rows(8, () => rows(3, () => (random.below(10) ? random.below(4) : null)));
    type Row = (typeof t)[number];
    const same = (a: unknown, b: unknown) => a !== null && a === b;
    const differ = (a: unknown, b: unknown) => a !== null && b !== null && a !== b;
    const paired = (clash: (a: Row, b: Row) => boolean) => (a: Row) => t.some((b) => clash(a, b) || clash(b, a));
    const leads = (from: Row[0], to: Row[0], steps = 4): boolean =>
      same(from, to) || (steps > 0 && t.some(([a, b]) => same(a, from) && leads(b, to, steps - 1)));
    const many = (key: Row[0]) => new Set(t.filter(([a, b]) => same(a, key) && b !== null).map(([, b]) => b)).size > 1;
    const definitions: Record<string, (row: Row) => boolean> = {
      "#fd t: 1 -> 2.": paired((a, b) => same(a[0], b[0]) && differ(a[1], b[1])),
      "#key t: 1.": paired((a, b) => same(a[0], b[0]) && (differ(a[1], b[1]) || differ(a[2], b[2]))),
      "#foreign t: 1 -> t: 3.": ([key]) => key !== null && !t.some((other) => other[2] === key),
      ":- t(K, A, _), t(_, B, K), A != B.": paired((a, b) => same(a[0], b[2]) && differ(a[1], b[1])),
      ":- path(0, 3).": ([from, to]) => leads(0, from) && leads(to, 3),
      ":- t(K, _, _), #count{V : t(K, V, _)} > 1.": ([key]) => many(key),
      ":- n(K), #count{V : t(K, V, _)} > 1.": ([key, value]) => many(key) && value !== null,
    };
    const text = `path(X, Y) :- t(X, Y, _). path(X, Z) :- path(X, Y), path(Y, Z). n(0). n(1). n(2). n(3).
      ${Object.keys(definitions).join("\n")}`;
    const expected = Object.values(definitions).map((holds) => t.filter(holds).length);
    expected[6] += [0, 1, 2, 3].filter(many).length;
    for (const shortcuts of [{}, NO_SHORTCUTS]) {
      const { constraints } = ask("validate", { text, tables: { t } }, {}, shortcuts);
      expect(
        constraints.map(({ violated, rows, exact }) => [violated, rows, exact]),
        JSON.stringify(t),
      ).toEqual(expected.map((count) => [count > 0, count, true]));
    }
  }
});

test("the outvoted rows are blamed, first those that several constraints speak against", () => {
  const t = [...rows(3, () => [1, "a", 1]), [1, "b", 1], [2, "a", 1], [2, "a", 1], [2, "c", -1]];
  const blamed = (more = "") =>
    ask("validate", { text: `"fd" #fd t: 1 -> 2. "sign" :- t(_, _, N), N < 0. ${more}`, tables: { t } }).blamed;
  expect(blamed()).toEqual([
    { id: "t#7", constraints: ["fd", "sign"] },
    { id: "t#4", constraints: ["fd"] },
  ]);
  for (const trust of ["#weight t(_, b, _) = 4.", "#exogenous t(_, b, _)."])
    expect(blamed(trust).map(({ id }) => id)).toEqual(["t#7", "t#1", "t#2", "t#3"]);
});

test("a dependency with a billion violating pairs is counted and bounded by grouping", () => {
  const input = { text: "#fd t: 1 -> 2.", tables: { t: rows(50_000, (at) => [1, at]) } };
  expect(ask("validate", input, { allow: 100, maxWitnesses: 10 })).toMatchObject({
    valid: false,
    smallest: { atLeast: 49_999 },
    constraints: [{ rows: 50_000, exact: true }],
  });
});

test("where the violations are too many to count, the count says that it is a bound", () => {
  const input = { text: ":- t(A, B), t(C, D), A < C, B > D.", tables: { t: rows(10_000, (at) => [at, -at]) } };
  expect(ask("validate", input)).toMatchObject({ complete: true, valid: false, constraints: [{ exact: false }] });
});

/** So many separate random hypergraphs, each of this size. */
function hypergraphs(copies: number, vertices: number, edges: number) {
  const random = new Random(1);
  const e = rows(copies * edges, (at) => rows(3, () => (at % copies) * vertices + random.below(vertices)));
  return {
    text: "#exogenous e/3. :- e(X, Y, Z), v(X), v(Y), v(Z).",
    tables: { v: rows(copies * vertices, (at) => [at]), e },
  };
}

test.for([1, 3])("an allowance between the bounds of %i parts is decided by search", (copies) => {
  const input = hypergraphs(copies, 45, 200);
  const smallest = ask("repairs", input, { semantics: "cardinality", limit: 1 }).sets[0].length;
  for (const allow of [smallest - 1, smallest, smallest + 1])
    expect(ask("validate", input, { allow }).valid).toBe(allow >= smallest);
});

test("the search ends at a repair that is small enough, though no part's optimum is in reach", () => {
  const input = hypergraphs(2, 600, 3000);
  // The first bounds do not decide it.
  expect(ask("validate", input, { allow: 1200 }).smallest!.atMost).toBeGreaterThan(660);
  expect(ask("validate", input, { allow: 660 })).toMatchObject({ complete: true, valid: true });
});

test("wherever a run is stopped, it does not say valid", () => {
  const input = { text: "#fd t: 1 -> 2. :- t(X, _), X < 0.", tables: { t: rows(6000, (at) => [at % 5999, at]) } };
  let stopped = 0;
  for (let patience = 0, result; !result?.complete; patience++) {
    const interrupt = new Int32Array(1);
    let looks = 0;
    const context = new Context({ interrupt, onProgress: () => void (looks++ >= patience && (interrupt[0] = 1)) });
    result = run("validate", input, { allow: 1 } as object, context) as ValidateResult;
    expect(result.valid).toBe(result.complete || undefined);
    if (!result.complete && result.constraints.length > 0) stopped++;
  }
  expect(stopped).toBeGreaterThan(1);
});

test("a specification without constraints is refused, not passed", () => {
  expect(errorsOf(() => ask("validate", "r(1). ?- r(X)."))[0].message).toContain("needs constraints");
  expect(errorsOf(() => ask("validate", ":- r(1).", { allow: -1 }))[0].message).toContain("from 0 up");
});
