import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, expectTypeOf, test } from "vitest";
import { Context } from "../../src/base/context.js";
import type { causes, CausesResult, ScoresResult } from "../../src/entry/library/index.js";
import { collectReport } from "../../src/present/report/collect.js";
import { load } from "../../src/tasks/pipeline/load.js";
import { folderWith, longTest, whydl } from "../support/run.js";

const TIES = "r(a,x). r(b,x). r(c,y). s(x). s(y). q :- r(_,Y), s(Y). ?- q.";
const FIRST = { id: "s(x)", score: 11 / 30, exact: true, fraction: "11/30" };

test("the library's causes gives scores only where one is named", async () => {
  const library = (await import(join(process.cwd(), "dist/index.js"))) as { causes: typeof causes };
  const [scores, plain] = [
    await library.causes(TIES, { score: "shapley", top: 1 }),
    await library.causes(TIES, { top: 1 }),
  ];
  expectTypeOf(scores).toEqualTypeOf<ScoresResult>();
  expectTypeOf(plain).toEqualTypeOf<CausesResult>();
  expectTypeOf<ReturnType<typeof causes>>().toEqualTypeOf<Promise<CausesResult>>();
  expect(scores.results[0].causes).toEqual([FIRST]);
  expect(plain.results[0].causes[0]).toHaveProperty("responsibility");
});

test("a file's name after --value is a file, and any other word is the column", () => {
  const folder = folderWith({ "pay.csv": "name,amount\nann,90\nbob,30\n", total: "" });
  const valueBy = (sql: string, ...args: string[]) =>
    JSON.parse(whydl(["causes", "--score", "shapley", "--format", "json", "--sql", sql, ...args], folder).stdout)
      .results[0].value;
  expect(valueBy("SELECT sum(amount) FROM pay", "--value", "pay.csv")).toBe("120");
  expect(valueBy("SELECT sum(amount), max(amount) AS total FROM pay", "--value", "total", "pay.csv")).toBe("90");
});

longTest("a batch records the score among its options", () => {
  const folder = folderWith({ "ties.dl": TIES });
  expect(whydl(["batch", "ties.dl", "--score", "shapley", "--top", "1", "--out", "out.jsonl"], folder).status).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, "out.jsonl"), "utf8"))).toMatchObject({
    task: "causes",
    options: { score: "shapley" },
    result: { results: [{ causes: [FIRST] }] },
  });
});

longTest("the command line claims no check that did not happen", () => {
  const folder = folderWith({ "long.edges": Array.from({ length: 30 }, (_, v) => `${v + 1} ${v + 2}\n`).join("") });
  const { status, stderr } = whydl(["causes", "long.edges", "--score", "banzhaf", "--check"], folder);
  expect([status, stderr.includes("are not checked"), stderr.includes("agree")]).toEqual([0, true, false]);
});

test("a report has a column of scores for the violations and for each answer", () => {
  const context = new Context();
  const spec = load({ text: `${TIES} :- s(x), r(c,y).` }, undefined, context);
  const { views, items } = collectReport(spec, { score: "shapley" }, context).data;
  const columns = views.map(({ scores, causes }) => [
    scores,
    Object.fromEntries(causes.map((cause) => [items[cause.item].id, cause.scores![0].text])),
  ]);
  expect(columns).toEqual([
    [["Shapley"], { "r(c,y)": "0.5", "s(x)": "0.5" }],
    [["Shapley"], { "s(x)": "0.367", "r(c,y)": "0.2", "s(y)": "0.2", "r(a,x)": "0.117", "r(b,x)": "0.117" }],
  ]);
});
