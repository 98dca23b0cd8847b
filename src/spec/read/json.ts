/** JSON and JSON Lines tables: one object, or one array, a row. */
import type * as jsonc from "jsonc-parser";
import type { Context } from "../../base/context.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import { requireLazily } from "../../base/package.js";
import type { TableOptions } from "../../base/types.js";
import type { DecodedFile } from "./decode.js";
import { withoutExponent } from "./numbers.js";
import { RowCollector } from "./rows.js";
import type { Expectation, Table } from "./table.js";

const SHAPE = 'a JSON table is a list of flat rows, as in [{"name": "ann", "age": 31}]';

interface Row extends Span {
  /** Where each column's value stands. */
  values: Map<number, [number, number]>;
}

/** A visiting parser is used, because JSON.parse rounds large numbers and gives no places. */
export function readJson(
  file: DecodedFile,
  lines: boolean,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const { source } = file;
  const { text } = source;
  const collector = new RowCollector(expected);
  const rows: Span[] = [];
  const read = (
    from: number,
    to: number,
    rowDepth: number,
    onRow: (row: Row, cells: Map<number, string>) => void,
  ): void => visitRows({ source, start: from, end: to }, rowDepth, collector, onRow);
  const add = ({ start, end }: Row, cells: Map<number, string>): void => {
    context.poll(10 * cells.size);
    collector.add(cells, { source, start, end });
    rows.push({ source, start, end });
  };
  const listed = (lines ? /^\s*\[\s*\{/ : /^\s*\[/).test(text);
  if (listed) read(0, text.length, 1, add);
  else if (!lines && !/^\s*\{.*\}\s*(?:[\r\n]|$)/.test(text))
    throw refusal("this is not a list of rows", SHAPE, source.line(1));
  else for (const line of text.matchAll(/\S[^\r\n]*/g)) read(line.index, line.index + line[0].length, 0, add);

  const table = collector.finish();
  const literal = (cell: string): string =>
    cell === "" ? "null" : /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false)$/.test(cell) ? cell : JSON.stringify(cell);
  const rowText = (cells: readonly string[]): string =>
    table.header
      ? `{${cells.map((cell, column) => `${JSON.stringify(table.header![column])}: ${literal(cell)}`).join(", ")}}`
      : `[${cells.map(literal).join(", ")}]`;
  const rewriteRow = (row: number, changes?: ReadonlyMap<number, string>): string =>
    changes
      ? rowText(table.cells.map((cells, column) => changes.get(column) ?? cells[row]))
      : text.slice(rows[row].start, rows[row].end);
  const rewrite: Table["rewrite"] = ({ removed, changed, added = [] }) => {
    const kept = rows
      .flatMap((_, row) => (removed?.has(row) ? [] : [rewriteRow(row, changed?.get(row))]))
      .concat(added.map(rowText));
    return file.encode(listed ? `[\n  ${kept.join(",\n  ")}\n]\n` : kept.map((row) => `${row}\n`).join(""));
  };
  return { ...table, options, typed: true, spanOf: (row) => rows[row], rewrite };
}

function visitRows(
  span: Span,
  rowDepth: number,
  collector: RowCollector,
  onRow: (row: Row, cells: Map<number, string>) => void,
): void {
  const { visit, printParseErrorCode } = requireLazily("jsonc-parser") as typeof jsonc;
  const text = span.source.text.slice(span.start, span.end);
  const at = (offset: number): Span => ({
    source: span.source,
    start: span.start + offset,
    end: span.start + offset + 1,
  });
  let depth = 0;
  let row: Row;
  let cells = new Map<number, string>();
  let key: string | undefined;
  const begin = (offset: number): void => {
    if (depth > rowDepth) throw refusal("a cell holds a list or an object", SHAPE, at(offset));
    if (depth++ < rowDepth) return;
    row = { ...at(offset), values: new Map() };
    cells = new Map();
    key = undefined;
  };
  const end = (offset: number): void => {
    if (--depth === rowDepth) onRow({ ...row, end: at(offset).end }, cells);
  };
  const literal = (value: unknown, offset: number, length: number): void => {
    if (depth <= rowDepth) throw refusal("a row must be an object or a list", SHAPE, at(offset));
    const column = collector.column(key ?? cells.size, at(offset));
    if (cells.has(column)) throw refusal(`the key "${key}" stands twice in this row`, "rename one of them", at(offset));
    const spelling =
      typeof value === "number" ? withoutExponent(text.slice(offset, offset + length)) : String(value ?? "");
    if (spelling === undefined)
      throw failure("limit", `an exponent is beyond ${LIMITS.exponent}`, "write the value as text", at(offset));
    cells.set(column, spelling);
    row.values.set(column, [span.start + offset, span.start + offset + length]);
  };
  const onError = (code: jsonc.ParseErrorCode, offset: number): never => {
    const cause = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw refusal(`invalid JSON: ${cause}`, SHAPE, at(offset));
  };
  const visitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onLiteralValue: literal,
    onError,
  };
  visit(text, { ...visitor, onObjectProperty: (name) => void (key = name) }, { allowTrailingComma: true });
}
