import { crc32 } from "node:zlib";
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

function zipped(files: Record<string, string>) {
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const [entries, directory]: Buffer[][] = [[], []];
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const shared = Buffer.concat([
      Buffer.from([20, 0, 0, 0, 0, 0]),
      words(0, crc32(data), data.length, data.length, name.length),
    ]);
    const offset = words(Buffer.concat(entries).length);
    directory.push(words(0x02014b50), Buffer.from([20, 0]), shared, Buffer.alloc(10), offset, name);
    entries.push(words(0x04034b50), shared, name, data);
  }
  const [body, index] = [Buffer.concat(entries), Buffer.concat(directory)];
  const count = Object.keys(files).length;
  return Buffer.concat([
    body,
    index,
    words(0x06054b50, 0, count * 0x10001, index.length, body.length),
    Buffer.alloc(2),
  ]);
}

type SheetCell = string | boolean | null | { number: string } | { days: number };

export function workbook(sheets: Record<string, SheetCell[][]>) {
  const cell = (value: SheetCell, at: string) =>
    value === null
      ? ""
      : typeof value === "string"
        ? `<c r="${at}" t="inlineStr"><is><t xml:space="preserve">${value}</t></is></c>`
        : typeof value === "boolean"
          ? `<c r="${at}" t="b"><v>${Number(value)}</v></c>`
          : "days" in value
            ? `<c r="${at}" s="1"><v>${value.days}</v></c>`
            : `<c r="${at}"><v>${value.number}</v></c>`;
  const sheet = (rows: SheetCell[][]) =>
    `<worksheet><sheetData>${rows.map((row, at) => `<row r="${at + 1}">${row.map((value, column) => cell(value, `${"ABCDEFGH"[column]}${at + 1}`)).join("")}</row>`).join("")}</sheetData></worksheet>`;
  const names = Object.keys(sheets);
  const kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zipped({
    "xl/workbook.xml": `<workbook xmlns:r="${kind}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => `<Relationship Id="s${at}" Type="${kind}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join("")}<Relationship Id="t" Type="${kind}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, at) => [`xl/worksheets/sheet${at}.xml`, sheet(sheets[name])])),
  });
}
