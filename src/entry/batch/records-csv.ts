/** Batch records as one table, with a row for each job. */
import { csvLine } from "../../present/text/csv.js";
import type { BatchRecord } from "./results-file.js";

/** The table's parts from left to right. Each has a column for every field that some record has. */
const PARTS: [prefix: string, fieldsOf: (record: BatchRecord) => object][] = [
  ["", ({ file, task }) => ({ file, task })],
  ["", ({ options }) => options],
  ["", ({ status, times }) => ({ status, seconds: times.total })],
  ["result_", ({ result }) => result ?? {}],
  ["seconds_", ({ times }) => ({ ...times, total: undefined })],
  ["size_", ({ sizes }) => sizes],
  ["", ({ error }) => ({ error: error?.message })],
];

export function* recordsCsv(records: BatchRecord[]): Generator<string> {
  const columns = PARTS.flatMap(([prefix, fieldsOf]) => {
    const rows = records.map((record) => new Map(Object.entries(fieldsOf(record))));
    const names = new Set(rows.flatMap((row) => [...row.keys()].filter((name) => row.get(name) !== undefined)));
    return Array.from(names, (name) => ({
      name: prefix + name.replace(/\W+/g, "_"),
      cells: rows.map((row) => (typeof row.get(name) === "object" ? JSON.stringify(row.get(name)) : row.get(name))),
    }));
  });
  yield csvLine(columns.map(({ name }) => name));
  for (const at of records.keys()) yield csvLine(columns.map(({ cells }) => cells[at]));
}
