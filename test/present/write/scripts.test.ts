import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, it } from "vitest";
import { PSQL } from "../../../bench/postgres.js";
import { Random } from "../../../src/base/random.js";
import { duckdb, printedSql, sqlite } from "../../support/databases.js";
import { judged, pick } from "../../support/declared.js";
import { describePostgres, privateServer } from "../../support/postgres.js";
import { folderWith, longTest, seeds, whydl } from "../../support/run.js";

/** A column's type, and two values that its equality or a careless literal could take for one. */
type Twins = [type: string, value: string, other: string];

const TEXT = "'it''s; $changes$ $whydl$ :x \\ é\n.quit\n-- \r'";

const TWINS: Record<"PostgreSQL" | "SQLite" | "DuckDB", Twins[]> = {
  PostgreSQL: [
    ["text", TEXT, "''"],
    ["citext", "'Köln'", "'KÖLN'"],
    ["text COLLATE blind", "'a'", "'A'"],
    ["float4", "0.1", "0.10000001"],
    ["interval", "'1 day'", "'24 hours'"],
    ["tstzrange", "'[2026-01-01 10:00Z,)'", "'[2026-01-01 11:00Z,)'"],
    ["json", `'{"a":1}'`, `'{"a": 1}'`],
    ["inet", "'10.0.0.1'", "'10.0.0.1/8'"],
    ["bytea", "'\\x00'", "'\\x'"],
    ["money", "2.5", "2.51"],
    ["pair", "'(,)'", "NULL"],
    ["date", "'2026-01-02'", "'2026-02-01'"],
    ["float8[]", "'{0.30000000000000004}'", "'{0.3}'"],
    ["char(3)", "'a'", "'A'"],
  ],
  SQLite: [
    ["TEXT", TEXT, "''"],
    ["TEXT COLLATE NOCASE", "'a'", "'A'"],
    ["REAL", "0.1 + 0.2", "0.3"],
    ["REAL", "1152921504606846976.0", "1e300 / 7"],
    ["", "9e999", "1e-300 / 7"],
    ["", "CAST(x'e9' AS TEXT)", "x'00'"],
    ["", "'1'", "1"],
  ],
  DuckDB: [
    ["VARCHAR", TEXT, "''"],
    ["VARCHAR COLLATE NOCASE", "'a'", "'A'"],
    ["FLOAT", "0.1", "0.10000001"],
    ["TIMESTAMPTZ[]", "['2026-01-01 10:00:00+00']", "[]"],
    ["INTERVAL", "'1 day'", "'25 hours'"],
    ["DECIMAL(38, 20)", "0.10000000000000000001", "0.1"],
    ["BLOB", "'\\x00'", "''"],
    ["HUGEINT", "170141183460469231731687303715884105727", "1"],
  ],
};

/**
 * In each of the tables t0, t1 and so on, the row with a negative `n` must go, and a row must come into `wanted`. Each of
 * `disturbances` makes the script out of date.
 */
function instance(seed: number, dialect: keyof typeof TWINS) {
  const random = new Random(seed);
  const all = TWINS[dialect];
  const tables = [0, 1, 2, 3].map((at) => {
    const [type, ...values] = all[(4 * seed + at) % all.length];
    const [value, other] = random.below(3) === 0 ? values.reverse() : values;
    const [name, key] = [`t${at}`, pick(random, ["", "PRIMARY KEY"])];
    return {
      setUp: `CREATE TABLE ${name} (id int ${key}, n int, "the ""v""" ${type}); INSERT INTO ${name} VALUES (1, 1, ${value}), (2, -1, ${value}), (3, 1, ${other});`,
      rule: `:- ${name}{n: N}, N < 0.`,
      repair: `DELETE FROM ${name} WHERE n < 0;`,
      disturbances: [
        `UPDATE ${name} SET "the ""v""" = ${other} WHERE id = 2`,
        pick(random, [
          `UPDATE ${name} SET n = 5 WHERE id = 2`,
          `DELETE FROM ${name} WHERE id = 2`,
          `ALTER TABLE ${name} RENAME n TO m`,
        ]),
      ],
    };
  });
  const joined = (part: "setUp" | "rule" | "repair") => tables.map((table) => table[part]).join("\n");
  return {
    setUp: `${joined("setUp")} CREATE TABLE wanted (id int PRIMARY KEY);`,
    rules: join(folderWith({ "rules.dl": `${joined("rule")} #candidate wanted(7). :- not wanted(7).` }), "rules.dl"),
    repair: `${joined("repair")} INSERT INTO wanted VALUES (7);`,
    dump: ["t0", "t1", "t2", "t3", "wanted"].map((name) => `SELECT * FROM ${name} ORDER BY id;`),
    disturbances: [...tables.flatMap(({ disturbances }) => disturbances), "INSERT INTO wanted VALUES (7)"],
  };
}

describePostgres("a script for PostgreSQL", () => {
  const own = privateServer();
  const run = (script: string, database?: string) => own.server.run(script, database);
  /** psql goes on after an error, in a session that writes values in other ways. */
  const apply = (script: string, flags: string[] = [], address = own.db) =>
    own.server.psql(script, address, flags, {
      PGOPTIONS:
        "-c timezone=Asia/Tokyo -c datestyle=German -c intervalstyle=iso_8601 -c extra_float_digits=-3 -c bytea_output=escape -c standard_conforming_strings=off",
    }).stderr;

  it.each(seeds(4, 1))("does what it says, or nothing, with seed %i", (seed) => {
    const { setUp, rules, repair, dump, disturbances } = instance(seed, "PostgreSQL");
    const reset = `DROP TABLE IF EXISTS t0, t1, t2, t3, wanted; ${setUp}`;
    run(`CREATE TYPE pair AS (a int, b int); ${setUp}`);
    const script = printedSql(["repairs", rules, "--db", own.db]);
    const repaired = run(`BEGIN; ${repair} ${dump.join("")} ROLLBACK`);
    expect([apply(script), run(dump.join(""))]).toEqual(["", repaired]);
    for (const [at, disturbance] of disturbances.entries()) {
      const before = run(`${reset} ${disturbance}; ${dump.join("")}`);
      expect(apply(script, at % 2 ? ["-v", "ON_ERROR_ROLLBACK=on"] : []), disturbance).toMatch(/ERROR/);
      expect(run(dump.join("")), disturbance).toEqual(before);
    }
  });

  longTest("never deletes the last of several copies, nor lets a trigger spare a row", () => {
    run(
      `CREATE TABLE "a\nb" (id int, "n\n" numeric); INSERT INTO "a\nb" VALUES (1, 1.0), (1, 1.0), (1, 1.0), (2, 1.00), (2, 1.0)`,
    );
    run(`ALTER TABLE "a\nb" ADD CHECK (id = 1 OR scale("n\n") = 2) NOT VALID`);
    own.server.psql('CREATE UNIQUE INDEX CONCURRENTLY ON "a\nb" (id)', own.db);
    const { script } = judged({ db: own.db });
    const rows = () => run('SELECT * FROM "a\nb" ORDER BY 1');
    const stale = (change: string) => own.server.psql(`BEGIN; ${change}; ${script}`, own.db).stderr;
    expect(stale("DELETE FROM \"a\nb\" WHERE ctid = '(0,1)'")).toMatch(/not as it was read/);
    const spare = "CREATE FUNCTION spare() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'";
    expect(
      stale(`${spare}; CREATE TRIGGER spare BEFORE DELETE ON "a\nb" FOR EACH ROW EXECUTE FUNCTION spare()`),
    ).toMatch(/not as it was read/);
    expect([apply(script), rows()]).toEqual(["", ["1|1.0", "2|1.00"]]);
  });

  longTest("says that it is in UTF-8", () => {
    run("CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    run(
      "CREATE TABLE city (name text PRIMARY KEY, n int); INSERT INTO city VALUES ('Köln', -1); ALTER TABLE city ADD CHECK (n > 0) NOT VALID",
      "latin",
    );
    const db = own.server.address("tester", "latin");
    expect([apply(judged({ db }).script, [], db), run("TABLE city", "latin")]).toEqual(["", []]);
  });

  longTest("warns of each cascade that no rule covers, and fails at a child that has come since", () => {
    run(
      `CREATE TABLE person (id int PRIMARY KEY, age int); INSERT INTO person VALUES (1, 30), (2, -1);
       CREATE TABLE orders (id int PRIMARY KEY, buyer int REFERENCES person, seller int REFERENCES person ON DELETE CASCADE);
       CREATE TABLE line (orders int REFERENCES orders ON DELETE SET NULL)`,
    );
    const repairs = (rules: string) =>
      whydl([
        "repairs",
        join(folderWith({ "r.dl": `:- person{age: A}, A < 0. ${rules}` }), "r.dl"),
        "--db",
        own.db,
        "--format",
        "sql",
      ]);
    const buyer = "#foreign orders: buyer -> person: id.";
    for (const rules of [buyer, `${buyer} :- orders{id: 5, seller: S}, not person{id: S}.`])
      expect(repairs(rules).stderr).toMatch(
        /by seller, and no rule covers that\s+hint: ON DELETE CASCADE .* on to line/,
      );
    const { stdout, stderr } = repairs(`${buyer} #foreign orders: seller -> person: id.`);
    run("INSERT INTO orders VALUES (10, 1, 2)");
    expect([stderr, apply(stdout), run("SELECT count(*) FROM orders")]).toEqual([
      "",
      expect.stringMatching(/ERROR/),
      ["1"],
    ]);
  });

  longTest("spares a child that is committed while the script waits for its parent", async () => {
    run(
      `CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE c (p int REFERENCES p ON DELETE CASCADE);
       INSERT INTO p VALUES (-1); ALTER TABLE p ADD CHECK (id > 0) NOT VALID`,
    );
    const { script } = judged({ db: own.db });
    const writer = spawn(PSQL, ["-XqAtw", "-d", own.db]);
    writer.stdin.end(
      `BEGIN; INSERT INTO c VALUES (-1) RETURNING p;
       DO 'BEGIN WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted) LOOP PERFORM pg_sleep(0.01); END LOOP; END';
       COMMIT;`,
    );
    await once(writer.stdout, "data");
    expect([apply(script), run("TABLE c")]).toEqual([expect.stringMatching(/ERROR/), ["-1"]]);
  });

  longTest("deletes rows that refer to each other, and cascade", () => {
    run(
      `CREATE TABLE t (id citext PRIMARY KEY, next citext REFERENCES t ON DELETE CASCADE); INSERT INTO t VALUES ('a', 'B'), ('b', 'A'), ('c', 'C'), ('d', 'd');
       ALTER TABLE t ADD CHECK (id NOT IN ('a', 'c')) NOT VALID`,
    );
    expect([apply(judged({ db: own.db }).script), run("SELECT id FROM t")]).toEqual(["", ["d"]]);
  });
});

const hasShell = spawnSync("sqlite3", ["-version"]).status === 0;
const inShell = (path: string, input: string) => spawnSync("sqlite3", [path], { input, encoding: "utf8" });

it.runIf(hasShell).each(seeds(4, 1))("a script for sqlite3 does what it says, or nothing, with seed %i", (seed) => {
  const { setUp, rules, repair, dump, disturbances } = instance(seed, "SQLite");
  const folder = folderWith();
  const [path, copy] = ["a.sqlite", "b.sqlite"].map((name) => join(folder, name));
  sqlite(path, setUp).close();
  const script = printedSql(["repairs", rules, path]);
  const after = (...steps: string[]) => {
    copyFileSync(path, copy);
    const errors = steps.map((step) => inShell(copy, `PRAGMA synchronous = OFF;\n${step}`).stderr).join("");
    return { failed: errors !== "", rows: inShell(copy, `.mode quote\n${dump.join("")}`).stdout };
  };
  expect(after(script)).toEqual(after(repair));
  for (const disturbance of [
    ...disturbances,
    "CREATE TRIGGER stop BEFORE DELETE ON t1 BEGIN SELECT RAISE(ROLLBACK, 'no'); END",
  ])
    expect(after(disturbance, script), disturbance).toEqual({ failed: true, rows: after(disturbance).rows });
});

it.runIf(hasShell)("a script for sqlite3 changes nothing if a trigger fails after its row has gone", () => {
  const path = join(folderWith(), "a.sqlite");
  sqlite(
    path,
    `PRAGMA ignore_check_constraints = ON; CREATE TABLE t (id CHECK (id > 2)); INSERT INTO t VALUES (1), (2), (3);
     CREATE TABLE held (id); CREATE TRIGGER hold AFTER DELETE ON t WHEN old.id IN held BEGIN SELECT RAISE(FAIL, 'no'); END`,
  ).close();
  const { script } = judged({ files: [path] });
  const left = (change: string) => inShell(path, `${change};\n${script}\nSELECT group_concat(id) FROM t;`).stdout;
  expect(["INSERT INTO held VALUES (1)", "UPDATE held SET id = 2", "DELETE FROM held"].map(left)).toEqual([
    "1,2,3\n",
    "1,2,3\n",
    "3\n",
  ]);
});

longTest("a script for SQLite finds every real, and deletes a cycle whether or not keys cascade", () => {
  const random = new Random(1);
  const path = join(folderWith(), "a.sqlite");
  const db = sqlite(
    path,
    `PRAGMA ignore_check_constraints = ON; CREATE TABLE r (n CHECK (n), x); BEGIN;
     CREATE TABLE t (id INTEGER PRIMARY KEY CHECK (id > 1), next REFERENCES t ON DELETE CASCADE); INSERT INTO t VALUES (1, 2), (2, 1), (3, 3)`,
  );
  const insert = db.prepare("INSERT INTO r VALUES (0, ?)");
  for (let row = 0; row < 3000; row++)
    insert.run([
      ((random.below(2e9) - 1e9) / pick(random, [1e2, 1e6, 7])) * 10 ** (row % 3 ? 0 : random.below(600) - 310),
    ]);
  db.exec("COMMIT");
  const { script } = judged({ files: [path] });
  const left = "SELECT id FROM t UNION ALL SELECT x FROM r";
  if (hasShell)
    expect(inShell(path, `${script.replace(/COMMIT;$/, "")} ${left}; ROLLBACK`)).toMatchObject({
      stdout: "3\n",
      stderr: "",
    });
  db.exec(`PRAGMA foreign_keys = ON; ${script}`);
  expect(db.prepare(left).raw().all()).toEqual([[3]]);
});

longTest.each(seeds(2))("a script for DuckDB does what it says, or nothing, with seed %i", async (seed) => {
  const { setUp, rules, repair, dump, disturbances } = instance(seed, "DuckDB");
  const path = join(folderWith(), "a.duckdb");
  await duckdb(path, setUp);
  const script = printedSql(["repairs", rules, path]);
  const connection = await (await DuckDBInstance.create(":memory:")).connect();
  const after = async (change: string, lines: string[] = []) => {
    await connection.run(
      `${["t0", "t1", "t2", "t3", "wanted"].map((name) => `DROP TABLE IF EXISTS ${name};`).join("")} ${setUp} ${change}; SET TimeZone = 'Asia/Tokyo'`,
    );
    let failed = false;
    for (const line of lines) await connection.run(line).catch(() => (failed = true));
    const rows = [];
    for (const query of dump)
      rows.push((await connection.runAndReadAll(`SET TimeZone = 'UTC'; ${query}`)).getRowsJson());
    return { failed, rows };
  };
  const lines = script.trim().split("\n");
  expect(await after("", lines)).toEqual(await after(repair));
  for (const disturbance of disturbances)
    expect(await after(disturbance, lines), disturbance).toEqual({ ...(await after(disturbance)), failed: true });
  connection.closeSync();
});
