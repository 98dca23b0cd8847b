import { join } from "node:path";
import { expect, it } from "vitest";
import { Random } from "../../../src/base/random.js";
import { contents, duckdb, sqlite } from "../../support/databases.js";
import { judged, pick } from "../../support/declared.js";
import { expectSameResults } from "../../support/pushdown.js";
import { folderWith, longTest, seeds, whydl } from "../../support/run.js";

const TYPES = ["", "INT", "TEXT", "REAL", "NUMERIC", "BLOB", "TEXT COLLATE NOCASE", "COLLATE RTRIM", "VARCHAR(3)"];
const VALUES = [
  ["1", "2", "3", "NULL"],
  ["1", "1.0", "'1'", "'01'", "'1.0'", "NULL"],
  ["'a'", "'A'", "'a '", "'b'", "''", "NULL"],
  ["x'61'", "'a'", "'\\x61'", "CAST(x'e9' AS TEXT)", "x'e9'"],
  ["1152921504606846976", "1152921504606846976.0", "1152921504606847000", "9e999", "'Infinity'", "0.1 + 0.2"],
  ["'2026-01-01'", "'2026-01-01 00:00'", "'2026-01-01T00:00:00'", "'1e+05'", "100000"],
];
const CHECKS = [
  "k = lower(k)",
  "typeof(k) <> 'real'",
  "k NOT IN ('b', '1')",
  "c.k > 1",
  "k",
  "k NOT LIKE 'a%' -- so\n",
  '"k" IS NOT NULL',
];
const INDEXES = ["(k)", "(k COLLATE NOCASE DESC)", "(k, n)", "(lower(k))", "(k) WHERE n > 0 AND k <> 'b'"];

it.each(seeds(12, 2))("SQLite is the judge of a random schema, with seed %i", (seed) => {
  const random = new Random(seed);
  const values = VALUES[seed % VALUES.length];
  const [check, index, type] = [pick(random, CHECKS), pick(random, INDEXES), pick(random, TYPES)];
  const [key, target] = pick(random, [
    ["UNIQUE (k)", "p (k)"],
    ["PRIMARY KEY (k)", "p"],
    ["PRIMARY KEY (k COLLATE NOCASE)", "p"],
  ]);
  const rows = (first: number) =>
    [0, 1, 2, 3, 4].map((at) => `(${first + at}, ${pick(random, values)}, ${random.below(2)})`);
  const columns = `id ${pick(random, ["", "INTEGER PRIMARY KEY"])}, k ${type}, n`;
  const script = `PRAGMA ignore_check_constraints = ON;
    CREATE TABLE p (id, k ${pick(random, [type, ...TYPES])}, n, ${key}, CONSTRAINT kept CHECK (id <> ${1 + random.below(5)}));
    CREATE TABLE c (${columns}, CONSTRAINT checked CHECK (${check}), FOREIGN KEY (k) REFERENCES ${target} ${pick(random, ["", "ON DELETE CASCADE"])});
    INSERT OR IGNORE INTO p VALUES ${rows(1)}; INSERT INTO c VALUES ${rows(11)}; CREATE INDEX once ON c ${index};`;
  const path = join(folderWith(), "a.sqlite");
  const db = sqlite(path, `${script} PRAGMA ignore_check_constraints = OFF; ATTACH ':memory:' AS trial`);
  const ids = (query: string) => (db.prepare(query).raw().all() as number[][]).map(([id]) => id);
  /** The rows that SQLite refuses, of those that it is given. */
  const refused = (constraint: string, given: string) => {
    db.exec(
      `DROP TABLE IF EXISTS trial.c; CREATE TABLE trial.c (${columns} ${constraint}; INSERT OR IGNORE INTO trial.c SELECT * FROM main.c WHERE ${given}`,
    );
    return ids(`SELECT id FROM main.c WHERE ${given} AND id NOT IN (SELECT id FROM trial.c)`);
  };
  const children = ids("SELECT id FROM c ORDER BY id");
  const clash = (a: number, b: number) =>
    refused(`); CREATE UNIQUE INDEX trial.once ON c ${index}`, `id IN (${a}, ${b})`).length > 0;
  const verdicts = () => ({
    checked: refused(`, CHECK (${check}))`, "1"),
    kept: ids(`SELECT id FROM p WHERE ${/id <> \d/.exec(script)![0].replace("<>", "=")}`),
    c_k_fkey: ids("SELECT id FROM c WHERE rowid IN (SELECT rowid FROM pragma_foreign_key_check('c')) ORDER BY id"),
    once: children.filter((a) => children.some((b) => clash(a, b))),
  });
  const expected = Object.entries(verdicts()).filter(([, own]) => own.length > 0);
  // This build of SQLite would accept neither an index that is violated, nor a text in double quotes.
  db.exec(
    `PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(replace(sql, 'INDEX', 'UNIQUE INDEX'), '''b''', '"b"')`,
  );

  const tableOptions = pick(random, [{}, {}, { case: "ignore" as const }, { nulls: ["a", "0"] }]);
  const found = judged({ files: [path], tableOptions }, Infinity, seed % 4 === 1);
  expect([found.violations, found.warnings], script + JSON.stringify(tableOptions)).toEqual([
    Object.fromEntries(expected),
    [],
  ]);
  db.exec(`PRAGMA foreign_keys = ${random.below(2)}; ${found.script}`);
  expect(Object.values(verdicts()).flat()).toEqual([]);
});

longTest(
  "a constraint that only its application can try is unchecked, and a null primary key is SQLite's to allow",
  () => {
    const path = join(folderWith(), "a.sqlite");
    sqlite(
      path,
      `CREATE TABLE t (k TEXT PRIMARY KEY, n CONSTRAINT odd CHECK (abs(n))); INSERT INTO t VALUES (NULL, 1), (NULL, 2);
     CREATE TRIGGER guard BEFORE INSERT ON t BEGIN SELECT RAISE(ABORT, 'no'); END;
     PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, 'abs', 'is_odd')`,
    ).close();
    expect(judged({ files: [path] }).result).toMatchObject({
      valid: true,
      unchecked: [{ name: "odd", reason: expect.stringContaining("is_odd") }, { name: "guard" }],
    });
  },
);

longTest("a CHECK blames no row that only looks like one that fails", () => {
  const path = join(folderWith(), "a.sqlite");
  const db = sqlite(
    path,
    `PRAGMA ignore_check_constraints = ON; CREATE TABLE t (mail TEXT CHECK (mail = lower(mail))); INSERT INTO t VALUES ('a@x'), ('A@x');
     CREATE TABLE u (n CHECK (typeof(n) = 'integer')); INSERT INTO u VALUES (5), (5.0)`,
  );
  db.exec(judged({ files: [path], tableOptions: { case: "ignore" } }).script);
  expect(db.prepare("SELECT mail, typeof(n) FROM t, u").raw().all()).toEqual([["a@x", "integer"]]);
});

longTest("a story says what the database found", () => {
  const folder = folderWith();
  sqlite(
    join(folder, "a.sqlite"),
    `PRAGMA ignore_check_constraints = ON; CREATE TABLE p (k TEXT COLLATE NOCASE PRIMARY KEY);
     CREATE TABLE c (id INTEGER PRIMARY KEY, k REFERENCES p, n CHECK (n > 0) CHECK (n < 9));
     INSERT INTO p VALUES ('a'); INSERT INTO c VALUES (1, 'A', 1), (2, 'b', 1), (3, NULL, 9)`,
  ).close();
  const run = (...args: string[]) => whydl([...args, "a.sqlite", "--declared"], folder).stdout;
  expect(run("causes")).toMatch(/the database finds no parent for k b [^]*the check fails on n 9/);
  expect(run("causes", "--tuple", "c#2") + run("why", "--format", "json")).not.toMatch(/_verdict|p_key/);
  expect(run("validate", "--format", "junit")).toMatch(/name="c_n_check" .*\/>\s*<testcase name="c_n_check \(2\)"/);
});

longTest("DuckDB's keys go by bytes, and its decimals compare without overflow", async () => {
  const path = join(folderWith(), "a.duckdb");
  await duckdb(
    path,
    `CREATE TABLE p (k VARCHAR COLLATE NOCASE PRIMARY KEY, n INT); CREATE UNIQUE INDEX once ON p (upper(k), (n + 1));
     CREATE TABLE c (k VARCHAR REFERENCES p); INSERT INTO p VALUES ('a', 1), ('A', 2); INSERT INTO c VALUES ('A');
     CREATE SCHEMA other; CREATE TABLE other.o (n INT CHECK (n > 0));
     CREATE TABLE t (price DECIMAL(38, 20), cap BIGINT, big DECIMAL(38, 0)); INSERT INTO t VALUES (1.5, 1700000000000000000, 1e37), (1.5, 1, 1)`,
  );
  const files = [path];
  for (const tableOptions of [{}, { case: "ignore" as const }])
    expect(judged({ files, tableOptions }).result).toMatchObject({ valid: true, unchecked: [{ table: "other.o" }] });
  expect(Object.keys(contents({ files }))).toContain("p#A");
  for (const test of ["P < C", "P < 1700000000000000000", "B > 1.55", "C > 0.0000000000000000001", "P * 2 < C"])
    expectSameResults({ files, text: `:- t(P, C, B), ${test}.` });
});
