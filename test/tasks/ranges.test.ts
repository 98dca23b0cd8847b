import { expect, test } from "vitest";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import type { RangesResult, Semantics } from "../../src/base/types.js";
import type { Input } from "../../src/lang/files.js";
import type { Options } from "../../src/tasks/pipeline/options.js";
import { ask, errorsOf, LONG, seeds, warningsOf } from "../support/run.js";
import { TOTALS, totalsInstance } from "../support/totals.js";

const ranged = (input: string | Input, options: Options = {}, shortcuts: Partial<Shortcuts> = {}) =>
  ask("answers", input, { ...options, range: true } as Options, shortcuts) as unknown as RangesResult;

const CONSTRAINTS: [string, Semantics][] = [
  ["#key r: k. #key s: g.", "subset"],
  ["#fd r: k -> g. #fd r: x -> k.", "subset"],
  ["#fd r: k -> x. #fd r: g -> k. #weight r(1, _, _) = 2.", "cardinality"],
  [":- r(K, G, X), r(L, G, Y), s(G, 1), K < L, X > Y. #exogenous r(4, _, 7).", "subset"],
  ["#key s: g. #key r: k. #foreign r: g -> s: g.", "subset"],
  ["#key r: k. :- s(G, _), #count{K : r(K, G, _)} > 2.", "cardinality"],
  ["#key s: g. :- #sum{X, K : r(K, _, X)} > 8.", "subset"],
  ["#key r: k. #prefer r(K, _, X) > r(K, _, Y) :- X > Y + 2.", "pareto"],
  ["#fd r: k -> g. #fd r: g -> x. #prefer r(K, _, _) > r(L, _, _) :- K > L.", "global"],
  ["#fd r: k -> g. #fd r: g -> x. #prefer r(K, _, _) > r(L, _, _) :- K > L + 1.", "completion"],
];

test.each(TOTALS.map((total, at) => [...total, at] as const))(
  "%s has the ranges of its answers over all repairs",
  (query, keys, at) => {
    for (const seed of seeds(10, 2).map((own) => own + at)) {
      const [constraints, semantics] = CONSTRAINTS[(3 * seed + (at >> 1)) % CONSTRAINTS.length];
      const { input, values, answersWithout, label } = totalsInstance(100 * at + seed, query, constraints);
      const worlds = ask("repairs", input, { semantics, limit: Infinity }).sets.map((gone) =>
        answersWithout(gone, keys),
      );
      const expected = [...new Set(worlds.flatMap((world) => [...world.keys()]))].sort().map((answer) => {
        const rows = worlds.flatMap((world) => world.get(answer) ?? []);
        const columns = rows[0].map((_, column) =>
          rows
            .map((row) => row[column])
            .filter((value) => value !== 0)
            .sort((a, b) => values.compare(a, b)),
        );
        const [least, greatest] = [0, -1].map((end) => columns.map((column) => values.show(column.at(end) ?? 0)));
        return { answer, least, greatest, always: worlds.every((world) => world.has(answer)) };
      });
      const engine = "native";
      expect(
        ranged(
          input,
          { semantics, engine },
          {
            listedRepairs: seed % 2 ? 0 : 64,
            keyGroup: 2,
            bddWork: seed % 3 === 2 && !/#count|#sum|#foreign/.test(constraints) ? -5e6 : 2e6,
          },
        ).ranges,
        label,
      ).toEqual(expected);
      if (LONG ? seed % 3 === 0 : seed === at && at % 8 === 2)
        expect(ranged(input, { semantics, engine: "asp" }).ranges, label).toEqual(expected);
      const spelled = worlds.map((world) =>
        [...world].flatMap(([name, rows]) =>
          rows.map((row) => row.reduce((text, value) => text.replace("_", values.show(value)), name)),
        ),
      );
      const certain = new Set(spelled[0]?.filter((answer) => spelled.every((own) => own.includes(answer))));
      if (seed % 3 === 0) expect(new Set(ask("answers", input, { semantics }).answers), label).toEqual(certain);
    }
  },
  60_000,
);

const pay = Array.from({ length: 80 }, (_, at) => ({ id: at % 40, cents: (at * at * 7919) % 100_003 }));
const PAY = { tables: { pay }, text: "#key pay: id.", sql: "SELECT sum(cents) FROM pay" };
const total = (pick: (a: number, b: number) => number) =>
  String(pay.slice(0, 40).reduce((sum, { cents }, at) => sum + pick(cents, pay[at + 40].cents), 0));

test("a sum over 2^40 repairs has its range, and clingo agrees", () => {
  expect(ranged(PAY, { check: true })).toEqual({
    complete: true,
    ranges: [{ answer: "answer(_)", least: [total(Math.min)], greatest: [total(Math.max)], always: true }],
  });
});

test("a bound on the sum itself cuts its range at totals that some repair has", () => {
  const rows = Array.from({ length: 600 }, (_, at) => ({
    id: at % 300,
    cents: at < 300 ? 0 : 10 * (1000 + (at % 97)),
  }));
  const input = { ...PAY, tables: { pay: rows } };
  const cut = (having: string) => ranged({ ...input, sql: `${PAY.sql} HAVING sum(cents) BETWEEN ${having}` }).ranges;
  expect(cut("1500001 AND 1600009")).toMatchObject([{ least: ["1500010"], greatest: ["1600000"], always: false }]);
  // One row gives at most 10,960, and two at least 20,000.
  expect(cut("1 AND 19999")).toMatchObject([{ least: ["10000"], greatest: ["10960"] }]);
  expect(cut("11000 AND 19999")).toEqual([]);
});

test("amounts beyond doubles add up exactly", () => {
  const big = "n(1, 4503599627370495). n(2, 4503599627370495). n(3, 4503599627370495). n(4, 100000000000000000000.5).";
  expect(ranged(`${big} n(5, 0.25). n(5, 1). #key n: 1. ?- S = #sum{X, K : n(K, X)}.`).ranges).toMatchObject([
    { least: ["100013510798882111485.75"], greatest: ["100013510798882111486.5"] },
  ]);
});

test("a group that varies, and too many possible values, point to the flag", () => {
  expect(ask("answers", PAY).answers).toEqual([]);
  expect(warningsOf(PAY, "answers")).toMatchObject([{ message: /answer\(_\) is left out/, hint: /--range/ }]);
  expect(errorsOf(() => ask("answers", PAY, { possible: true, maxWitnesses: 1000 }))[0].hint).toMatch("--range");
});

test("a path of conflicts is compiled, and integer programs take over where that is too much", () => {
  const input = {
    tables: { v: Array.from({ length: 301 }, (_, id) => ({ id })) },
    text: ":- v(X), v(Y), Y = X + 1.",
    sql: "SELECT count(*) FROM v",
  };
  expect(ranged(input, { engine: "native" }).ranges).toMatchObject([{ least: ["101"], greatest: ["151"] }]);
  expect(ranged(input, { semantics: "cardinality" }).ranges).toMatchObject([{ least: ["151"], greatest: ["151"] }]);
  const small = { ...input, tables: { v: input.tables.v.slice(0, 31) } };
  expect(ranged(small, {}, { bddWork: -1e7 }).ranges).toMatchObject([{ least: ["11"], greatest: ["16"] }]);
});

test("text has a range, insertions count, and data with no repair has none", () => {
  const text = "n(1, ann). n(1, bob). n(2, cy). n(2, 7). #key n: 1. ?- M = #max{X : n(_, X)}.";
  expect(ranged(text).ranges).toMatchObject([{ least: ["ann"], greatest: ["cy"] }]);
  const inserting = "o(1, ann). c(bob). #candidate c(ann). #foreign o: 2 -> c: 1. ?- N = #count{X : c(X)}.";
  expect(ranged(inserting, { check: true }).ranges).toMatchObject([{ least: ["1"], greatest: ["2"] }]);
  expect(ranged(`${text} #exogenous n.`)).toMatchObject({ ranges: [], exogenousConflict: expect.any(Array) });
});

test("what has no range is refused by name", () => {
  expect(errorsOf(() => ranged("r(1). :- r(2). ?- r(X)."))[0].message).toMatch("this query has none");
  expect(errorsOf(() => ranged(PAY, { semantics: "null" }))[0].message).toMatch("null semantics");
  expect(errorsOf(() => ranged(PAY, { possible: true }))[0].hint).toBe("drop --possible");
});
