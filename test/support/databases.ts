import { DuckDBInstance } from "@duckdb/node-api";
import Database from "libsql";
import { expect } from "vitest";
import { Context } from "../../src/base/context.js";
import { NULL } from "../../src/model/values.js";
import type { Input } from "../../src/lang/files.js";
import { load } from "../../src/tasks/pipeline/load.js";
import { whydl } from "./run.js";

/** Foreign keys are off unless the script turns them on, as in SQLite itself. */
export function sqlite(path: string, script: string) {
  const db = new Database(path);
  db.exec(`PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; ${script}`);
  return db;
}

export async function duckdb(path: string, script: string) {
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(script)).getRowsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

/** By id, each row's values: a number as it is spelled, a text in quotes, and null. */
export function contents(input: Input) {
  const context = new Context();
  try {
    const { db } = load(input, undefined, context, "all tables");
    const show = (value: number) =>
      value === NULL ? null : db.values.isNumber(value) ? db.values.spelling(value) : `'${db.values.spelling(value)}'`;
    return Object.fromEntries(db.rowOf.map((row, tuple) => [db.id(tuple), db.relationOf[tuple].row(row).map(show)]));
  } finally {
    context.close();
  }
}

export function printedSql(args: string[], cwd?: string) {
  const { status, stdout, stderr } = whydl([...args, "--format", "sql"], cwd);
  expect(status, stderr).toBe(0);
  return stdout;
}
