import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { hasPostgres, Postgres } from "../../../bench/postgres.js";
import { causes } from "../../../src/entry/library/index.js";
import { contents, printedSql } from "../../support/databases.js";
import { expectSameResults, FETCHED, PUSHED, randomTables } from "../../support/pushdown.js";
import { ask, CLI, folderWith, longTest, normal, seeds, sizes, warningsOf, whydl } from "../../support/run.js";
import { SCHEMA, sqlInstance } from "../../support/sql-instances.js";

describe.skipIf(!hasPostgres && !process.env.CI)("PostgreSQL", () => {
  let server: Postgres;
  let db: string;
  beforeAll(() => void (db = (server = new Postgres()).address()));
  afterAll(() => server.stop());
  beforeEach(() => {
    for (const name of Object.keys(process.env)) if (name.startsWith("PG")) vi.stubEnv(name, undefined);
    server.run("SET client_min_messages = error; DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    return () => void vi.unstubAllEnvs();
  });

  longTest("keeps types, whatever the session's settings are", () => {
    server.run(
      `CREATE DOMAIN amount AS numeric;
       CREATE TABLE t (k text, n int8, d amount, f float4, c char(4), b bool, z timestamptz, day date, j jsonb, m money, PRIMARY KEY (n, k));
       INSERT INTO t VALUES ('007', 9007199254740993, 0.100000000000000000010, 0.1, 'ab', true, '2026-01-31 10:00+02', '2026-01-31', '[1]', 2.5),
         ('', 1, 'NaN', 1e-7, NULL, NULL, NULL, 'infinity', NULL, NULL);
       CREATE TABLE twice (a int); INSERT INTO twice VALUES (1), (1)`,
    );
    vi.stubEnv("PGOPTIONS", "-c datestyle=German -c timezone=Asia/Tokyo -c extra_float_digits=-3");
    const rows = contents({ db });
    const [, , copy] = Object.keys(rows);
    expect(rows).toEqual({
      't#1,""': ["''", "1", "'NaN'", "0.0000001", null, null, null, "'infinity'", null, null],
      "t#9007199254740993,007": [
        "'007'",
        "9007199254740993",
        "0.10000000000000000001",
        "0.1",
        "'ab'",
        "'true'",
        "'2026-01-31 08:00:00+00:00'",
        "'2026-01-31'",
        "'[1]'",
        "2.5",
      ],
      [copy]: ["1"],
      [`${copy}-2`]: ["1"],
    });
    expect(warningsOf({ db, text: ':- t{j: J}, J < "[".' })[0].message).toMatch(/jsonb.* as text/);
  });

  longTest("takes the PG variables, and shows a password nowhere", async () => {
    server.run(
      `CREATE TABLE t (id int PRIMARY KEY, a int, b int); INSERT INTO t VALUES (4, 1, 1), (7, 1, 2);
       CREATE USER guarded PASSWORD 's3@cret'; GRANT USAGE ON SCHEMA public TO guarded; GRANT SELECT ON t TO guarded`,
    );
    const [right, wrong] = ["s3@cret", "s3%40cre"].map((password) => server.address(`guarded:${password}`));
    const rules = `#input t from "${right}". #fd t: a -> b.`;
    const folder = folderWith({ "fd.dl": "#fd t: a -> b.", "own.dl": rules, "slip.dl": `${rules} slip(` });
    const runs = [
      ["causes", "fd.dl", "--db", wrong],
      ["causes", "slip.dl"],
      ["causes", "fd.dl", `--bd=${right}`],
      ["report", "own.dl", "--stats"],
      ["batch", "fd.dl", "--db", right],
    ].map((args) => whydl(args, folder));
    expect(runs.map(({ status }) => status)).toEqual([2, 2, 2, 0, 0]);
    expect(runs[0].stderr).toMatch(/password\s+authentication\s+failed/);
    expect(JSON.parse(runs[4].stdout)).toMatchObject({
      status: "ok",
      options: { db: expect.stringContaining("guarded") },
    });
    const everything =
      runs.map(({ stdout, stderr }) => stdout + stderr).join() + readFileSync(join(folder, "report.html"));
    expect(everything).not.toMatch(/s3@|s3%40|cret@/);

    // The thread is warm before the variables are set.
    await causes("r(a). ?- r(a).");
    const variables = {
      PGHOST: server.folder,
      PGPORT: server.port,
      PGDATABASE: "postgres",
      PGUSER: "guarded",
      PGPASSWORD: "s3@cret",
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    const { results } = await causes({ db: "postgresql://", text: "#fd t: a -> b." });
    expect(results[0].causes.map(({ id }) => id)).toEqual(["t#4", "t#7"]);
  });

  describe("while a query runs", () => {
    const SLEEPERS = "FROM pg_stat_activity WHERE application_name = 'whydl' AND wait_event = 'PgSleep'";
    const sleepers = (count: number) =>
      vi.waitFor(() => expect(server.run(`SELECT pid ${SLEEPERS}`)).toHaveLength(count), {
        timeout: 60_000,
        interval: 100,
      });
    const start = async (text: string, ...flags: string[]) => {
      const rules = join(folderWith({ "rules.dl": text }), "rules.dl");
      const child = spawn(process.execPath, [CLI, "causes", rules, "--db", db, ...flags]);
      onTestFinished(() => void child.kill());
      let output = "";
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
      const ended = once(child, "close").then(([status]) => ({ status, output }));
      await sleepers(1);
      return { child, ended };
    };
    beforeEach(() => void server.run("CREATE VIEW slow AS SELECT 1 AS a FROM pg_sleep(200)"));

    longTest.each(["SIGINT", "SIGKILL"] as const)("cancels it on %s", async (signal) => {
      const { child, ended } = await start(":- slow(1).");
      child.kill(signal);
      expect((await ended).status).toBe(signal === "SIGINT" ? 3 : null);
      await sleepers(0);
    });

    longTest("cancels it when time is up", async () => {
      expect(whydl(["causes", "--db", db, "--query", "slow(1)", "--timeout", "2"]).status).toBe(3);
      expect(server.run(`SELECT pid ${SLEEPERS}`)).toEqual([]);
    });

    longTest("makes a lost connection an error", async () => {
      const { ended } = await start(":- slow(1).");
      server.run(`SELECT pg_terminate_backend(pid) ${SLEEPERS}`);
      expect(await ended).toEqual({ status: 2, output: expect.stringMatching(/connection\s+was\s+lost/) });
    });

    longTest("keeps to its snapshot, and cannot write", async () => {
      server.run(
        `CREATE TABLE t (a int); CREATE SEQUENCE go; CREATE VIEW writes AS SELECT nextval('go');
         CREATE FUNCTION waits() RETURNS int LANGUAGE plpgsql AS
           'BEGIN WHILE NOT (SELECT is_called FROM go) LOOP PERFORM pg_sleep(0.3); END LOOP; RETURN 1; END';
         CREATE VIEW gate AS SELECT * FROM waits()`,
      );
      expect(whydl(["causes", "--db", db, "--query", "writes(1)"]).stderr).toMatch(/read-only/);
      const { ended } = await start(":- gate(A), t(A).", "--format", "json");
      server.run("INSERT INTO t VALUES (1); SELECT nextval('go')");
      const { status, output } = await ended;
      expect([status, JSON.parse(output).results.flatMap(({ causes }: { causes: unknown[] }) => causes)]).toEqual([
        0,
        [],
      ]);
    });
  });

  longTest("repairs what the schema declares, in an order that it allows", () => {
    const adds = [
      `"a b" ADD CHECK (name ~ '^[a-z]')`,
      `"a b" ADD FOREIGN KEY (best) REFERENCES other.child`,
      `other.child ADD FOREIGN KEY (parent) REFERENCES "a b"`,
      `bare ADD FOREIGN KEY (child) REFERENCES other.child`,
    ];
    server.run(
      `CREATE SCHEMA other; CREATE TABLE "a b" (id text PRIMARY KEY, name text, best int);
       CREATE TABLE other.child (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, parent text); CREATE TABLE bare (child int, j json);
       INSERT INTO "a b" VALUES (E'x''\\\\;\\n', 'Bad', 1), ('y', 'ok', NULL); INSERT INTO other.child (parent) VALUES (E'x''\\\\;\\n'), ('y');
       INSERT INTO bare VALUES (1, '{}'), (1, '{}'), (2, NULL), (8, NULL), (9, NULL);
       ${adds.map((add) => `ALTER TABLE ${add} NOT VALID;`).join("")}`,
    );
    expect(whydl(["causes", "--db", db, "--declared"]).stdout).toContain("a b_name_check");
    expectSameResults({ db, declared: true });
    const text = `#input child from "${db}" with table = "other.child". #candidate child(9, y). #weight bare{child: 9} = 5.`;
    const rules = join(folderWith({ "rules.dl": text }), "rules.dl");
    server.run(`SET standard_conforming_strings = off; ${printedSql(["repairs", rules, "--db", db, "--declared"])}`);
    server.run(adds.map((add) => `ALTER TABLE ${add};`).join(""));
    expect(
      server.run(`SELECT id FROM "a b"; SELECT id FROM other.child ORDER BY 1; SELECT child FROM bare ORDER BY 1`),
    ).toEqual(["y", "2", "9", "2", "9"]);
    expect(ask("repairs", { db, declared: true }).sets).toEqual([[]]);
  });

  describe("pushdown", () => {
    const RULES = [...PUSHED, ...FETCHED];

    it.each(seeds(RULES.length, 2))("gives what all rows give, with seed %i", (seed) => {
      server.run(
        `CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false); ${randomTables(seed, "blind")}`,
      );
      const text = RULES[seed % RULES.length];
      const { choices } = expectSameResults({ db, text });
      expect(choices.join()).toMatch(PUSHED.includes(text) ? /pushed down/ : /fetched whole/);
    });

    it.each(seeds(6, 1))("gives what all rows give for a query in SQL, with seed %i", (seed) => {
      const { tables, sql } = sqlInstance(seed).input;
      const scripts = Object.entries(SCHEMA).map(
        ([name, columns]) => `CREATE TABLE ${name} (${columns.map((column) => column.join(" "))});
          INSERT INTO ${name} SELECT * FROM json_populate_recordset(NULL::${name}, '${JSON.stringify(tables[name])}');`,
      );
      server.run(scripts.join(""));
      expectSameResults({ db, sql });
    });

    longTest("fetches only the violations and what their cascade needs", () => {
      server.run(
        `CREATE TABLE parent AS SELECT i AS id, i / 2 AS zip, CASE i WHEN 11 THEN 'x' ELSE 'Oslo' END AS city FROM generate_series(1, 12000) i;
         CREATE TABLE child AS SELECT i AS id, i + 1 AS parent FROM generate_series(1, 12000) i;
         ALTER TABLE parent ADD PRIMARY KEY (id); ALTER TABLE child ADD PRIMARY KEY (id); ANALYZE`,
      );
      const args = ["--db", db, "--fd", "parent: zip -> city", "--foreign", "child: parent -> parent: id"];
      const { stdout, stderr } = whydl(["repairs", ...args, "--format", "json", "--stats"]);
      expect(normal(JSON.parse(stdout).sets)).toEqual([
        "child#10 child#12000 parent#11",
        "child#12000 child#9 parent#10",
      ]);
      expect(stderr).toMatch(/pushed down, rows of child 3\n[^]*pushed down, rows of parent 2\n/);
      expect(whydl(["causes", "--db", db, "--query", "parent(1, 9, _)"]).stdout).toContain("whydl why reads all");
      expect(sizes({ db, fds: ["parent: zip -> city"] }, { tuple: "parent#500" })).toEqual({});
      expect(
        warningsOf({ db, text: ':- parent{city: "oslo"}. :- parent{city: "Oslo", id: 0}.' }).map(
          ({ message }) => message,
        ),
      ).toEqual(['"oslo" matches nothing, but would in another letter case']);
    });

    longTest("works on a table that is sharded over two servers", () => {
      const shards = [new Postgres(), new Postgres()];
      onTestFinished(() => shards.forEach((shard) => shard.stop()));
      server.run("CREATE EXTENSION postgres_fdw; CREATE TABLE t (id int, zip int, city text) PARTITION BY RANGE (id)");
      shards.forEach((shard, at) => {
        shard.run(
          `CREATE TABLE part AS SELECT ${at * 6000} + i AS id, i AS zip, (${at} = 1 AND i % 2000 = 7)::text AS city FROM generate_series(0, 5999) i`,
        );
        server.run(
          `CREATE SERVER s${at} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '${shard.folder}', port '${shard.port}', dbname 'postgres');
           CREATE USER MAPPING FOR tester SERVER s${at} OPTIONS (user 'tester');
           CREATE FOREIGN TABLE t${at} PARTITION OF t FOR VALUES FROM (${at * 6000}) TO (${at * 6000 + 6000}) SERVER s${at} OPTIONS (table_name 'part')`,
        );
      });
      expect(expectSameResults({ db, fds: ["t: zip -> city"] }).saved).toBe(12000 - 6);
      server.run(printedSql(["repairs", "--db", db, "--fd", "t: zip -> city"]));
      expect(server.run("SELECT count(*), count(DISTINCT (zip, city)) FROM t")).toEqual(["11997|6000"]);
    });
  });
});
