/** Many queries on one database, whose tables are fetched once, beside that database's own answers. */
import { DuckDBInstance } from "@duckdb/node-api";
import Sqlite from "libsql";
import pg from "pg";
import { Context } from "../../src/base/context.js";
import { WhydlError } from "../../src/base/diagnostics/error.js";
import { Source } from "../../src/base/diagnostics/source.js";
import { nativeQuery } from "../../src/engines/native/query.js";
import { fixedPlan } from "../../src/engines/plan/plan.js";
import { usedTables, type Declaration } from "../../src/lang/declarations.js";
import { readInputs, type Inputs } from "../../src/lang/files.js";
import { readSql } from "../../src/lang/sql/declaration.js";
import { toFloat } from "../../src/model/implementations.js";
import { NULL } from "../../src/model/values.js";
import { applyToData, lower } from "../../src/tasks/pipeline/load.js";

export type Row = (number | string | null)[];

/** A database, reached without any of whydl's code. */
export interface Oracle {
  run(script: string): Promise<void>;
  rows(sql: string): Promise<Row[]>;
  close(): Promise<void>;
}

export function sqliteOracle(path: string, readonly = false): Oracle {
  const db = new Sqlite(readonly ? `file:${path}?mode=ro` : path);
  return {
    run: async (script) => void db.exec(`PRAGMA synchronous = OFF; ${script}`),
    rows: async (sql) => db.prepare(sql).raw().all() as Row[],
    close: async () => void db.close(),
  };
}

export async function duckdbOracle(path: string): Promise<Oracle> {
  const instance = await DuckDBInstance.create(path, { threads: "1" });
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'");
  return {
    run: async (script) => void (await connection.run(script)),
    async rows(sql) {
      const result = await connection.runAndReadAll(sql);
      const isNumber = result.columnTypes().map((type) => /INT(?!ERVAL)|DOUBLE|FLOAT|DECIMAL/.test(String(type)));
      return result
        .getRows()
        .map((row) =>
          row.map((cell, at) => (cell === null ? null : isNumber[at] ? Number(String(cell)) : String(cell))),
        );
    },
    close: async () => (connection.closeSync(), instance.closeSync()),
  };
}

export async function postgresOracle({ folder, port }: { folder: string; port: string }): Promise<Oracle> {
  const { INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC, BOOL, TIMESTAMPTZ } = pg.types.builtins;
  const getTypeParser = (type: number) => (text: string) =>
    [INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC].includes(type)
      ? Number(text)
      : type === BOOL
        ? String(text === "t")
        : type === TIMESTAMPTZ
          ? `${text}:00`
          : text;
  const client = new pg.Client({
    host: folder,
    port: Number(port),
    user: "tester",
    database: "postgres",
    ssl: false,
    types: { getTypeParser } as pg.CustomTypesConfig,
  });
  await client.connect();
  await client.query("SET TimeZone = 'UTC'; SET jit = off");
  return {
    run: async (script) => void (await client.query(script)),
    rows: async (text) => (await client.query({ text, rowMode: "array" })).rows as Row[],
    close: () => client.end(),
  };
}

export interface Outcome {
  rows: Row[];
  /** The first answer, as it is printed. */
  first?: string;
  warnings: string[];
  refusal?: string;
}

export class SqlSession {
  private readonly inputs: Inputs;
  private readonly tables: Declaration[];

  /** `address` is that of a database. Nothing is left open. */
  constructor(address: string) {
    const context = new Context();
    try {
      this.inputs = readInputs({ files: [address] }, context);
      this.tables = usedTables(this.inputs.offers, [], true);
      for (const table of this.tables) if (table.kind === "table") table.origin!()!.allRows();
    } finally {
      context.close();
    }
  }

  ask(sql: string): Outcome {
    const warnings: string[] = [];
    const context = new Context({ onWarning: ({ message }) => warnings.push(message) });
    try {
      const declarations = [...this.tables, readSql(new Source("--sql", sql), context)];
      const { db, query, rules } = applyToData(lower({ ...this.inputs, declarations }, true, context), context);
      const { values } = db;
      const cell = (value: number) =>
        value === NULL ? null : values.isNumber(value) ? toFloat(values.rational(value)!) : values.spelling(value);
      const found = nativeQuery(fixedPlan(db, [query!.rule], rules), context).sort((a, b) => values.compareLists(a, b));
      return {
        rows: found.map((row) => row.map(cell)),
        first: found[0] && values.showAtom("answer", found[0]),
        warnings,
      };
    } catch (error) {
      if (!(error instanceof WhydlError) || error.kind !== "input") throw error;
      return { rows: [], warnings, refusal: error.diagnostics[0].message };
    } finally {
      context.close();
    }
  }
}

/** As a set, with numbers to nine digits. */
export function plainRows(rows: Row[]) {
  const plain = (cell: Row[number]) =>
    typeof cell === "number" && !Number.isInteger(cell) ? Number(Number(cell.toFixed(7)).toPrecision(9)) + 0 : cell;
  return [
    ...new Set(
      rows.map((row) =>
        JSON.stringify(row.map(plain), (_, cell) =>
          typeof cell === "number" && !Number.isFinite(cell) ? String(cell) : cell,
        ),
      ),
    ),
  ].sort();
}

export const VERDICTS = ["equal", "tie", "warned", "refused", "wrong"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A difference counts as a `tie`, or as `warned`, only if the run has said so. */
export function verdictOn({ rows, warnings, refusal }: Outcome, expected: Row[]): Verdict {
  if (refusal) return "refused";
  if (String(plainRows(rows)) === String(plainRows(expected))) return "equal";
  if (warnings.some((warning) => /rows that tie/.test(warning))) return "tie";
  return warnings.some((warning) => /SQLite|DuckDB|PostgreSQL|in the database/.test(warning)) ? "warned" : "wrong";
}
