import { join } from "node:path";
import { expect, it } from "vitest";
import { Random } from "../../../src/base/random.js";
import type { Input } from "../../../src/lang/files.js";
import { duckdb } from "../../support/databases.js";
import { pick } from "../../support/declared.js";
import { describePostgres, privateServer } from "../../support/postgres.js";
import { ask, folderWith, seeds } from "../../support/run.js";

/** Types that rules may well compare with each other, each with values at its edges. */
type Family = Record<string, string[]>;

const MOMENTS: Family = {
  date: ["2026-01-31", "infinity", "-infinity", "12000-01-01", "9999-12-31"],
  timestamp: ["2026-01-31", "2026-01-31 10:00:00.5", "infinity", "12000-01-01"],
  timestamptz: ["2026-01-31 00:00:00+00", "2026-01-31 12:00:00.5+02", "-infinity"],
};
const POSTGRES: Family[] = [
  {
    int8: ["1", "-2", "9007199254740993"],
    numeric: ["1.0", "NaN", "0.1", "-Infinity"],
    money: ["1", "0.1"],
    float4: ["0.1", "1", "NaN", "-0"],
    float8: ["0.1", "1e300", "Infinity"],
  },
  {
    text: ["a", "a ", "B", "1", "é", "true"],
    "char(2)": ["a", "B"],
    citext: ["a", "A", "b"],
    "text COLLATE blind": ["a", "A"],
    name: ["a", "B"],
    '"char"': ["a"],
    bool: ["true", "false"],
  },
  {
    inet: ["10.0.0.1", "10.0.0.1/8"],
    cidr: ["10.0.0.1"],
    text: ["10.0.0.1", "(1,)", "1 day"],
    pair: ["(1,)", "(,)"],
    interval: ["1 day", "24 hours"],
    json: ["1", "null"],
    "int[]": ["{}", "{NULL}"],
    time: ["10:00", "24:00"],
  },
  { ...MOMENTS, date: [...MOMENTS.date, "3000-01-01 BC"] },
];
const DUCKDB: Family[] = [
  {
    BIGINT: ["1", "1700000000000000000"],
    UBIGINT: ["1", "18446744073709551615"],
    HUGEINT: ["1", "-2"],
    TINYINT: ["1", "-2"],
    "DECIMAL(38, 20)": ["1", "0.1"],
    "DECIMAL(38, 0)": ["1", "9".repeat(38)],
    "DECIMAL(38, 37)": ["0.1", "1"],
    FLOAT: ["0.1", "NaN"],
    DOUBLE: ["0.1", "1e300", "-Infinity"],
  },
  {
    VARCHAR: ["a", "B", "1", "true"],
    "VARCHAR COLLATE NOCASE": ["a", "A"],
    BLOB: ["a"],
    INTERVAL: ["1 day", "24 hours"],
    BOOLEAN: ["true"],
    "INT[]": ["[]", "[NULL]"],
    "STRUCT(a INT)": ["{a: NULL}"],
    "ENUM('b', 'a')": ["a", "b"],
  },
  { ...MOMENTS, TIMESTAMP_NS: ["2026-01-31", "2026-01-31 10:00:00.500000001"], TIMESTAMP_S: ["2026-01-31"] },
];

/** Each rule has tables of its own, so that no other can fetch a row that it missed. */
function instance(seed: number, families: Family[]) {
  const random = new Random(seed);
  const cases = Array.from({ length: 24 }, (_, at) => {
    const family = Object.entries(families[at % families.length]);
    const [[a, as], [b, bs]] = [pick(random, family), pick(random, family)];
    const cells = (values: string[]) => ["NULL", ...values.map((value) => `'${value}'`)];
    const rows = cells(as).flatMap((own) => cells(bs).map((other) => `(${own}, ${other})`));
    const [operator, value] = [pick(random, ["=", "!=", "<", ">="]), pick(random, bs)];
    const constant = /^-?[\d.]+$/.test(value) && value !== "10.0.0.1" ? value : `"${value}"`;
    const rule = pick(random, [
      `:- t${at}(A, B), A ${operator} B.`,
      `:- t${at}(A, B), A ${operator} B.`,
      `:- t${at}(A, _), A ${operator} ${constant}.`,
      `#foreign t${at}: a -> t${at}: b.`,
      `#fd t${at}: a -> b.`,
    ]);
    return {
      script: `CREATE TABLE t${at} (a ${a}, b ${b}); INSERT INTO t${at} VALUES ${rows};`,
      rule: `"${at} ${`${a}, ${b}`.replaceAll('"', "")}" ${rule}`,
    };
  });
  return { script: cases.map(({ script }) => script).join("\n"), text: cases.map(({ rule }) => rule).join("\n") };
}

function expectSameVerdicts(input: Input) {
  const [pushed, whole] = [0, Infinity].map((pushdownRows) => ask("validate", input, {}, { pushdownRows }).constraints);
  expect(pushed).toEqual(whole);
}

describePostgres("in PostgreSQL", () => {
  const own = privateServer();
  it.each(seeds(4, 1))("any two types compare alike with and without pushdown, with seed %i", (seed) => {
    const { script, text } = instance(seed, POSTGRES);
    own.server.run(`CREATE TYPE pair AS (a int, b int); ${script}`);
    expectSameVerdicts({ db: own.db, text });
  });
});

it.each(seeds(3, 1))("in DuckDB, any two types compare alike with and without pushdown, with seed %i", async (seed) => {
  const { script, text } = instance(seed, DUCKDB);
  const path = join(folderWith(), "a.duckdb");
  await duckdb(path, script);
  expectSameVerdicts({ files: [path], text });
});
