import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { PSQL } from "../../../bench/postgres.js";
import { Random } from "../../../src/base/random.js";
import { judged, pick } from "../../support/declared.js";
import { describePostgres, privateServer } from "../../support/postgres.js";
import { expectSameResults } from "../../support/pushdown.js";
import { ask, CLI, folderWith, longTest, seeds, sizes, warningsOf, whydl } from "../../support/run.js";

/** The parent's type, the child's, a CHECK on the child's, and values of which some are equal but spelled apart. */
const TYPES = [
  ["int", "bigint", "k > 1", "1", "2", "3", "4"],
  ["numeric", "numeric", "scale(k) < 2", "1", "1.0", "1.00", "2.5", "NaN"],
  ["text", "varchar(9)", "k = lower(k)", "a", "A", "a ", "", "NA"],
  ["citext", "citext", "k::text = lower(k)", "a", "A", "b", "B", "c"],
  ["text COLLATE blind", 'text COLLATE "C"', "k < 'a'", "a", "A", "b", "B", "é"],
  ["text", "text COLLATE blind", "k <> 'a'", "a", "A", "b", "B"],
  ["char(3)", "text", "length(k) = 1", "a", "a ", "A", "b  "],
  ["text", "char(3)", "k <> 'a'", "a", "a ", "A", "b"],
  ["interval", "interval", "extract(day FROM k) = 0", "1 day", "24 hours", "1 mon", "30 days", "0"],
  ["float8", "float4", "k::text <> '-0'", "0.1", "0.5", "-0", "0", "NaN", "0.10000000149011612"],
  ["timestamp", "date", "k > '2026-01-01'", "2026-01-01", "2026-01-02", "2026-01-02 10:00", "infinity"],
  [
    "timestamptz",
    "timestamptz",
    "extract(hour FROM k) < 12",
    "2026-01-01 11:30Z",
    "2026-01-01 12:30+01",
    "2026-01-01 23:30Z",
  ],
  ["jsonb", "jsonb", "k::text <> '[1.0]'", "[1]", "[1.0]", "null", '{"a": 1}'],
  ["numeric[]", "numeric[]", "k[1] IS NOT NULL", "{1}", "{1.0}", "{NULL}", "{}"],
  ["pair", "pair", "(k).b IS NULL", "(1,)", "(1.0,)", "(,)", "(1,x)"],
  ["inet", "inet", "masklen(k) = 32", "10.0.0.1", "10.0.0.1/32", "10.0.0.1/8", "::1"],
  ["mood", "mood", "k > 'sad'", "sad", "ok", "Glad"],
];

/** Rows 1 to 5 are parents, and 11 to 15 children. Those from 4 and 14 on lie in `p2` and `c2`, where there are such. */
function randomSchema(seed: number) {
  const random = new Random(seed);
  const [parentType, childType, condition, ...values] = TYPES[seed % TYPES.length];
  const value = () => (random.below(6) === 0 ? "NULL" : `'${pick(random, values)}'`);
  const small = () => pick(random, ["0", "1", "1", "NULL"]);
  const table = (name: string, type: string, first: number) => {
    const shape = pick(random, ["plain", "plain", "heir", "partitioned"]);
    const columns = `(id int ${pick(random, ["", "PRIMARY KEY"])}, k ${type}, n small)`;
    const create = {
      plain: `CREATE TABLE ${name} ${columns};`,
      heir: `CREATE TABLE ${name} ${columns}; CREATE TABLE ${name}2 (more int) INHERITS (${name});`,
      partitioned: `CREATE TABLE ${name} ${columns} PARTITION BY RANGE (id); CREATE TABLE ${name}1 PARTITION OF ${name} DEFAULT;
        CREATE TABLE ${name}2 PARTITION OF ${name} FOR VALUES FROM (${first + 3}) TO (99);`,
    }[shape];
    const rows = [0, 1, 2, 3, 4].map(
      (at) =>
        `INSERT INTO ${name}${shape === "heir" && at > 2 ? 2 : ""} VALUES (${first + at}, ${value()}, ${small()}) ON CONFLICT DO NOTHING;`,
    );
    const leaf = () => (shape === "plain" ? name : pick(random, [shape === "heir" ? name : `${name}1`, `${name}2`]));
    return { create, rows: rows.join("\n"), leaf, shape };
  };
  const [p, c] = [table("p", parentType, 1), table("c", childType, 11)];
  const [key, parent, child, checked] = [
    pick(random, ["k", "k", "k, n"]),
    p.leaf(),
    c.leaf(),
    pick(random, ["c", c.leaf()]),
  ];
  const isLocal = c.shape !== "partitioned" && random.below(2) === 0;
  const unique = pick(random, [
    "(k)",
    "(k)",
    "(k, n)",
    "(k) NULLS NOT DISTINCT",
    "(k) WHERE n > 0",
    "(coalesce(n, 0), k)",
  ]);
  const script = `ALTER DATABASE postgres SET TimeZone = '${pick(random, ["UTC", "Europe/Berlin"])}'; \\connect
    CREATE TYPE pair AS (a numeric, b text); CREATE TYPE mood AS ENUM ('sad', 'ok', 'Glad'); CREATE DOMAIN small AS int;
    ${p.create} ${c.create} CREATE UNIQUE INDEX ON ${parent} (${key}); ${p.rows} ${c.rows}
    ALTER TABLE ${checked} ADD CONSTRAINT checked CHECK (${condition}) ${isLocal ? "NO INHERIT" : ""} NOT VALID;
    ALTER TABLE ${child} ADD CONSTRAINT refers FOREIGN KEY (${key}) REFERENCES ${parent} (${key})
      ${pick(random, ["", "MATCH FULL"])} ${pick(random, ["", "ON DELETE CASCADE"])} NOT VALID;
    ALTER TABLE p ADD CONSTRAINT kept CHECK (id <> ${1 + random.below(5)}) NOT VALID;
    ALTER DOMAIN small ADD CONSTRAINT positive CHECK (VALUE > ${pick(random, [0, -1, -1])}) NOT VALID;`;
  const trials = {
    checked: `ALTER TABLE ${checked} VALIDATE CONSTRAINT checked`,
    refers: `ALTER TABLE ${child} VALIDATE CONSTRAINT refers`,
    kept: "ALTER TABLE p VALIDATE CONSTRAINT kept",
    positive: "ALTER DOMAIN small VALIDATE CONSTRAINT positive",
    once: "REINDEX INDEX once",
  };
  const input = {
    // A rule that names a table reads its heirs with it.
    text: pick(random, ["", "", ":- p{id: I}, I < 0. :- c{id: I}, I < 0."]),
    tableOptions: pick(random, [{}, {}, { case: "ignore" as const }, { nulls: ["NA", "a", "0"] }]),
  };
  return { script, index: `CREATE UNIQUE INDEX CONCURRENTLY once ON ${c.leaf()} ${unique}`, trials, input };
}

/** Whether the statement fails while only these rows are there, and for a foreign key all parents. */
const FAILS = `CREATE FUNCTION fails(trial text, kept int[]) RETURNS bool LANGUAGE plpgsql SET session_replication_role = replica AS $$
  BEGIN
    DELETE FROM c WHERE id <> ALL (kept); DELETE FROM p WHERE id <> ALL (kept) AND trial !~ 'refers';
    EXECUTE trial; RAISE no_data_found;
  EXCEPTION WHEN no_data_found THEN RETURN false; WHEN integrity_constraint_violation THEN RETURN true;
  END $$;`;

describePostgres("PostgreSQL is the judge", () => {
  const own = privateServer();
  const run = (script: string) => own.server.run(script);
  const violations = (input = {}) => judged({ db: own.db, ...input }).violations;

  it.each(seeds(TYPES.length, 1))("of a random schema, with seed %i", (seed) => {
    const { script, index, trials, input } = randomSchema(seed);
    run(script + FAILS);
    own.server.psql(index, own.db);
    const ids = "unnest('{1, 2, 3, 4, 5, 11, 12, 13, 14, 15}'::int[])";
    const failing = Object.entries(trials).map(
      ([name, trial]) => `SELECT '${name}', json_agg(DISTINCT a) FROM ${ids} a, ${ids} b
        WHERE ${name === "once" ? "a > 10 AND b > 10" : "a = b"} AND fails('${trial}', ARRAY[a, b]) HAVING count(*) > 0;`,
    );
    const expected = Object.fromEntries(
      run(failing.join("")).map((line) => [line.split("|")[0], JSON.parse(line.split("|")[1])]),
    );
    const [whole, pushed] = [Infinity, 0].map((rows) =>
      judged({ db: own.db, ...input }, rows, rows > 0 && seed % 4 === 1),
    );
    expect(whole.violations, script + index + JSON.stringify(input)).toEqual(expected);
    expect([pushed.result, pushed.script, pushed.warnings]).toEqual([whole.result, whole.script, []]);
    const { stderr } = own.server.psql(`${whole.script}\n${Object.values(trials).join(";")}`, own.db);
    expect(stderr, script + whole.script).toBe("");
  });

  longTest("of keys that are spelled apart, heirs, partitions, domains and equal nulls", () => {
    run(
      `CREATE TABLE p (id int, a interval UNIQUE, b float8 UNIQUE, c text COLLATE blind UNIQUE); INSERT INTO p VALUES (1, '1 day', 0.1::float4, 'Ab');
       CREATE TABLE c (id int, a interval REFERENCES p (a), b float4 REFERENCES p (b), c text COLLATE "C" REFERENCES p (c));
       INSERT INTO c VALUES (2, '24 hours', 0.1, 'aB');
       CREATE TABLE cust (id int PRIMARY KEY); CREATE TABLE oldcust () INHERITS (cust); INSERT INTO oldcust VALUES (9);
       CREATE TABLE ord (id int PRIMARY KEY CHECK (id > 0) NO INHERIT, c int); CREATE TABLE archive () INHERITS (ord);
       INSERT INTO ord VALUES (3, 9); INSERT INTO archive VALUES (-4, 99); ALTER TABLE ord ADD FOREIGN KEY (c) REFERENCES cust NOT VALID;
       CREATE DOMAIN mail AS text; CREATE TABLE ev (id int, k int, m mail) PARTITION BY RANGE (id); CREATE TABLE ev1 PARTITION OF ev DEFAULT;
       INSERT INTO ev VALUES (5, NULL, 'a@x'), (6, NULL, 'nope'); ALTER TABLE ev1 ADD CHECK (id > 5) NOT VALID;
       ALTER DOMAIN mail ADD CHECK (VALUE LIKE '%@%') NOT VALID`,
    );
    own.server.psql("CREATE UNIQUE INDEX CONCURRENTLY once ON ev1 (k) NULLS NOT DISTINCT", own.db);
    expect(violations()).toEqual({ ord_c_fkey: [3], ev1_id_check: [5], mail_check: [6], once: [5, 6] });
  });

  longTest("of equal rows in a table and its heir, and of a heir's own column", () => {
    run(
      `CREATE TABLE t (id int); CREATE TABLE heir (more int) INHERITS (t); INSERT INTO t VALUES (1); INSERT INTO heir VALUES (1, 1), (1, -1);
       ALTER TABLE t ADD CONSTRAINT own CHECK (id > 1) NO INHERIT NOT VALID; ALTER TABLE heir ADD CHECK (more > 0) NOT VALID`,
    );
    for (const text of ["", ":- t{id: I}, I < 0."]) {
      const { script } = judged({ db: own.db, text });
      expect(
        run(`${script.replace(/COMMIT;$/, "")} SELECT tableoid::regclass FROM t; SELECT more FROM heir; ROLLBACK`),
      ).toEqual(["heir", "1"]);
    }
  });

  longTest("of a partition's NOT NULL, an exclusion constraint and a valid key to a partitioned table", () => {
    run(
      `CREATE TABLE p (id int PRIMARY KEY, n int, r int4range) PARTITION BY LIST (id); CREATE TABLE p1 PARTITION OF p (n NOT NULL) FOR VALUES IN (1);
       CREATE TABLE p2 PARTITION OF p (EXCLUDE USING gist (r WITH &&)) DEFAULT; INSERT INTO p VALUES (1, 1, '[1,3)'), (2, NULL, '[1,3)');
       CREATE TABLE c (id int REFERENCES p) PARTITION BY LIST (id); CREATE TABLE c1 PARTITION OF c DEFAULT;
       SET session_replication_role = replica; INSERT INTO c VALUES (1), (2), (3)`,
    );
    const { result, violations } = judged({ db: own.db });
    expect(violations).toEqual({ c_id_fkey: [3] });
    expect(result.constraints.map(({ name }) => name).sort()).toEqual([
      "c_id_fkey",
      "p1_n_not_null",
      "p2_r_excl",
      "p_id_not_null",
      "p_pkey",
    ]);
    expect(judged({ text: `#input c1 from "${own.db}".` }).violations).toEqual({ c_id_fkey: [3] });
  });

  longTest("and names what it cannot judge, in every format", () => {
    run(
      `CREATE DOMAIN mail AS text; CREATE TABLE u (id int PRIMARY KEY, all_mail mail[]); INSERT INTO u VALUES (1, '{nope}');
       ALTER DOMAIN mail ADD CONSTRAINT has_at CHECK (VALUE LIKE '%@%') NOT VALID;
       CREATE SCHEMA other; CREATE TABLE other.o (amt int CONSTRAINT pos CHECK (amt > 0))`,
    );
    const validate = (...flags: string[]) => whydl(["validate", "--db", own.db, "--declared", ...flags]);
    const { status, stdout, stderr } = validate();
    expect([status, stdout.split("\n")[0]]).toEqual([
      0,
      "Valid: 2 constraints checked, none violated, and 2 more not checked.",
    ]);
    expect(stderr).toMatch(/has_at of u[^]*pos of other.o/);
    expect(JSON.parse(validate("--format", "json").stdout).unchecked).toEqual([
      { name: "has_at", table: "u", reason: expect.stringContaining("nested") },
      { name: "pos", table: "other.o", reason: expect.stringContaining("schema other") },
    ]);
    expect(validate("--format", "junit").stdout).toMatch(/tests="4".* skipped="2"[^]*name="pos".*\s*<skipped/);
    expect(validate("--strict").status).toBe(2);
  });

  longTest("unless row security hides rows from it, also behind a view", () => {
    run(
      `DROP ROLE IF EXISTS reader; CREATE ROLE reader LOGIN; CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE c (id int REFERENCES t);
       INSERT INTO t VALUES (1), (2); INSERT INTO c VALUES (2); ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON t USING (id = 1);
       CREATE VIEW invoked WITH (security_invoker) AS TABLE t; CREATE VIEW owned AS TABLE t; CREATE VIEW lent AS TABLE t;
       ALTER VIEW lent OWNER TO reader; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader`,
    );
    const db = own.server.address("reader");
    expect(
      warningsOf({ db, text: ":- invoked(I), owned(I), lent(I)." })
        .map(({ message }) => message)
        .sort(),
    ).toEqual(["row security may hide rows of t from invoked", "row security may hide rows of t from lent"]);
    expect(judged({ db }).result).toMatchObject({ valid: true, unchecked: [{ name: "c_id_fkey" }] });
    expect(violations()).toEqual({});
  });

  longTest("in the styles that its sessions start in", () => {
    run(
      `ALTER DATABASE postgres SET DateStyle = 'German'; ALTER DATABASE postgres SET TimeZone = 'Asia/Tokyo';
       SET DateStyle = 'German'; SET TimeZone = 'Asia/Tokyo';
       CREATE TABLE day (id int, d date UNIQUE CHECK (d::text LIKE '__.__.____'), written text CHECK (written::date = d));
       CREATE TABLE event (id int, at timestamptz REFERENCES day (d));
       INSERT INTO day VALUES (1, '2026-01-31', '31/01/2026'); INSERT INTO event VALUES (1, '2026-01-31 00:00')`,
    );
    expect(judged({ db: own.db }).result).toMatchObject({ valid: true, unchecked: [{ name: "event_at_fkey" }] });
    run("ALTER DATABASE postgres SET DateStyle = 'ISO, DMY'; ALTER TABLE day DROP CONSTRAINT day_d_check");
    expect(judged({ db: own.db }).result.valid).toBe(true);
  });

  longTest("of stored rows only, and says where a new row may fare otherwise", () => {
    run(
      `CREATE TABLE u (id int PRIMARY KEY, mail citext UNIQUE, n int CHECK (n > 0), UNIQUE NULLS NOT DISTINCT (n));
       CREATE TABLE need (id int, mail citext); INSERT INTO u VALUES (1, 'a@x', NULL); INSERT INTO need VALUES (1, 'A@X'), (2, 'b@x');
       ALTER TABLE need ADD FOREIGN KEY (mail) REFERENCES u (mail) NOT VALID`,
    );
    const text = '#exogenous need. #candidate u(2, "b@x", 0). #candidate u(3, "b@x", null). #candidate u(4, "b@x", 1).';
    const warnings: string[] = [];
    const options = { check: true, onWarning: ({ message }: { message: string }) => warnings.push(message) };
    expect(ask("repairs", { db: own.db, text, declared: true }, options).sets).toEqual([['+u(4,"b@x",1)']]);
    expect(warnings.join()).toMatch(/compared more strictly than the database does/);
  });

  longTest("of values as psql shows them, whatever the size at which pushdown starts", () => {
    run(
      `CREATE TYPE addr AS (street text, flat text); CREATE TABLE t (id int PRIMARY KEY, a addr, ip inet, city text);
       INSERT INTO t VALUES (1, '(Main,)', '10.0.0.1', 'Berlin'), (2, '(Main,)', '10.0.0.1/8', 'Bonn'), (3, '(,)', NULL, 'x'), (4, '(,)', NULL, 'y'), (5, NULL, NULL, 'z')`,
    );
    for (const [text, ids] of [
      ["#fd t: a -> city.", 4],
      [':- t{ip: "10.0.0.1"}.', 1],
    ] as const)
      for (const pushdownRows of [0, Infinity])
        expect(Object.keys(sizes({ db: own.db, text }, {}, { pushdownRows }))).toHaveLength(ids);
  });

  longTest("in an encoding that lacks some letters, and orders others apart", () => {
    run("CREATE DATABASE legacy ENCODING 'WIN1252' LOCALE 'C' TEMPLATE template0");
    own.server.run(
      "CREATE TABLE t (id int PRIMARY KEY, a text, b text); INSERT INTO t VALUES (1, 'é', '€'), (2, 'Oslo', 'A'), (3, '€', 'é')",
      "legacy",
    );
    const db = own.server.address("tester", "legacy");
    expectSameResults({ db, text: 'banned("Łódź"). banned("Oslo"). :- t{a: C}, banned(C).' });
    expectSameResults({ db, text: ":- t{a: A, b: B}, A < B." });
  });

  const RELOADS = [
    "TRUNCATE country; INSERT INTO country VALUES ('DE')",
    "ALTER TABLE country ALTER code TYPE varchar(9) USING code || ''",
    "DROP TABLE country CASCADE; CREATE TABLE country AS SELECT 'DE' AS code; CREATE VIEW seen AS TABLE country",
    "INSERT INTO staged VALUES ('DE'); ALTER TABLE country RENAME TO old; ALTER TABLE staged RENAME TO country",
    "LOCK country; DELETE FROM country; INSERT INTO country VALUES ('DE')",
  ];

  it.each(seeds(RELOADS.length, 1))("and a table that is being reloaded is never empty, with seed %i", async (seed) => {
    const random = new Random(seed);
    const reload = RELOADS[seed % RELOADS.length];
    const isPartitioned = !reload.includes("TYPE") && random.below(2) === 0;
    run(
      `CREATE TABLE country (code text) ${isPartitioned ? "PARTITION BY LIST (code); CREATE TABLE part PARTITION OF country DEFAULT" : ""};
       CREATE TABLE staged (code text); CREATE TABLE city AS SELECT 'DE' AS country; INSERT INTO country VALUES ('DE');
       ${reload.includes("TYPE") ? "" : "CREATE VIEW seen AS TABLE country"}`,
    );
    const parent = reload.includes("TYPE") ? "country" : pick(random, ["country", "seen"]);
    const until = (test: string) =>
      vi.waitFor(() => expect(run(`SELECT 1 FROM pg_stat_activity WHERE ${test}`)).toHaveLength(1), {
        timeout: 60_000,
        interval: 200,
      });
    const writer = spawn(PSQL, ["-Xq", "-d", own.db], { stdio: ["pipe", "ignore", "ignore"] });
    writer.stdin.write(`BEGIN; ${reload}; SELECT 'ready';\n`);
    await until("state = 'idle in transaction' AND query ~ 'ready'");
    const rules = join(folderWith({ "rules.dl": `#foreign city: country -> ${parent}: code.` }), "rules.dl");
    const reader = spawn(process.execPath, [CLI, "repairs", rules, "--db", own.db, "--format", "sql"]);
    onTestFinished(() => [writer, reader].forEach((child) => child.kill()));
    let output = "";
    for (const stream of [reader.stdout, reader.stderr]) stream.on("data", (chunk) => (output += chunk));
    await until("application_name = 'whydl' AND wait_event_type = 'Lock'");
    writer.stdin.end("COMMIT;\n");
    const [status] = await once(reader, "close");
    expect(`${status} ${output}`).toMatch(
      reload.startsWith("LOCK") ? /^0 BEGIN;\nCOMMIT;\n$/ : /^0 BEGIN;\nCOMMIT;\n$|^2 [^]*try again/,
    );
  });
});
