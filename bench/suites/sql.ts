/**
 * SQL beside its databases. In the data's folder, spider/ has queries.json and its SQLite files. tpch/ has dbgen's .tbl
 * files and dss.ddl, and what qgen prints for each query as 1.sql to 22.sql.
 */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../../src/base/collections/group-by.js";
import type { CausesResult } from "../../src/base/types.js";
import { compareOn, FLAVOURS } from "../../test/support/sql-dialects.js";
import {
  duckdbOracle,
  postgresOracle,
  sqliteOracle,
  SqlSession,
  verdictOn,
  VERDICTS,
  type Oracle,
  type Row,
  type Verdict,
} from "../../test/support/sql-session.js";
import { rounded, timeWhydl } from "../measure.js";
import { hasPostgres, Postgres } from "../postgres.js";
import type { Bench } from "../suite.js";

export const HEADER = [
  "Queries",
  "Database",
  "Equal",
  "Differ by a tie",
  "Differ with a warning",
  "Refused",
  "Wrong",
  "Causes of one answer",
];

const RANDOM = { seeds: 6, queries: 100 };
const CAUSES_TIMEOUT = 20;

function counted(name: string, database: string, verdicts: Verdict[], more = ""): string[] {
  return [
    name,
    database,
    ...VERDICTS.map((kind) => verdicts.filter((own) => own === kind).length.toLocaleString("en")),
    more,
  ];
}

/** The command-line shell takes text in double quotes, which the library is built without. */
function shellRows(path: string, sql: string): Row[] {
  const { stdout, stderr, status } = spawnSync(
    "sqlite3",
    ["-readonly", "-quote", "-cmd", ".output /dev/null", "-cmd", ".dbconfig dqs_dml on", "-cmd", ".output", path, sql],
    { encoding: "utf8" },
  );
  if (status !== 0) throw new Error(stderr);
  const rows: Row[] = [[]];
  for (const [, text, other, end] of stdout.matchAll(/(?:'((?:[^']|'')*)'|([^,\n]+))([,\n])/g)) {
    rows.at(-1)!.push(text?.replaceAll("''", "'") ?? (other === "NULL" ? null : Number(other)));
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

function spider(folder: string): string[] {
  const all = JSON.parse(readFileSync(join(folder, "queries.json"), "utf8")) as { database: string; sql: string }[];
  const verdicts = [...groupBy(all, ({ database }) => join(folder, database))].flatMap(([path, queries]) => {
    const session = new SqlSession(path);
    return queries.map(({ sql }) => {
      const outcome = session.ask(sql);
      const verdict = verdictOn(outcome, shellRows(path, sql));
      if (verdict !== "equal") console.error(`${verdict}: ${sql}\n  ${outcome.refusal ?? outcome.warnings.join("; ")}`);
      return verdict;
    });
  });
  return counted("Spider", "SQLite", verdicts);
}

async function random(name: keyof typeof FLAVOURS, address: string, open: () => Promise<Oracle>): Promise<string[]> {
  const verdicts: Verdict[] = [];
  for (let seed = 0; seed < RANDOM.seeds; seed++) {
    for (const { verdict, report } of await compareOn(FLAVOURS[name], seed, RANDOM.queries, address, open)) {
      if (verdict === "wrong") console.error(report);
      verdicts.push(verdict);
    }
  }
  return counted("Random", name, verdicts);
}

/** qgen prints the number of rows that the specification asks for in a statement of its own. */
function tpchQuery(path: string): string {
  const [query, rows] = readFileSync(path, "utf8").split(/^(?:where rownum <=|set rowcount) (-?\d+)/m);
  return Number(rows) > 0 ? query.replace(/;\s*$/, `\nlimit ${rows};`) : query;
}

async function* tpch(folder: string, { scratch, only }: Bench): AsyncGenerator<string[]> {
  const [database, file] = ["tpch.duckdb", "tpch.sql"].map((name) => join(scratch, name));
  const oracle = await duckdbOracle(database);
  const schema = readFileSync(join(folder, "dss.ddl"), "utf8");
  await oracle.run(schema);
  for (const [, table] of schema.matchAll(/CREATE TABLE (\w+)/g))
    await oracle.run(
      `COPY ${table} FROM '${join(folder, `${table.toLowerCase()}.tbl`)}' (DELIMITER '|', HEADER false)`,
    );
  const queries = [];
  for (let number = 1; number <= 22; number++) {
    const sql = tpchQuery(join(folder, `${number}.sql`));
    if (only && !only.test(`TPC-H ${number}`)) continue;
    const statements = sql
      .replace("day (3)", "day")
      .split(";")
      .filter((text) => /\w/.test(text));
    let expected: Row[] = [];
    for (const statement of statements) {
      if (/^\s*(?:create|drop) /m.test(statement)) await oracle.run(statement);
      else expected = await oracle.rows(statement);
    }
    queries.push({ number, sql, expected });
  }
  await oracle.close();
  const session = new SqlSession(database);
  for (const { number, sql, expected } of queries) {
    writeFileSync(file, sql);
    const asJson = [database, file, "--format", "json"];
    const outcome = session.ask(sql);
    const { first } = outcome;
    const asked = first ? ["--query", first] : [];
    const { seconds, output } = timeWhydl(
      ["causes", ...asJson, ...asked, "--most-responsible", "--timeout", String(CAUSES_TIMEOUT)],
      scratch,
      0,
    );
    const { complete, results } = JSON.parse(output()) as CausesResult;
    const causes = !first
      ? "no answer"
      : complete
        ? `${results[0].causes.length.toLocaleString("en")} in ${rounded(seconds)} s`
        : `over ${CAUSES_TIMEOUT} s`;
    yield counted(`TPC-H ${number}`, "DuckDB", [verdictOn(outcome, expected)], causes);
  }
  rmSync(database);
}

export async function* rows(bench: Bench): AsyncGenerator<string[]> {
  const { data, scratch, only } = bench;
  const wants = (name: string): boolean => only?.test(name) ?? true;
  const folderOf = (name: string): string | undefined =>
    data && existsSync(join(data, name)) ? join(data, name) : undefined;
  if (folderOf("spider") && wants("Spider")) yield spider(folderOf("spider")!);
  const [lite, duck] = ["random.sqlite", "random.duckdb"].map((name) => join(scratch, name));
  if (wants("Random SQLite")) yield random("SQLite", lite, async () => sqliteOracle(lite));
  if (wants("Random DuckDB")) yield random("DuckDB", duck, () => duckdbOracle(duck));
  if (hasPostgres && wants("Random PostgreSQL")) {
    const server = new Postgres();
    try {
      yield await random("PostgreSQL", server.address(), () => postgresOracle(server));
    } finally {
      server.stop();
    }
  }
  if (folderOf("tpch") && Array.from({ length: 22 }, (_, at) => `TPC-H ${at + 1}`).some(wants))
    yield* tpch(folderOf("tpch")!, bench);
}
