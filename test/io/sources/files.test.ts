import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { contents, duckdb, printedSql, sqlite } from "../../support/databases.js";
import { ask, errorsOf, folderWith, longTest, normal, sizes, whydl } from "../../support/run.js";

function database(script: string, name = "firm.sqlite") {
  const path = join(folderWith(), name);
  return { path, db: sqlite(path, script), files: [path] };
}

const messageOf = (input: Parameters<typeof ask>[1]) => errorsOf(() => ask("causes", input))[0].message;

describe("SQLite", () => {
  it("keeps each cell's type, and names rows by their keys", () => {
    const { files } = database(
      `CREATE TABLE a (id INTEGER PRIMARY KEY, t TEXT, x);
       INSERT INTO a VALUES (17, '007', 9223372036854775807), (2, '', '12'), (3, NULL, 0.1), (4, ' é' || char(0) || 'z', x'00ff'),
         (5, CAST(x'e9' AS TEXT), 1e21);
       CREATE TABLE "b c" (p, q TEXT, PRIMARY KEY (q, p));
       INSERT INTO "b c" VALUES (1, 'x'), ('1', 'x'), (2, 'y,z'), (NULL, 'x');
       CREATE TABLE d (v); INSERT INTO d VALUES (1), (2), (1); DELETE FROM d WHERE v = 2`,
    );
    expect(contents({ files })).toEqual({
      "a#2": ["2", "''", "'12'"],
      "a#3": ["3", null, "0.1"],
      "a#4": ["4", "' é\0z'", "'\\x00ff'"],
      "a#5": ["5", "'\\xe9'", "1000000000000000000000"],
      "a#17": ["17", "'007'", "9223372036854775807"],
      "b_c#x,1": ["1", "'x'"],
      'b_c#x,"1"': ["'1'", "'x'"],
      'b_c#"y,z",2': ["2", "'y,z'"],
      "b_c#rowid=4": [null, "'x'"],
      "d#1": ["1"],
      "d#3": ["1"],
    });
    const text = 'q :- b_c(2, _), a{t: "007"}. ?- q.';
    expect(sizes({ files, text }, { tuple: 'b_c#"y,z",2' })).toEqual({ 'b_c#"y,z",2': 1 });
  });

  it("sees committed rows in the write-ahead log, reads only what is used, and writes nothing", () => {
    const { path, db, files } = database(
      `PRAGMA journal_mode = WAL; CREATE TABLE Staff (id INTEGER PRIMARY KEY, zip, city);
       CREATE VIEW broken AS SELECT abs(-9223372036854775807 - 1);
       INSERT INTO Staff VALUES (5, 1, 'a'), (9, 1, 'b'); BEGIN; INSERT INTO Staff VALUES (10, 1, 'c')`,
      "firm ?#%.db",
    );
    const bytes = () => [path, `${path}-wal`].map((file) => readFileSync(file));
    const before = bytes();
    expect(sizes({ files, fds: ["staff: zip -> city"] })).toEqual({ "staff#5": 1, "staff#9": 1 });
    expect(sizes(`#input s from "${path}" with table = "Staff". #fd s: zip -> city.`)).toEqual({ "s#5": 1, "s#9": 1 });
    expect(bytes()).toEqual(before);
    db.close();
  });

  longTest("makes a locked, damaged or missing file an error", () => {
    const { path, db, files } = database(
      `CREATE TABLE t (a, b); WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9000)
       INSERT INTO t SELECT i, 'some text' FROM n`,
    );
    const fds = ["a -> b"];
    const folder = folderWith({
      "bad.db": readFileSync(path).fill(7, 150_000, 160_000),
      "text.sqlite": "a,b\n",
      "facts.db": "r(a). ?- r(a).",
    });
    expect(messageOf({ files: [join(folder, "bad.db")], fds })).toMatch(/bad.db: database disk image is malformed/);
    expect(messageOf({ files: [join(folder, "text.sqlite")], fds })).toMatch(/is no SQLite or DuckDB database/);
    expect(messageOf({ files: [join(folder, "none.db")], fds })).toMatch(/no such file/);
    expect(existsSync(join(folder, "none.db"))).toBe(false);
    expect(sizes({ files: [join(folder, "facts.db")] })).toEqual({ "r(a)": 1 });
    db.exec("BEGIN EXCLUSIVE");
    expect(messageOf({ files, fds })).toMatch(/firm.sqlite: database is locked/);
  });

  longTest("stops a view that never ends", () => {
    const { path } = database(
      "CREATE VIEW v AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i, i j FROM n WHERE i < 0",
    );
    expect(whydl(["causes", path, "--fd", "i -> j", "--timeout", "1"]).status).toBe(3);
  });

  const SHOP = `
    CREATE TABLE customer (id INTEGER PRIMARY KEY, code TEXT COLLATE NOCASE UNIQUE, boss REFERENCES customer,
      name TEXT NOT NULL DEFAULT 'CHECK (x)', -- CHECK (nothing
      age INT CHECK (age >= 0 AND name NOT LIKE '%)'));
    CREATE TABLE "or""der" (id INTEGER PRIMARY KEY, customer TEXT REFERENCES customer (id), code REFERENCES CUSTOMER (code));
    CREATE TABLE line (o INT, n TEXT, PRIMARY KEY (o, n), FOREIGN KEY (o) REFERENCES "or""der" ON DELETE RESTRICT) WITHOUT ROWID;
    PRAGMA ignore_check_constraints = ON;
    INSERT INTO customer VALUES (1, 'ab', NULL, 'Ann', 30), (2, 'cd', 3, 'Bo', -1), (3, 'ef', 2, 'Cy', NULL);
    INSERT INTO "or""der" VALUES (10, '1', 'AB'), (11, '7', NULL), (12, NULL, 'CD'), (13, NULL, NULL);
    INSERT INTO line VALUES (10, 'a'), (11, 'it''s;' || char(27) || '--'), (99, 'a');
    PRAGMA ignore_check_constraints = OFF`;

  it("finds under --declared what SQLite's own checks find, and prints a transaction that repairs it", () => {
    const { path, db, files } = database(SHOP);
    const { sets } = ask("repairs", { files, declared: true }, { check: true });
    expect(normal(sets)).toEqual(
      normal([["customer#2", "customer#3", "or_der#11", "or_der#12", 'line#11,"it\'s;\\u001b--"', "line#99,a"]]),
    );
    expect(whydl(["validate", path, "--declared"]).stdout).toMatch(/^violated +1 .*"customer_name_age_check"/m);
    const sql = 'SELECT c.name FROM CUSTOMER c JOIN "or""der" o ON o.id = c.id + 9 WHERE c.age / 20 = 1';
    expect(sizes({ files, sql })).toEqual({ "customer#1": 1, "or_der#10": 1 });
    const script = printedSql(["repairs", path, "--declared"]);
    expect(script).not.toContain("\x1b");
    db.exec(`PRAGMA foreign_keys = ON; ${script}`);
    expect(db.prepare("PRAGMA foreign_key_check").all()).toEqual([]);
    expect(db.prepare("PRAGMA integrity_check").raw().all()).toEqual([["ok"]]);
    expect(Object.keys(contents({ files }))).toEqual(["customer#1", "line#10,a", "or_der#10", "or_der#13"]);
  });

  longTest("inserts no candidate that the schema forbids, and parents before children", () => {
    const { path, db, files } = database(
      `CREATE TABLE g (id INTEGER PRIMARY KEY, name TEXT NOT NULL CHECK (name <> 'bad'), twice AS (id * 2));
       CREATE TABLE m (who TEXT, g REFERENCES g); INSERT INTO m VALUES ('ann', 4)`,
    );
    const text = `#exogenous m/2. #candidate g(4, null, 8). #candidate g(4, bad, 8). #candidate g(4, "it's", 8).`;
    expect(ask("repairs", { files, text, declared: true }, { check: true }).sets).toEqual([[`+g(4,"it's",8)`]]);
    const rules = join(folderWith({ "rules.dl": text }), "rules.dl");
    db.exec(`PRAGMA foreign_keys = ON; ${printedSql(["repairs", path, rules, "--declared"])}`);
    expect(contents({ files })["g#4"]).toEqual(["4", "'it's'", "8"]);
  });

  longTest("prints a fix as updates, and refuses what no transaction can do", () => {
    const rows = Array.from({ length: 12 }, (_, at) => `('007', ${at === 3 ? "'O''Hare '" : "'O''Hare'"})`);
    const { path, db, files } = database(`CREATE TABLE t (zip TEXT, "the city" TEXT); INSERT INTO t VALUES ${rows}`);
    const folder = folderWith({ "facts.dl": "r(1). :- r(1), t(_, _).", "t.csv": "a,b\n1,1\n1,2\n" });
    const refusal = (...args: string[]) => whydl(["repairs", ...args], folder).stderr;
    expect(refusal(path, "facts.dl", "--format", "sql")).toMatch(/r\(1\) must change, but is not in a database/);
    expect(refusal("t.csv", "--fd", "a -> b", "--format", "sql")).toMatch(/needs the tables of a database/);
    expect(refusal(path, "--fd", "1 -> 2", "--write", "out")).toMatch(/cannot make a changed copy/);
    db.exec(printedSql(["fix", path, "--fd", "1 -> 2"]));
    expect(Object.values(contents({ files }))).toEqual(rows.map(() => ["'007'", "'O'Hare'"]));
  });
});

describe("DuckDB and Parquet", () => {
  longTest("keep types, and name rows by key or by place", async () => {
    const folder = folderWith();
    const [path, parquet] = [join(folder, "firm.duckdb"), join(folder, "p[1].parquet")];
    await duckdb(
      path,
      `CREATE TABLE t (id BIGINT PRIMARY KEY, d DECIMAL(38, 20), r DECIMAL(2, 2), f FLOAT, s VARCHAR CHECK (s <> 'x'), b BOOLEAN, z TIMESTAMPTZ, l INT[]);
       INSERT INTO t VALUES (9007199254740993, 0.10000000000000000001, -0.5, 0.1, '', true, '2026-01-31 10:00:00.25+02', [1, 2]),
         (1, NULL, NULL, 'nan', '12', NULL, NULL, NULL);
       COPY (SELECT *, 7 AS file_row_number FROM t) TO '${parquet}'`,
    );
    const first = [
      "9007199254740993",
      "0.10000000000000000001",
      "-0.5",
      "0.1",
      "''",
      "'true'",
      "'2026-01-31 08:00:00.25+00:00'",
      "'[1, 2]'",
    ];
    const second = ["1", null, null, "'NaN'", "'12'", null, null, null];
    expect(contents({ files: [path, parquet], declared: true })).toEqual({
      "t#9007199254740993": first,
      "t#1": second,
      "p_1_#1": [...first, "7"],
      "p_1_#2": [...second, "7"],
    });
    await duckdb(path, printedSql(["repairs", path, "--query", 't{s: ""}']));
    expect(await duckdb(path, "SELECT id FROM t")).toEqual([["1"]]);
    writeFileSync(parquet, readFileSync(parquet).subarray(0, 200));
    expect(messageOf({ files: [parquet], keys: ["id"] })).toMatch(/cannot read .*p\[1\].parquet/);
  });
});

longTest("names the package that an install without the optional ones lacks", () => {
  const { path } = database("CREATE TABLE t (a, b)");
  const folder = folderWith({ "t.csv": "a,b\n1,2\n" });
  cpSync("dist", join(folder, "dist"), { recursive: true });
  for (const name of ["package.json", "asp"]) symlinkSync(resolve(name), join(folder, name));
  const run = (file: string) =>
    spawnSync(process.execPath, ["dist/cli.js", "causes", file, "--key", "a"], {
      cwd: folder,
      encoding: "utf8",
      env: {},
    });
  expect(run("t.csv").status).toBe(0);
  expect(run(path)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/package\s+libsql,\s+which\s+is\s+not\s+installed/),
  });
});
