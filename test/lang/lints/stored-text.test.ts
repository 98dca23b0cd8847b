import { join } from "node:path";
import { expect, test } from "vitest";
import type { TableOptions } from "../../../src/base/types.js";
import { duckdb, sqlite } from "../../support/databases.js";
import { outcome, outcomeOf, refusalsOf } from "../../support/reading.js";
import { ask, folderWith, longTest, warningsOf } from "../../support/run.js";

const script = (cells: string[], type = "TEXT") =>
  `CREATE TABLE t (id INTEGER PRIMARY KEY, a ${type}); INSERT INTO t VALUES ${cells.map((cell, at) => `(${at + 1}, ${cell})`)}`;

function stored(cells: string[], type?: string) {
  const path = join(folderWith(), "t.db");
  sqlite(path, script(cells, type)).close();
  return [path];
}

const read = (cells: string[], text: string, tableOptions: TableOptions = {}, type?: string) =>
  outcomeOf({}, { files: stored(cells, type), text, tableOptions });

const [AMOUNTS, ABOVE] = [["'900'", "'1000'"], ":- t{a: A}, A > 950."];
const [DATES, LATE] = [["'15/03/2027'", "'14/01/2020'"], ':- t{a: A}, A > "2026-12-31".'];
const KEY = "#key t: a.";

test("numbers that are stored as text draw a warning where their order differs", () => {
  expect(read(AMOUNTS, ABOVE)).toEqual(outcome("", /"950" does not come before "1000".*--types infer.*--text "a"/));
});

longTest.each<[string[], string, TableOptions, ReturnType<typeof outcome>]>([
  [AMOUNTS, ABOVE, { types: "infer" }, outcome("t#2")],
  [AMOUNTS, ABOVE, { decimal: "." }, outcome("t#2")],
  [["''", "'x'"], ':- t{a: A}, A > "".', {}, outcome("t#2")],
  [AMOUNTS, ABOVE, { text: ["a"] }, outcome("")],
  [["'900'", "'960'"], ABOVE, {}, outcome("t#2")],
  [["'960'", "'n/a'"], ABOVE, {}, outcome("t#1 t#2", /"n\/a" in column a is ordered as text.*--null/)],
  [AMOUNTS, ":- t{a: A}, A + 1 > 950.", {}, outcome("", /is text, so arithmetic.*--types infer/)],
  [DATES, LATE, {}, outcome("", /does not come before.*--types infer/)],
  [DATES, LATE, { dates: "dmy" }, outcome("t#1")],
  [["'01/02/2027'"], LATE, {}, outcome("", /order of its day, month and year is unclear.*--dates/)],
  [["'2027-01-01 10:00'", "'2026-01-01 09:00'"], LATE, {}, outcome("t#1")],
  [["'2026-12-31T09:00'"], ':- t{a: A}, A > "2026-12-31 10:00".', {}, outcome("t#1", /does not come before/)],
  [["'Ann'", "'Zoë'", "'7 Up'"], ':- t{a: A}, A > "B".', {}, outcome("t#2")],
  [["'Ulm'", "'Ulm '"], KEY, {}, outcome("", /"Ulm" in column a does not match "Ulm ".*spaces around it/)],
  [["'Ulm'", "'Ulm '"], KEY, { types: "infer" }, outcome("t#1 t#2")],
  [["'Köln'", "'Ko\u0308ln'"], KEY, {}, outcome("", /how its accents are encoded/)],
  [["'Bad Ems'", "'Bad\u00a0Ems'"], KEY, {}, outcome("", /U\+00A0/)],
  [["''", "''"], KEY, {}, outcome("t#1 t#2", /"" in column a is compared as a value.*--null ''/)],
  [["''", "''"], KEY, { nulls: [""] }, outcome("")],
  [["'1.1'", "'1.10'", "'007'", "'7'"], KEY, {}, outcome("")],
  [["'a'"], KEY, { footer: 1, header: true }, outcome("", /option footer has no effect on a database/)],
])("reads %j under %s with %j", (cells, text, options, expected) => {
  expect(read(cells, text, options)).toEqual(expected);
});

longTest("SQL orders text as its database does, with the same warning and remedy", () => {
  const input = { files: stored(AMOUNTS), sql: "SELECT id FROM t WHERE a > 950" };
  expect(outcomeOf({}, input)).toEqual(outcome("", /--types infer/));
  expect(outcomeOf({}, { ...input, tableOptions: { types: "infer" } })).toEqual(outcome("t#2"));
});

longTest("a number is not its digits as text, and a schema is judged by its own types", () => {
  expect(read(["12", "'12'"], KEY, {}, "")).toEqual(outcome("", /12 in column a does not match "12".*its type/));
  const files = stored(["'Ulm'", "'Ulm '", "''"], "TEXT UNIQUE");
  expect(outcomeOf({}, { files, declared: true })).toEqual(outcome(""));
  expect(refusalsOf({}, { files, declared: true, tableOptions: { types: "infer" } })).toEqual([
    expect.stringMatching(/--declared/),
  ]);
});

longTest("rows that stay in the database draw the same warnings", async () => {
  const files = [join(folderWith(), "t.duckdb")];
  for (const [cells, text, warning, tableOptions] of [
    [AMOUNTS, ABOVE, /does not come before/],
    [AMOUNTS, "p(7). :- p(A), t{a: A}.", /stored as text, so it matches no number such as 7/],
    [["'Ulm'", "'Ulm '"], KEY, /spaces around it/],
    [["'Bad Ems'", "'Bad\u00a0Ems'"], KEY, /spaces or marks/],
    [DATES, LATE, /^t#1$/, { dates: "dmy" }],
  ] as [string[], string, RegExp, TableOptions?][]) {
    await duckdb(files[0], `DROP TABLE IF EXISTS t; ${script(cells)}`);
    const told: string[] = [];
    const { results } = ask(
      "causes",
      { files, text, tableOptions },
      { onWarning: ({ message }) => told.push(message) },
      { pushdownRows: 0 },
    );
    expect([...told, ...results.flatMap(({ causes }) => causes.map(({ id }) => id))]).toEqual([
      expect.stringMatching(warning),
    ]);
  }
});

test.each(["\u202aA1\u202c", "A1\u200e", "A1\ufe0f", "A\u{e0001}1", "A1\u2066"])("%j nearly matches A1", (cell) => {
  expect(outcomeOf({ "t.csv": `id,a\nA1,x\n${cell},y\n` }, { keys: ["id"] })).toEqual(
    outcome("", /holds U\+\w+, so it does not match "A1"/),
  );
});

test("an option that applies to no table draws a warning", () => {
  const files = { "t.json": '[{"a": 1, "b": 2}]', "u.csv": "a\nx\n" };
  const keys = ["t: a"];
  expect(outcomeOf(files, { keys, tableOptions: { delimiter: ";" } })).toEqual(outcome(""));
  expect(outcomeOf(files, { keys, tableOptions: { table: "x" } })).toEqual(
    outcome("", /table has no effect on JSON or delimited text/),
  );
  expect(outcomeOf(files, { keys, text: '#input v from "t.json" with skip = 2.' })).toEqual(
    outcome("", /skip has no effect on JSON/),
  );
});

test("the warning about an order stands at the rule that orders", () => {
  const warnings = warningsOf({ files: stored(AMOUNTS), text: `#fd t: a -> id.\n${ABOVE}` });
  expect(warnings.map(({ line }) => line)).toEqual([2]);
});
