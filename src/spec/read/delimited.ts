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
  const withNulls = (row: number, columns: number[]): string => {
    const record = source.text.slice(starts[row], ends[row]);
    const lineBreak = /(?:\r\n?|\n)?$/.exec(record)![0];
    const values = cells.map((column) => column[row]);
    const fields = rawFields(record.slice(0, record.length - lineBreak.length), values, delimiter);
    for (const column of columns) fields[column] = width === 1 && layout.quoting ? '""' : "";
    return fields.join(delimiter) + lineBreak;
  };
  const rewrite: Table["rewrite"] = (removed, nulled) => {
    const pieces: string[] = [];
    let copied = 0;
    for (const row of [...removed, ...nulled.keys()].sort((a, b) => a - b)) {
      pieces.push(source.text.slice(copied, starts[row]), removed.has(row) ? "" : withNulls(row, nulled.get(row)!));
      copied = ends[row];
    }
    return file.encode(pieces.join("") + source.text.slice(copied));
  };
  return { header: layout.header, cells, size: starts.length, options, typed: false, delimiter, spanOf, rewrite };
}
