/** Reads CSV and its relatives, and finds out how they quote. */
import type { Context } from "../../base/context.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { failure, Problems } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { TableOptions } from "../../base/types.js";
import type { ByteSource } from "../bytes/byte-source.js";
import type { Utf8File } from "../bytes/decode.js";
import { warnOfHeaderAmong } from "../header.js";
import type { Expectation } from "../table.js";
import type { Table } from "../../model/table.js";
import { warnOfTotals } from "../totals.js";
import { DelimitedTable } from "./delimited-table.js";
import { withoutFooter } from "./footer.js";
import { findLayout, type Layout } from "./layout.js";
import { CellScanner, type CsvDialect } from "./records.js";
import { indexRows, type RowIndex } from "./row-index.js";

/** For the place of a warning. The whole file may be too long for a string. */
const SEARCHED_BYTES = 2 ** 24;

interface Reading {
  scanner: CellScanner;
  layout: Layout;
  index: RowIndex;
}

/** `facts` is Soufflé's format: a set of rows with tabs, no header, no quoting and no null. */
export function readDelimited(
  whole: Utf8File,
  facts: boolean,
  given: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const file = given.footer ? withoutFooter(whole, given.footer) : whole;
  const { source } = file;
  const options: TableOptions = facts ? { delimiter: "\t", header: false, quotes: "none", ...given } : given;
  const read = (quotes: CsvDialect["quotes"], problems: Problems): Reading => {
    const layout = findLayout(source, quotes, options, expected, problems);
    if (layout.width > LIMITS.columns) {
      const message = `the table has ${layout.width} columns; the limit is ${LIMITS.columns}`;
      throw failure("limit", message, "drop the columns that no rule uses", source.line(1));
    }
    const scanner = new CellScanner(source, layout);
    return { scanner, layout, index: indexRows(scanner, layout, facts, context) };
  };
  const { scanner, layout, index } = options.quotes
    ? read(options.quotes, context.problems)
    : readAnyQuoting(source, read, context.problems);
  const emptyIsText = facts && !options.nulls?.includes("");
  const table = new DelimitedTable(file, scanner, layout, index, options, emptyIsText, context);
  if (!facts && options.footer === undefined) warnOfTotals(table, context.problems);
  warnOfHeaderAmong(table, rowsLikeHeader(table, source.bytes, index.starts), context.problems);
  return table;
}

/** Those that hold the header's longest name. `starts` has each row's place in the bytes. */
function* rowsLikeHeader({ header = [] }: Table, bytes: Buffer, starts: Int32Array): Iterable<number> {
  const longest = header.reduce((best, name) => (name.length > best.length ? name : best), "");
  for (let row = 0; longest !== "" && row < starts.length; row++) {
    const found = bytes.indexOf(longest, starts[row]);
    if (found < 0) return;
    while (starts[row + 1] <= found) row++;
    yield row;
  }
}

/** RFC 4180 comes first. Another way is taken only if it makes sense of the whole file where that one does not. */
function readAnyQuoting(
  source: ByteSource,
  read: (quotes: CsvDialect["quotes"], problems: Problems) => Reading,
  problems: Problems,
): Reading {
  const attempt = (quotes: CsvDialect["quotes"]): Reading | undefined => {
    const unheard = new Problems(() => undefined);
    return unheard.attempt(() => read(quotes, unheard));
  };
  // Many programs write tabs with no quoting at all. One that quotes its header is not among them.
  const isUnquoted = (): boolean => attempt("none")?.layout.delimiter === "\t" && !/^"|\t"/.test(source.locate(0).text);
  const hint = "say which with --quotes none or --quotes double";
  let reading: Reading;
  try {
    reading = read("double", problems);
  } catch (error) {
    if (!(error instanceof WhydlError) || error.kind !== "input") throw error;
    if (source.bytes.includes("\\") && attempt("backslash")) return read("backslash", problems);
    if (!source.bytes.includes('"') || !isUnquoted()) throw error;
    const whole = /(?<=^|\t)"[^\t\r\n]*"(?=$|\t)/m.exec(source.bytes.toString("latin1", 0, SEARCHED_BYTES));
    if (whole)
      problems.warn(
        source.at(whole.index),
        "other quotes in this file do not pair up, so these are kept as text",
        hint,
      );
    return read("none", problems);
  }
  const { strayQuote } = reading.index;
  if (strayQuote === undefined) return reading;
  const unquoted = isUnquoted();
  const message = unquoted
    ? "this quote is taken as text, since the lines up to the next one look like rows"
    : "this quote makes one cell of several lines, though each looks like a row";
  problems.warn(source.at(strayQuote), message, hint);
  return unquoted ? read("none", problems) : reading;
}
