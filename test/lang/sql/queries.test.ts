import { join } from "node:path";
import Sqlite from "libsql";
import { expect, test } from "vitest";
import { matchesLike } from "../../../src/model/like.js";
import { Context } from "../../../src/base/context.js";
import { Random } from "../../../src/base/random.js";
import { run } from "../../../src/entry/commands.js";
import { ask, errorsOf, folderWith, seeds, sizes, warningsOf, whydl } from "../../support/run.js";

const text = `
  #relation staff(id, name, boss, pay, active).  #relation site(id, city).
  staff(1, "Ada", null, 90, "TRUE").  staff(2, "Bo", 1, 45, "false").  staff(3, "Cy", 2, 45, null).
  site(1, oslo).  site(4, rome).`;

const answers = (sql: string, more = {}, check = false) =>
  ask("query", { text, sql, ...more }, { check })
    .answers.map((answer) => answer.slice("answer(".length, -1))
    .join(" ");

/** What the random queries seldom reach, or leave out since SQLite lacks it or reads it in another way. */
test.each([
  ["SELECT id FROM site WHERE id NOT IN (SELECT boss FROM staff)", ""],
  ["SELECT id FROM staff WHERE boss NOT IN (SELECT id FROM site)", "3"],
  ["SELECT id FROM staff s WHERE boss NOT IN (SELECT id FROM site WHERE id > 4 * s.id)", "1 2 3"],
  ["SELECT id FROM staff WHERE pay >= ALL (SELECT pay FROM staff)", "1"],
  ["SELECT id FROM staff WHERE id > ALL (SELECT boss FROM staff)", ""],
  ["SELECT id FROM staff WHERE NOT id <= ALL (SELECT boss FROM staff)", "2 3"],
  ["SELECT id FROM staff WHERE pay < ANY (SELECT pay FROM staff)", "2 3"],
  ["SELECT id FROM staff WHERE (pay, id) > (45, 2)", "1 3"],
  ["SELECT id FROM staff WHERE name ILIKE 'a%' OR name LIKE 'b%'", "1"],
  ["SELECT id FROM staff WHERE id BETWEEN SYMMETRIC 3 AND 2", "2 3"],
  ["SELECT id, active IS NOT TRUE, pay > 50 FROM staff WHERE active OR NOT active", "1,false,true 2,true,false"],
  ["SELECT SUM(pay < 50) FROM staff", "2"],
  ["SELECT * FROM (SELECT id FROM staff) s NATURAL FULL JOIN site", "1,oslo 2,null 3,null 4,rome"],
  ["SELECT id, site.id FROM site RIGHT JOIN staff USING (ID) WHERE id < 3", "1,1 2,null"],
  ["SELECT s.id, n FROM staff s, LATERAL (SELECT COUNT(*) FROM staff WHERE boss = s.id) c(n)", "1,1 2,1 3,0"],
  [
    "SELECT s.id, city FROM staff s LEFT JOIN LATERAL (SELECT * FROM site WHERE id > s.pay / 30.0) x ON s.id > 2",
    "1,null 2,null 3,rome",
  ],
  ["SELECT pay / 45.0 AS share, COUNT(*) AS n FROM staff GROUP BY share HAVING n > 1", "1,2"],
  ["SELECT id FROM staff WHERE pay * 2 > (SELECT 1 + 2 * AVG(pay) / 4 + AVG(id) * 30 FROM staff)", "1"],
  ["SELECT COUNT(*) FROM (VALUES (1), (1), (NULL)) v", "3"],
  ["SELECT COUNT(*) FROM (SELECT 1) a FULL JOIN (SELECT 2) b ON false", "2"],
  ["SELECT 7 / 2, -7 / 2, 7 / 2.0, 1 / 3.0, -7 % 2, 1 / 0, 1e3, .50, 007", "3,-3,3.5,1/3,-1,null,1000,0.5,7"],
  ["SELECT round(-2.5), round(1234.567, 2), round(1250, -2), 2.5::int, 7::numeric / 2", "-3,1234.57,1300,3,3.5"],
  ["SELECT trim('  a '), trim(LEADING 'x' FROM 'xxax'), substring('héllo' FROM 0 FOR 3), length('😀')", 'a,ax,"hé",1'],
  ["SELECT id FROM staff WHERE id = '2' OR id IN (SELECT '3') OR id = substr('a1', 2)", "1 2 3"],
  ["SELECT id, CASE WHEN name > id THEN 1 WHEN name <= id THEN 2 ELSE 3 END FROM staff WHERE id = 1", "1,3"],
  ["WITH staff AS (SELECT id FROM staff WHERE id > 2) TABLE staff ORDER BY 1 LIMIT ALL", "3"],
  [
    "SELECT id FROM staff s WHERE EXISTS (WITH b AS (SELECT * FROM staff WHERE id > s.id) SELECT 1 FROM b LIMIT 1)",
    "1 2",
  ],
  [
    "WITH RECURSIVE c(id, path) AS (SELECT id, name FROM staff WHERE boss IS NULL UNION ALL SELECT s.id, path || '/' || name FROM c JOIN staff s ON boss = c.id) SELECT MAX(path) FROM c",
    '"Ada/Bo/Cy"',
  ],
])("%s", (sql, expected) => expect(answers(sql, {}, true)).toBe(expected));

/** The caret stands before the place that the error must name. */
test.each([
  ["SELECT 'é😀', id FROM ^FROM", "syntax error"],
  ["SELECT 'é😀', ^nmae FROM staff", "there is no column nmae"],
  ["SELECT 1 FROM ^stuff", "there is no table stuff"],
  ["SELECT ^id FROM staff, site", "2 columns are named id"],
  ["SELECT ^staff.id FROM staff s", "FROM has no table staff"],
  ["SELECT ^name, COUNT(*) FROM staff GROUP BY pay", "name is neither in GROUP BY"],
  ["SELECT 1 FROM staff WHERE ^COUNT(*) > 1", "cannot stand here"],
  ["SELECT id FROM staff UNION ^SELECT id, city FROM site", "2 columns, but the first has 1"],
  ["SELECT ^(SELECT id FROM site) FROM staff", "has several, such as"],
  ["SELECT id FROM staff ^LIMIT 1", "LIMIT 1 without ORDER BY"],
  ["SELECT id FROM staff ^OFFSET 1", "OFFSET"],
  ["SELECT id FROM staff ^FETCH FIRST ROW ONLY", "FETCH"],
  ["SELECT ^COUNT(*), pay FROM staff GROUP BY 1", "GROUP BY names this aggregate"],
  ["SELECT substr(name, ^-2) FROM staff", "negative position"],
  ["SELECT ^DISTINCT ON (pay) id FROM staff", "DISTINCT ON"],
  ["SELECT ^rank() OVER (ORDER BY pay) FROM staff", "window function rank"],
  ["SELECT pay FROM staff GROUP BY ^ROLLUP (pay)", "ROLLUP"],
  ["SELECT id FROM staff ^EXCEPT ALL SELECT id FROM site", "EXCEPT ALL"],
  ["SELECT ^CURRENT_TIME", "CURRENT_TIME"],
  ["SELECT 1 FROM staff WHERE name ^~ 'A'", "operator ~"],
  ["SELECT 1 FROM ^generate_series(1, 2)", "function in FROM"],
  ["SELECT INTERVAL ^'1' DAY", "interval in an answer"],
  ["SELECT 1; ^SELECT 2", "second statement"],
  ["^DELETE FROM staff", "no query"],
  ["WITH RECURSIVE ^c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 3) SELECT COUNT(*) FROM c", "UNION ALL"],
  [
    "WITH RECURSIVE c(n) AS (SELECT 1 UNION ^SELECT id FROM staff WHERE id NOT IN (SELECT n FROM c)) TABLE c",
    "recursion through",
  ],
])("%s is refused", (marked, message) => {
  const [error] = errorsOf(() => answers(marked.replace("^", "")));
  expect(error).toMatchObject({ message: expect.stringContaining(message), line: 1, column: marked.indexOf("^") + 1 });
});

test("a scalar subquery may have several values for rows that are not asked about", () => {
  expect(answers("SELECT (SELECT o.id FROM staff o WHERE o.pay = s.pay) FROM staff s WHERE s.id = 1")).toBe("1");
});

test("a recursion that never ends, and a query too deep to read, meet a limit", () => {
  const sql = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) TABLE c";
  expect(errorsOf(() => ask("query", { sql }, { maxWitnesses: 100 }))[0].message).toContain("past 100");
  expect(errorsOf(() => answers(`SELECT 1${" + 1".repeat(600)}`))[0].message).toContain("nested too deeply");
});

test("alternatives and nested expressions do not multiply", () => {
  const alternatives = Array.from({ length: 40 }, (_, at) => `(id <> ${at + 2} OR pay < ${at})`);
  expect(answers(`SELECT id FROM staff WHERE ${alternatives.join(" AND ")}`)).toBe("1");
  expect(answers(`SELECT ${"COALESCE(".repeat(30)}boss${", 2)".repeat(30)} FROM staff`)).toBe("1 2");
  expect(answers(`SELECT id FROM ${"(SELECT id + id AS id FROM ".repeat(30)}site${") t".repeat(30)}`)).toBe(
    `${2 ** 30} ${2 ** 32}`,
  );
});

test("cells and constants are read as under < in the language", () => {
  const csv = "day;price;zip\n31.01.2026;1.200,50 €;007\n02.02.2026;99,00 €;7\n";
  const files = [join(folderWith({ "sale.csv": csv }), "sale.csv")];
  expect(answers("SELECT day FROM sale WHERE day > '2026-02-01'", { files })).toBe('"2026-02-02"');
  expect(answers("SELECT MAX(day), SUM(price) FROM sale", { files })).toBe('"2026-02-02",1299.5');
  expect(answers("SELECT CASE WHEN price > '100 €' THEN 1 ELSE 0 END, zip FROM sale", { files })).toBe('0,7 1,"007"');
  expect(answers("SELECT zip FROM sale WHERE zip = 7", { files, tableOptions: { text: ["zip"] } })).toBe('"7"');
  expect(
    answers("SELECT 1 WHERE EXISTS (SELECT 1 FROM site WHERE substr('2026-02-x' || city, 1, 7) >= '2026-02')"),
  ).toBe("1");
});

test("on a SQLite file, names, division, LIKE and casts are as SQLite has them", () => {
  const file = join(folderWith(), "shop.sqlite");
  const sqlite = new Sqlite(file);
  sqlite.exec(`CREATE TABLE "Order Line" (id INTEGER PRIMARY KEY, n INT, price REAL, note TEXT);
    INSERT INTO "Order Line" VALUES (7, 3, 3, 'Ab'), (8, 5, 2.75, 'É\\_'), (9, NULL, NULL, '007')`);
  const sql = `SELECT id, n / 2, price / 2, CAST(price AS INTEGER), (note LIKE 'a%') + (note LIKE 'é%'),
    0 + (note LIKE '_\\_'), 0 + (note LIKE '%!_' ESCAPE '!'), 0 + (note = '007') FROM "order line"`;
  const expected = (sqlite.prepare(sql).raw().all() as unknown[][]).map((row) => `answer(${row.map(String)})`);
  const { results } = ask("causes", { files: [file], sql });
  expect(results.map(({ query }) => query)).toEqual(expected);
  expect(results[0].causes).toMatchObject([{ id: "Order_Line#7" }]);
});

test("warnings point into the SQL", () => {
  const warned = (sql: string) =>
    warningsOf({ text, sql }, "query").map(({ column, message }) => `${column} ${message}`);
  expect(warned("SELECT pay / 2 FROM staff")).toEqual([expect.stringMatching(/^12 this division drops the remainder/)]);
  expect(
    warned("SELECT pay / 2.0, pay::int / 2, SUM(id), MIN(name) FROM staff WHERE name LIKE 'A%' GROUP BY pay"),
  ).toEqual([]);
  expect(warned("SELECT 1 FROM staff WHERE boss = NULL")).toEqual([
    expect.stringMatching(/^32 a comparison with NULL/),
  ]);
  expect(warned("SELECT 1 FROM staff WHERE name = 'ada'")).toEqual([
    expect.stringMatching(/^34 .* another letter case/),
  ]);
});

test("an outer join whose nulls WHERE rules out is monotone", () => {
  const sql = "SELECT 1 FROM staff LEFT JOIN site USING (id) WHERE city <> 'rome' AND boss IS NULL";
  expect(ask("conflicts", { text, sql }).sets).toEqual([['staff(1,"Ada",null,90,"TRUE")', "site(1,oslo)"]]);
  expect(errorsOf(() => ask("causes", { text, sql }, { semantics: "null" }))[0].message).toContain(
    "a null can satisfy",
  );
});

test("a refusal needs no rule that can match", () => {
  const sql = "WITH w(n) AS (SELECT NULL FROM site WHERE id NOT IN (SELECT id FROM staff)) SELECT 1 FROM w WHERE n > 0";
  expect(errorsOf(() => ask("conflicts", { text, sql }))[0].message).toContain("no conflict hypergraph");
});

test("a self-join on which nulls are equal is no dependency", () => {
  const tables = {
    t: [
      { k: null, v: 1 },
      { k: null, v: 2 },
    ],
  };
  const sql = "SELECT 1 FROM t a JOIN t b ON a.k IS NOT DISTINCT FROM b.k AND a.v <> b.v";
  expect(ask("conflicts", { tables, sql }).sets).toEqual([["t#1", "t#2"]]);
});

test("another query may ask about one answer, also a missing one", () => {
  const sql = "SELECT city FROM site WHERE id NOT IN (SELECT id FROM staff)";
  expect(sizes({ text, sql }, { query: "answer(rome)" })).toEqual({ "site(4,rome)": 1 });
  expect(sizes({ text, sql }, { query: "answer{city: oslo}" })).toEqual({ 'staff(1,"Ada",null,90,"TRUE")': 1 });
});

test("an answer can be asked about as it is printed", () => {
  const sql = "SELECT boss, substr(name || id, 4), id / 3.0 FROM staff WHERE id = 1";
  const [query] = ask("query", { text, sql }).answers;
  expect(query).toBe('answer(null,"1",1/3)');
  expect(sizes({ text, sql }, { query })).toEqual({ 'staff(1,"Ada",null,90,"TRUE")': 1 });
});

test("consistent answers count rows in each repair", () => {
  const input = { text: `${text} #key staff: pay.`, sql: "SELECT COUNT(*), SUM(pay) FROM staff" };
  expect(ask("answers", input, { check: true }).answers).toEqual(["answer(2,135)"]);
});

test("the query comes from a file, from the flag in its place, and in a batch", () => {
  const folder = folderWith({
    "q.txt": "-- no extension tells\nselect id from site",
    "q.sql": "-- the cities\nSELECT city\nFROM site;\n",
    "a.dl": text,
    "b.dl": "?- site(X, Y).",
  });
  const files = (...names: string[]) => names.map((name) => join(folder, name));
  expect(ask("query", { files: files("a.dl", "q.sql") }).answers).toEqual(["answer(oslo)", "answer(rome)"]);
  expect(ask("query", { files: files("a.dl", "q.txt") }).answers).toEqual(["answer(1)", "answer(4)"]);
  expect(ask("query", { files: files("a.dl", "b.dl", "q.sql"), sql: "SELECT 1" }).answers).toEqual(["answer(1)"]);
  expect(errorsOf(() => ask("query", { files: files("a.dl", "b.dl", "q.sql") }))[0].message).toContain(
    "already a query",
  );
  const { stdout } = whydl(["batch", "a.dl", "--task", "query", "--sql", "SELECT MAX(id) FROM site"], folder);
  expect(JSON.parse(stdout).result.answers).toEqual(["answer(4)"]);
});

test("LIKE agrees with a regular expression", () => {
  const random = new Random(1);
  const word = (parts: string[]) => Array.from({ length: random.below(6) }, () => parts[random.below(parts.length)]);
  const meanings: Record<string, string> = { "%": ".*", _: ".", "\\%": "%", ".": "\\.", a: "a", "😀": "😀" };
  for (const seed of seeds(500)) {
    const [value, pattern] = [word(["a", "a", "😀", "%", "\n"]).join(""), word(Object.keys(meanings))];
    const expected = new RegExp(`^${pattern.map((part) => meanings[part]).join("")}$`, "su").test(value);
    expect(matchesLike(value, pattern.join(""), "like"), `${seed} ${value} ${pattern}`).toBe(expected);
  }
});

test("a join on worked-out values does not try every pair", () => {
  const tables = { t: Array.from({ length: 2000 }, (_, n) => ({ n, name: `N${n}` })) };
  const context = new Context({});
  for (const on of ["a.n + 1 = b.n * 2 - b.n", "lower(trim(a.name)) = 'n' || b.n + 1"]) {
    const input = { tables, sql: `SELECT COUNT(*) FROM t a JOIN t b ON ${on}` };
    expect(
      context.within(4e6, () => run("query", input, {}, context)),
      on,
    ).toMatchObject({ answers: ["answer(1999)"] });
  }
});
