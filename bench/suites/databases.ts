/** Pushdown on large tables, beside the database's own time for finding the violating rows. */
import { join } from "node:path";
import type { CausesResult } from "../../src/base/types.js";
import { rounded, timeNode, timeWhydl } from "../measure.js";
import { hasPostgres, Postgres } from "../postgres.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Source", "Constraint", "Rows", "Causes", "Bare query (s)", "whydl (s)", "Ratio", "MiB"];

const ROWS = Number(process.env.WHYDL_BENCH_ROWS ?? 10_000_000);
const ZIPS = ROWS / 10;
const REPEAT_FOR = ROWS / 250_000;

/** Each zip has ten rows, far apart. In one zip of a thousand, one row has another city. One row in a thousand has no shop. */
const TABLES = {
  address: `SELECT i AS id, 'name ' || i AS name, 'z' || (i * 7919 % ${ZIPS}) AS zip,
    CASE WHEN i < ${ZIPS / 1000} THEN 'wrong' ELSE 'city ' || (i * 7919 % ${ZIPS} % 5000) END AS city,
    CASE WHEN i % 1000 = 7 THEN -i ELSE i * 31 % ${ROWS / 100} END AS shop
    FROM generate_series(CAST(0 AS bigint), ${ROWS - 1}) AS numbers(i)`,
  shop: `SELECT i AS id, 'shop ' || i AS name FROM generate_series(CAST(0 AS bigint), ${ROWS / 100 - 1}) AS numbers(i)`,
};

const CONSTRAINTS = [
  {
    flags: ["--fd", "address: zip -> city"],
    bare: "SELECT * FROM address WHERE zip IN (SELECT zip FROM address GROUP BY zip HAVING min(city) <> max(city))",
  },
  {
    flags: ["--foreign", "address: shop -> shop: id"],
    bare: "SELECT * FROM address WHERE NOT EXISTS (SELECT 1 FROM shop WHERE shop.id = address.shop)",
  },
];

/** Runs its first argument, and prints the seconds and the rows of its second. */
const IN_DUCKDB = `
  const connection = await (await (await import("@duckdb/node-api")).DuckDBInstance.create()).connect();
  await connection.run(process.argv[1]);
  const started = performance.now();
  const { rowCount } = await connection.run(process.argv[2]);
  console.log((performance.now() - started) / 1000, rowCount);`;

type Bare = (query: string) => [seconds: number, rows: number];

function* rowsFor(source: string, inputs: string[], timeBare: Bare, scratch: string): Generator<string[]> {
  for (const { flags, bare } of CONSTRAINTS) {
    const [, [own, violating]] = [1, 2, 3].map(() => timeBare(bare)).sort(([a], [b]) => a - b);
    const args = ["causes", ...inputs, ...flags, "--format", "json", "--stats"];
    const { seconds, megabytes, output } = timeWhydl(args, scratch, REPEAT_FOR);
    const { causes } = (JSON.parse(output()) as CausesResult).results[0];
    if (causes.length !== violating) throw new Error(`${source}: ${causes.length} causes, but ${violating} rows`);
    const sizes = [ROWS, violating].map((size) => size.toLocaleString("en"));
    yield [source, `\`${flags[0]}\``, ...sizes, ...[own, seconds, seconds / own, megabytes].map(rounded)];
  }
}

export function* rows({ scratch }: Bench): Generator<string[]> {
  const duckdb = (setup: string, query: string): string =>
    timeNode(["--input-type=module", "-e", IN_DUCKDB, setup, query], scratch, 0).output();
  const tables = Object.entries(TABLES).map(([name, query]) => ({
    name,
    query,
    path: join(scratch, `${name}.parquet`),
  }));
  duckdb(tables.map(({ query, path }) => `COPY (${query}) TO '${path}';`).join(""), "SELECT 1");
  const views = tables.map(({ name, path }) => `CREATE VIEW ${name} AS FROM '${path}';`).join("");
  const inDuckdb: Bare = (query) => duckdb(views, query).split(" ").map(Number) as ReturnType<Bare>;
  yield* rowsFor(
    "Parquet",
    tables.map(({ path }) => path),
    inDuckdb,
    scratch,
  );

  if (!hasPostgres) return;
  const server = new Postgres();
  try {
    for (const { name, query } of tables)
      server.run(
        `CREATE UNLOGGED TABLE ${name} AS ${query}; ALTER TABLE ${name} ADD PRIMARY KEY (id); VACUUM ANALYZE ${name}`,
      );
    const inPostgres: Bare = (query) => {
      const lines = server.run(`\\timing on\n${query};`);
      return [Number(/[\d.]+/.exec(lines.pop()!)![0]) / 1000, lines.length];
    };
    yield* rowsFor("PostgreSQL", ["--db", server.address()], inPostgres, scratch);
  } finally {
    server.stop();
  }
}
