/** One sheet of a workbook as a table. Its text cells are read like those of a CSV file. */
import type { Context } from "../../../base/context.js";
import { refusal, type Problems } from "../../../base/diagnostics/problems.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import type { TableOptions } from "../../../base/types.js";
import type { ColumnCells, Table } from "../../../model/table.js";
import { namesFound, warnOfHeaderAmong } from "../../header.js";
import type { Expectation } from "../../table.js";
import { warnOfTotals } from "../../totals.js";
import { NUMBER_CELL, type StoredCell } from "../batch.js";
import type { Connection } from "../connection.js";
import { named } from "../schema.js";
import type { SheetSummary } from "../sheet-protocol.js";
import { refusingToWrite } from "../typed-table.js";
import { findRegion, warnOfHiddenTime, warnOfNotes } from "./region.js";
import { Sheet, spellingOf, unitOf } from "./sheet.js";

/** Unless one is named: the first that a user sees, but a cover sheet gives way to one with the columns of the rules. */
function chosenSheet(
  connection: Connection,
  { table }: TableOptions,
  expected: Expectation,
  problems: Problems,
): string {
  const { label } = connection;
  const all = connection.list("").map(([summary]) => JSON.parse(summary) as SheetSummary);
  if (all.length === 0) throw refusal(`${label} is empty`, "no sheet of it has a filled cell");
  if (table !== undefined) {
    const names = all.map(({ name }) => name);
    const found = named(names, table, String);
    if (found !== undefined) return found;
    throw refusal(`${label} has no sheet ${table}, or it is empty`, didYouMean(table, names, "its sheets are"));
  }
  const seen = all.some(({ isHidden }) => !isHidden) ? all.filter(({ isHidden }) => !isHidden) : all;
  const fits = ({ opening }: SheetSummary): boolean =>
    expected.mentioned.every((name) => namesFound(opening, [name]) > 0);
  const sheet = (!expected.declared && [...seen, ...all].find(fits)) || seen[0];
  const others = seen.filter((one) => one !== sheet).map(({ name }) => name);
  if (others.length > 0)
    problems.warn(
      undefined,
      `only the ${sheet === seen[0] ? "first sheet" : "sheet with the rules' columns"} of ${label} is read, which is ${sheet.name}, and not ${others.join(", ")}`,
      "name a sheet with --table (in #input: with table = NAME)",
    );
  return sheet.name;
}

export function readWorkbook(
  connection: Connection,
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const { problems } = context;
  const sheet = new Sheet(connection, chosenSheet(connection, options, expected, problems), context);
  const region = findRegion(sheet, options, expected, problems);
  const { header, lines, left, right } = region;
  const column = (index: number): ColumnCells => {
    warnOfHiddenTime(sheet, region, left + index, problems);
    const known = new Map<StoredCell, number>();
    const codes = Int32Array.from(lines, (line) => {
      context.poll(4);
      const cell = sheet.cell(line, left + index);
      return known.get(cell) ?? known.set(cell, known.size).size - 1;
    });
    const cells = [...known.keys()];
    const exact = cells.map((cell) => cell[0] === NUMBER_CELL);
    return { texts: cells.map(spellingOf), codes, exact, units: cells.map(unitOf) };
  };
  const table: Table = {
    header,
    width: right - left,
    size: lines.length,
    options,
    typed: false,
    isReadOnly: true,
    column,
    row: (row) => sheet.texts(lines[row], right).slice(left),
    mayHold: (word) => sheet.mayHold(word),
    spanOf: (row) => sheet.spanOf(lines[row]),
    rewrite: refusingToWrite(connection.label),
  };
  if (options.footer === undefined && !warnOfNotes(sheet, region, problems)) warnOfTotals(table, problems);
  const probe = header?.findIndex(Boolean) ?? -1;
  const echoes = (row: number): boolean => spellingOf(sheet.cell(lines[row], left + probe)).trim() === header![probe];
  if (probe >= 0) warnOfHeaderAmong(table, [...lines.keys()].filter(echoes), problems);
  return table;
}
