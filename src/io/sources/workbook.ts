/** One sheet of a workbook as a table. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import type { TableOptions } from "../../base/types.js";
import { isIsoDate } from "../cells/dates.js";
import { startsWithHeader } from "../header.js";
import { tidy, type Expectation } from "../table.js";
import type { Table } from "../../model/table.js";
import { NUMBER_CELL, textOf } from "./batch.js";
import type { Connection } from "./connection.js";
import { StoredRows } from "./rows.js";
import { named, type SchemaColumn } from "./schema.js";
import { typedTable } from "./typed-table.js";

const SAMPLED_ROWS = 50;

function sheetOf(connection: Connection, { table }: TableOptions, { problems }: Context): string {
  const { label } = connection;
  const sheets = connection.list("").flat();
  const sheet = table === undefined ? sheets.at(0) : named(sheets, table, String);
  if (sheet === undefined)
    throw refusal(`${label} has no sheet ${table ?? "at all"}`, didYouMean(table ?? "", sheets, "its sheets are"));
  if (table === undefined && sheets.length > 1)
    problems.warn(
      undefined,
      `only the first sheet of ${label} is read, which is ${sheet}`,
      "name a sheet with --table (in #input: with table = NAME)",
    );
  return sheet;
}

export function readWorkbook(
  connection: Connection,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const { label } = connection;
  const all = StoredRows.inOrder(connection.batches(sheetOf(connection, options, context)));
  const textsIn = (row: number): string[] => all.row(row).map(textOf);
  const filled = (row: number): number => textsIn(row).filter(Boolean).length;
  let lines = range(all.size).filter((row) => row >= (options.skip ?? 0) && filled(row) > 0);
  if (lines.length === 0) throw refusal(`the sheet of ${label} is empty`, "name another with --table");
  const spanOf = (row: number): ReturnType<Source["line"]> => new Source(label, "\n".repeat(row)).line(row + 1);
  const top = options.skip === undefined && all.width > 2 ? lines.findIndex((row) => filled(row) > 1) : 0;
  if (top > 0) {
    context.problems.warn(spanOf(lines[0]), "this row is skipped as a title", "--skip says how many rows to skip");
    lines = lines.slice(top);
  }
  const [first, ...below] = lines.slice(0, SAMPLED_ROWS).map(textsIn);
  const recurs = (text: string): boolean => below.some((row) => row.includes(text));
  const hasHeader =
    options.header ??
    startsWithHeader({ first, below, span: spanOf(lines[0]), recurs }, expected, true, context.problems);
  if (hasHeader) lines.shift();
  const kept = new Set(lines);
  const rows = all.where((row) => kept.has(row));
  const columns = first.map((name, at): SchemaColumn => {
    const cells = [...rows.distinct(at)].filter(Boolean);
    const isText = cells.length > 0 && cells.every((cell) => cell[0] !== NUMBER_CELL && !isIsoDate(textOf(cell)));
    return { name: hasHeader ? tidy(name) : String(at + 1), type: "", kind: isText ? "text" : "any" };
  });
  const table = typedTable(label, columns, rows, options, context);
  return { ...table, header: hasHeader ? table.header : undefined, spanOf: (row) => spanOf(lines[row]) };
}
