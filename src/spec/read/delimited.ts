import type { Context } from "../../base/context.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import type { TableOptions } from "../../base/types.js";
import type { DecodedFile } from "./decode.js";
import { findLayout } from "./layout.js";
import { rawFields, readRecords } from "./records.js";
import type { Expectation, Table } from "./table.js";

const isBlank = (field: string): boolean => field.trim() === "";

/** Reads CSV and its relatives. Rows with nothing in them are not rows. */
export function readDelimited(
  file: DecodedFile,
  facts: boolean,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const { source } = file;
  const layout = findLayout(source, facts, options, expected, context.problems);
  const { width, delimiter } = layout;
  if (width > LIMITS.columns) {
    throw failure(
      "limit",
      `the table has ${width} columns; the limit is ${LIMITS.columns}`,
      "drop the columns that no rule uses",
      source.line(1),
    );
  }
  const cells = Array.from({ length: width }, (): string[] => []);
  const starts: number[] = [];
  const ends: number[] = [];
  readRecords(source, layout.dataStart, layout, (fields, start, end) => {
    context.poll(width);
    // In a table of one column, "" is the only way to write a row that is null.
    if (fields.every(isBlank) && (width > 1 || !source.text.slice(start, end).includes('"'))) return;
    if (fields.length !== width) {
      const hint =
        "quote cells that hold the delimiter, and keep empty cells; --delimiter and --skip settle a misread layout";
      throw refusal(
        `this row has ${fields.length} ${fields.length === 1 ? "cell" : "cells"}, but the table has ${width} columns`,
        hint,
        { source, start, end },
      );
    }
    for (let column = 0; column < width; column++) cells[column].push(fields[column]);
    starts.push(start);
    ends.push(end);
  });

  const spanOf = (row: number): Span => ({ source, start: starts[row], end: ends[row] });
  const written = (cell: string): string =>
    layout.quoting && (cell.includes(delimiter) || /["\r\n]/.test(cell) || (width === 1 && cell === ""))
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const withCells = (row: number, changes: ReadonlyMap<number, string>): string => {
    const record = source.text.slice(starts[row], ends[row]);
    const lineBreak = /(?:\r\n?|\n)?$/.exec(record)![0];
    const values = cells.map((column) => column[row]);
    const fields = rawFields(record.slice(0, record.length - lineBreak.length), values, delimiter);
    for (const [column, cell] of changes) fields[column] = written(cell);
    return fields.join(delimiter) + lineBreak;
  };
  const rewrite: Table["rewrite"] = ({ removed = new Set(), changed = new Map(), added = [] }) => {
    const pieces: string[] = [];
    let copied = 0;
    for (const row of [...new Set([...removed, ...changed.keys()])].sort((a, b) => a - b)) {
      pieces.push(source.text.slice(copied, starts[row]), removed.has(row) ? "" : withCells(row, changed.get(row)!));
      copied = ends[row];
    }
    const kept = pieces.join("") + source.text.slice(copied);
    const lineBreak = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
    const joint = added.length > 0 && /[^\r\n]/.test(kept.slice(-1)) ? lineBreak : "";
    return file.encode(kept + joint + added.map((row) => row.map(written).join(delimiter) + lineBreak).join(""));
  };
  return { header: layout.header, cells, size: starts.length, options, typed: false, delimiter, spanOf, rewrite };
}
