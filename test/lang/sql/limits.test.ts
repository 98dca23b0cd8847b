import { join } from "node:path";
import { expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { run } from "../../../src/entry/commands.js";
import { ask, errorsOf, folderWith, longTest, sizes, warningsOf } from "../../support/run.js";

const rows = (list: string) => list.split(" ").map((row) => ({ shop: row[0], cents: Number(row.slice(1)) }));
const tables = { sale: rows("a50 a40 b70 b10 c30 d30") };
const TOP = "SELECT shop FROM sale GROUP BY shop ORDER BY sum(cents) DESC";
const answers = (sql: string, input: object = { tables }) =>
  ask("query", { ...input, sql }, { check: true }).answers.join(" ");

test("a tie at the cut is kept whole, with a warning", () => {
  const warned = (sql: string) => warningsOf({ tables, sql }, "query").map(({ message }) => message);
  expect(answers(`${TOP} LIMIT 3`)).toBe("answer(a) answer(b) answer(c) answer(d)");
  expect(warned(`${TOP} LIMIT 3`)).toEqual(["LIMIT 3 falls among 2 rows that tie at 30, and they share one place"]);
  expect([`${TOP} LIMIT 2`, `${TOP}, shop LIMIT 3`, `${TOP} FETCH FIRST 3 ROWS WITH TIES`].flatMap(warned)).toEqual([]);
  expect(answers(`${TOP} OFFSET 3`)).toBe("");
  expect(warned(`${TOP} OFFSET 3`)).toHaveLength(1);
});

test("without ORDER BY, only a limit that cuts nothing is taken", () => {
  expect(answers("SELECT DISTINCT shop FROM sale WHERE cents > 45 LIMIT 2")).toBe("answer(a) answer(b)");
  expect(errorsOf(() => answers("SELECT shop FROM sale LIMIT 5"))[0].message).toContain("which of 6 rows");
});

test("one can ask why a group is at the top, and why it is not", () => {
  const input = { tables, sql: `${TOP} LIMIT 1` };
  expect(sizes(input, { check: true })).toEqual({ "sale#1": 1, "sale#2": 1 });
  expect(sizes(input, { query: "answer(c)", check: true })).toEqual({ "sale#1": 3, "sale#2": 3, "sale#3": 3 });
});

test("a column outside GROUP BY must have one value only in the groups that are kept", () => {
  const sql = "SELECT cents FROM sale GROUP BY shop ORDER BY count(*), shop LIMIT";
  expect(answers(`${sql} 2`)).toBe("answer(30)");
  expect(errorsOf(() => answers(`${sql} 3`))[0].message).toMatch(/^cents is neither in GROUP BY .* 50/);
});

test("places take sorting, not all pairs, and the greatest of several sums does not list their values", () => {
  const many = { t: Array.from({ length: 2000 }, (_, n) => ({ n, k: n % 1000, few: n % 3, v: (n * n) % 9973 })) };
  const context = new Context({});
  const within = (task: string, sql: string) =>
    context.within(3e7, () => run(task, { tables: many, sql }, {}, context));
  expect(within("query", "SELECT k FROM t GROUP BY k ORDER BY sum(n) DESC LIMIT 1")).toMatchObject({
    answers: ["answer(999)"],
  });
  const greatest =
    "WITH s AS (SELECT few, sum(v) AS total FROM t WHERE n < 90 GROUP BY few) SELECT few FROM s WHERE total = (SELECT max(total) FROM s)";
  const { results } = ask("causes", { tables: many, sql: greatest }, { maxWitnesses: 2000, tuple: "t#90" });
  expect(results).toMatchObject([{ query: "answer(2)", causes: [{ id: "t#90", size: 1 }] }]);
});

longTest("many rows that give one answer share the count of those before them", () => {
  const t = Array.from({ length: 2000 }, (_, at) => ({ shop: at < 1997 ? "a" : "b", v: at }));
  const input = { tables: { t }, sql: "SELECT shop FROM t ORDER BY v DESC LIMIT 1 OFFSET 2" };
  const options = { query: "answer(a)", maxWitnesses: 2e5, mostResponsible: true };
  expect(sizes(input, options)).toEqual({ "t#1998": 1, "t#1999": 1, "t#2000": 1 });
});

test("a file's dates and amounts are read before they are sorted or calculated with", () => {
  const csv = "day;due;price\n31.01.2026;13.03.2026;1.200,50 €\n02.02.2026;01.03.2026;99,00 €\n";
  const input = { files: [join(folderWith({ "bill.csv": csv }), "bill.csv")] };
  expect(answers("SELECT day FROM bill ORDER BY price LIMIT 1", input)).toBe('answer("02.02.2026")');
  expect(
    answers("SELECT extract(month FROM day), due - day FROM bill WHERE day + interval '1' month < due", input),
  ).toBe("answer(1,41)");
  expect(
    answers("SELECT strftime('%m', day), day + 1 FROM bill WHERE day >= date '2026-01-01' + interval '1' month", input),
  ).toBe('answer("02","2026-02-03")');
});
