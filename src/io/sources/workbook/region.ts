/** Where on a sheet the table lies, and lints for what lies around it or could not be read. */
import { groupBy } from "../../../base/collections/group-by.js";
import { range } from "../../../base/collections/int-list.js";
import { failure, refusal, type Problems } from "../../../base/diagnostics/problems.js";
import { LIMITS } from "../../../base/limits.js";
import type { TableOptions } from "../../../base/types.js";
import { quote } from "../../../model/values.js";
import { countTitles, SAMPLED_ROWS, startsWithHeader, warnOfTitles } from "../../header.js";
import { tidy, type Expectation } from "../../table.js";
import { MOST_NOTES, warnOfFooter } from "../../totals.js";
import { TEXT_CELL } from "../batch.js";
import { cellName, spellingOf, type Sheet } from "./sheet.js";

export interface Region {
  header?: string[];
  /** The lines of the data. */
  lines: number[];
  /** The first column, and the one after the last. */
  left: number;
  right: number;
}

export function findRegion(sheet: Sheet, options: TableOptions, expected: Expectation, problems: Problems): Region {
  const [start, end] = [sheet.lineAt(options.skip ?? 0), sheet.size - (options.footer ?? 0)];
  const sample = (from: number, width?: number): string[][] =>
    range(Math.max(0, Math.min(end - from, SAMPLED_ROWS))).map((at) => sheet.texts(from + at, width));
  if (start >= end) throw refusal("no row of the sheet is left", "give a smaller --skip or --footer", sheet.spanOf(0));
  let top = start + countTitles(sample(start), options, expected);
  // Under a heading for several columns stand their own names, and the other headings span both rows.
  const headings = sheet.merged.filter((merged) => merged.top === sheet.rowOf(top));
  if (options.skip === undefined && options.header !== false && headings.some(({ left, right }) => left < right)) {
    const bottom = Math.max(...headings.map((merged) => merged.bottom));
    top = Math.min(end, sheet.lineAt(bottom + 1)) - 1;
  }
  if (top > start) warnOfTitles(sheet.spanOf(start), sheet.spanOf(top), problems);

  const { left, right } = columnsOf(sheet, top, end, expected);
  const [first, ...below] = sample(top, right).map((texts) => texts.slice(left));
  const recurs = (text: string): boolean => {
    const column = left + first.map(tidy).indexOf(text);
    return range(end - top - 1).some((at) => sheet.cell(top + 1 + at, column) === TEXT_CELL + text);
  };
  const opening = { first, below, span: sheet.spanOf(top), recurs };
  const hasHeader = options.header ?? startsWithHeader(opening, expected, true, problems);
  const lines = range(end)
    .slice(top + Number(hasHeader))
    .filter((line) => sheet.columnsOf(line)[0] < right);
  const region = { header: hasHeader ? first.map(tidy) : undefined, lines, left, right };
  warnOfStrays(sheet, top, end, right, problems);
  warnOfUnread(sheet, sheet.rowOf(top), sheet.rowOf(end - 1), region, problems);
  return region;
}

/** The table reaches to its last heading, and on as long as no column is empty. Columns keep their numbers. */
function columnsOf(sheet: Sheet, top: number, end: number, { declared }: Expectation): Pick<Region, "left" | "right"> {
  const used = new Set<number>();
  for (let line = top; line < end; line++) for (const column of sheet.columnsOf(line)) used.add(column);
  const left = Math.min(...used);
  let right = Math.max(left, sheet.columnsOf(top).findLast((column) => column < LIMITS.columns) ?? 0) + 1;
  while (used.has(right)) right++;
  if (right > LIMITS.columns) {
    const message = `the table has ${right} columns; the limit is ${LIMITS.columns}`;
    throw failure("limit", message, "drop the columns that no rule uses", sheet.spanOf(top));
  }
  return { left: declared && declared.length < right ? left : 0, right };
}

function warnOfStrays(sheet: Sheet, top: number, end: number, right: number, problems: Problems): void {
  const line = range(end).find((own) => own >= top && sheet.columnsOf(own).at(-1)! >= right);
  if (line === undefined) return;
  const name = cellName(
    sheet.rowOf(line),
    sheet.columnsOf(line).find((column) => column >= right)!,
  );
  const message = `the cell ${name} stands apart from the table, so it is left out, with any others beside the table`;
  problems.warn(sheet.spanOf(line), message, "if it is data, give its column a heading; if not, delete it");
}

const UNREAD = {
  "no result": [
    "is a formula with no saved result, so it is read as null",
    "open the file in a spreadsheet, and save it",
  ],
  "too many digits": ["has more digits than a spreadsheet keeps, so its last ones are lost", "store it as text"],
};

function warnOfUnread(
  sheet: Sheet,
  first: number,
  last: number,
  { header, left, right }: Region,
  problems: Problems,
): void {
  const isInside = (row: number, column: number): boolean => row >= first && row <= last && column < right;
  const remarks = sheet.remarks.filter(({ row, column }) => isInside(row, column));
  for (const own of groupBy(remarks, ({ remark, column }) => `${remark} ${column}`).values()) {
    const [{ remark, row, column }] = own;
    if (remark === "total" || remark === "hidden time") continue;
    const [cause, hint] = UNREAD[remark];
    const more = own.length > 1 ? `, like ${own.length - 1} more below it,` : "";
    const name = header?.[column - left] || column - left + 1;
    problems.warn(sheet.spanOf(sheet.lineAt(row)), `${cellName(row, column)} in column ${name}${more} ${cause}`, hint);
  }
  const wide = sheet.merged.find(
    ({ top, left: column, right: end }) =>
      column < end &&
      isInside(top, end) &&
      sheet.rowOf(sheet.lineAt(top)) === top &&
      sheet.cell(sheet.lineAt(top), column),
  );
  if (wide)
    problems.warn(
      sheet.spanOf(sheet.lineAt(wide.top)),
      `the merged cell ${cellName(wide.top, wide.left)}:${cellName(wide.bottom, wide.right)} counts only for its first column`,
      "split it; --skip and --footer drop rows above and below the table",
    );
}

/** For a column that is used: two cells that show one date would differ in silence. */
export function warnOfHiddenTime(sheet: Sheet, { lines }: Region, column: number, problems: Problems): void {
  const [first, last] = [sheet.rowOf(lines[0]), sheet.rowOf(lines.at(-1)!)];
  const found = sheet.remarks.find(
    (one) => one.remark === "hidden time" && one.column === column && one.row >= first && one.row <= last,
  );
  if (!found) return;
  const line = sheet.lineAt(found.row);
  problems.warn(
    sheet.spanOf(line),
    `${cellName(found.row, column)} shows only a date, but is read with the time that it holds: ${spellingOf(sheet.cell(line, column))}`,
    "give the column a format with the time, or cut the time off with INT",
  );
}

/** A sheet has no short rows to betray what stands below its table, but it has gaps and formulas. True if it warns. */
export function warnOfNotes(sheet: Sheet, { lines, left, right }: Region, problems: Problems): boolean {
  const totals = new Set(sheet.remarks.flatMap(({ remark, row }) => (remark === "total" ? row : [])));
  const last = lines.slice(1).slice(-MOST_NOTES);
  const isLone = (line: number): boolean => right - left > 1 && sheet.columnsOf(line).length === 1;
  const follows = (line: number): boolean => sheet.rowOf(line - 1) === sheet.rowOf(line) - 1;
  // A running total stands in most rows.
  const isTotal = (line: number): boolean => totals.has(sheet.rowOf(line)) && totals.size <= lines.length / 2;
  const line = last.find((own, at) => isTotal(own) || (!follows(own) && last.slice(at).every(isLone)));
  if (line === undefined) return false;
  const note = quote(spellingOf(sheet.cell(line, sheet.columnsOf(line)[0])));
  const cause = isTotal(line) ? "it sums up a column" : `${note} looks like a note below the table`;
  warnOfFooter(sheet.spanOf(line), cause, sheet.size - line, problems);
  return true;
}
