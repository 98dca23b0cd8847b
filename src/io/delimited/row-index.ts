/** The one pass over a delimited file that checks it whole. It keeps only where each row starts. */
import { IntList } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { WhydlError } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { ByteDictionary } from "../bytes/byte-dictionary.js";
import type { ByteSource } from "../bytes/byte-source.js";
import { footerFrom } from "./footer.js";
import type { Layout } from "./layout.js";
import type { CellScanner } from "./records.js";

export interface RowIndex {
  starts: Int32Array;
  /** By row, where its later copies start. Only a set has any. */
  copies: Map<number, number[]>;
  /** A quote that may be a stray one, since the lines that it encloses look like rows. */
  strayQuote?: number;
}

/** Of a quoted cell with line breaks. Its start shows what it is, and a few lines may hold a delimiter of their own. */
const STRAY_QUOTE = { sampledBytes: 2 ** 20, sampledLines: 50, leastShareOfRows: 0.8 };

/** Rows with nothing in them are not rows, except in a set, where an empty cell is a value. */
export function indexRows(scanner: CellScanner, layout: Layout, isSet: boolean, context: Context): RowIndex {
  const { source } = scanner;
  const { length } = source.bytes;
  const used = layout.leading + layout.width;
  const expected = used + layout.trailing;
  const starts = new IntList(1024);
  const copies = new Map<number, number[]>();
  const seen = isSet ? new ByteDictionary(source.bytes) : undefined;
  let strayQuote: number | undefined;
  for (let at = layout.dataStart; at < length;) {
    const start = at;
    let cells = 0;
    let filled = false;
    let overflows = false;
    let enclosing = -1;
    do {
      at = scanner.scan(at);
      filled ||= !scanner.isBlank();
      if (cells++ >= used) overflows ||= !scanner.isBlank();
      if (scanner.multiline) enclosing = scanner.from - 1;
    } while (!scanner.last);
    context.poll(cells);
    // In a table of one column, "" is the only way to write a row that is null.
    if (!filled && !(cells === expected && (cells === 1 ? scanner.quoted : isSet))) continue;
    if (cells !== expected || overflows) throw misshapen(source, start, cells, layout, enclosing >= 0);
    if (enclosing >= 0 && strayQuote === undefined && linesLookLikeRows(scanner, start, at, expected))
      strayQuote = enclosing;
    const row = seen?.code(start, scanner.end) ?? starts.length;
    if (row === starts.length) starts.push(start);
    else if (!copies.get(row)?.push(start)) copies.set(row, [start]);
  }
  return { starts: starts.view(), copies, strayQuote };
}

function misshapen(source: ByteSource, start: number, cells: number, layout: Layout, multiline: boolean): WhydlError {
  const { leading, width, trailing, delimiter } = layout;
  const margin = leading > 0 ? " after a row name" : trailing > 0 ? " before a trailing delimiter" : "";
  const message = `this row has ${cells} ${cells === 1 ? "cell" : "cells"}, but the table has ${width} columns${margin}`;
  const fault = (hint: string): WhydlError => refusal(message, hint, source.at(start));
  if (multiline)
    return fault("a quote in it runs over several lines; close it, or give --quotes none if quotes are ordinary text");
  if (/^[-+=]{3,}$/.test(source.locate(start).text))
    return fault("this table is drawn for the screen; export it as CSV, as with psql --csv or mysql --batch");
  const footer = footerFrom(source, start, delimiter);
  if (footer) return fault(`if the table ends above it, give --footer ${footer}; otherwise keep its empty cells`);
  return fault(
    "quote cells that hold the delimiter, and keep empty cells; --delimiter and --skip settle a misread layout",
  );
}

/** Two stray quotes in one column make a valid cell of all that lies between them. */
function linesLookLikeRows({ source, dialect }: CellScanner, start: number, end: number, cells: number): boolean {
  const lines = source.bytes
    .toString("utf8", start, Math.min(end, start + STRAY_QUOTE.sampledBytes))
    .split(/[\r\n]+/, STRAY_QUOTE.sampledLines)
    .filter((line) => line.trim() !== "")
    .map((line) => line.split(dialect.delimiter));
  // In prose, a space follows a comma. In rows, the cells to the left of the quote are of one kind from line to line.
  const quotedAt = lines[0].findIndex((cell) => /^\s*"/.test(cell));
  const kindOf = (cell: string, column: number): number =>
    column > 0 && cell.startsWith(" ") ? 2 : Number(column < quotedAt && /^-?[\d.]+$/.test(cell));
  const kinds = (line: string[]): string => line.map(kindOf).join();
  const alike = lines.filter((line) => line.length === cells && kinds(line) === kinds(lines[0]));
  return lines.length > 1 && lines[0].length === cells && alike.length > STRAY_QUOTE.leastShareOfRows * lines.length;
}
