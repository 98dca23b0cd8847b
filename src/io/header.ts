/** Tells a table's header from its data, where nothing but the cells and the rules says which the first row is. */
import { groupBy } from "../base/collections/group-by.js";
import { refusal, type Problems } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import type { TableOptions } from "../base/types.js";
import { quote } from "../model/values.js";
import { isMissingMarker } from "./cells/markers.js";
import { foldName, tidy, type Expectation } from "./table.js";
import type { Table } from "../model/table.js";

/** The first rows of a table, and a way to look into the rest. */
export interface Opening {
  first: string[];
  below: string[][];
  span: Span;
  /** Whether a cell further down has this text. */
  recurs(text: string): boolean;
}

export const MOST_TITLES = 30;
/** Those that decide a table's layout. Even below the most titles, as many are left of the table itself. */
export const SAMPLED_ROWS = 2 * MOST_TITLES;
/** Columns whose first cell is looked for further down, since each may take a pass over the table. */
const MOST_SEARCHED = 20;
/** As repeats of the header. Each is read whole. */
const MOST_ROWS_TRIED = 10_000;

export function namesFound(cells: string[], names: string[]): number {
  const present = new Set(cells.map(foldName));
  return new Set(names.map(foldName).filter((name) => present.has(name))).size;
}

export const filled = (fields: string[]): number => fields.filter((field) => field.trim() !== "").length;

/** The table starts with the record with the expected names, or else the first with two cells. */
export function countTitles(records: string[][], options: TableOptions, { declared, mentioned }: Expectation): number {
  if (options.skip !== undefined || options.header === false) return 0;
  const wide = records.findIndex((fields) => fields.length > 1 && (filled(fields) > 1 || fields[0].trim() === ""));
  const names = declared ?? mentioned;
  const scores = records.slice(0, MOST_TITLES + 1).map((fields) => namesFound(fields, names));
  const best = Math.max(0, ...scores);
  const named = scores.indexOf(best);
  // Without a header, a short first row may be data, and is never dropped.
  if (declared) return best === declared.length ? named : 0;
  const onlyTitlesAbove = records
    .slice(0, named)
    .every((fields) => fields[0].startsWith("#") || filled(fields) < Math.max(2, filled(records[named])));
  return best > 0 && onlyTitlesAbove ? named : Math.max(0, wide);
}

export function warnOfTitles(title: Span, { source, start }: Span, problems: Problems): void {
  const message = `the table starts on line ${source.locate(start).line}; the text above it is taken as a title`;
  problems.warn(title, message, "if it is not, give --skip 0");
}

const shapeOf = (cell: string): string => cell.replace(/[-+]?\d+(?:[.,]\d+)*/g, "0");

/** The shape that all of a column's sampled cells have, if it holds a number: `0` for 1.5, `p0` for p12. */
function columnShape(below: string[][], column: number): string | undefined {
  const shapes = new Set(below.map((row) => shapeOf(tidy(row[column] ?? ""))).filter(Boolean));
  return shapes.size === 1 && [...shapes][0].includes("0") ? [...shapes][0] : undefined;
}

/** A cell of the first row that would be at home below it. */
function cellLikeData({ first, below, recurs }: Opening): string | undefined {
  return first.map(tidy).find((cell, column) => {
    if (cell === "") return false;
    return shapeOf(cell) === columnShape(below, column) || (column < MOST_SEARCHED && recurs(cell));
  });
}

/** A word in the first row that stands above nothing but numbers. */
function cellLikeName(opening: Opening): string | undefined {
  const cells = opening.first.map(tidy);
  if (cells.some((cell) => cell === "" || isMissingMarker(cell))) return undefined;
  const name = cells.find(
    (cell, column) => !/\d/.test(cell) && /^[\W0]+$/.test(columnShape(opening.below, column) ?? ""),
  );
  return name !== undefined && cellLikeData(opening) === undefined ? name : undefined;
}

/** `usual` is what the format has when `#relation` names no columns. */
export function startsWithHeader(opening: Opening, expected: Expectation, usual: boolean, problems: Problems): boolean {
  const { first, span } = opening;
  const { declared, mentioned } = expected;
  if (declared) {
    if (declared.every((name, at) => foldName(name) === foldName(first[at] ?? ""))) return true;
    if (namesFound(first, declared) * 2 >= declared.length) {
      const message = "this row has some of the names in #relation, so it could be a header or data";
      throw refusal(message, "say which with --header yes or --header no", span);
    }
  } else if (namesFound(first, mentioned) > 0) return true;
  const isHeader = usual && !declared;
  const odd = isHeader ? cellLikeData(opening) : cellLikeName(opening);
  if (odd !== undefined) {
    const [taken, like] = isHeader ? ["the header", "data"] : ["data", "the name of a column"];
    const hint = "say which it is with --header yes or --header no (in #input: with header = no)";
    problems.warn(span, `this row is taken as ${taken}, but ${quote(odd)} looks like ${like}`, hint);
  }
  return isHeader;
}

/** Tables that were put one after the other repeat their header. `rows` are those that may do so. */
export function warnOfHeaderAmong(table: Table, rows: Iterable<number>, problems: Problems): void {
  const { header = [] } = table;
  let tries = 0;
  for (const row of header.length < 2 ? [] : rows) {
    if (tries++ === MOST_ROWS_TRIED) return;
    if (table.row(row).every((cell, column) => tidy(cell) === tidy(header[column])))
      return problems.warn(table.spanOf(row), "this row repeats the header, but is taken as data", "remove it");
  }
}

/** Objects that spell one key in two ways would leave each row with a null in one of two columns. */
export function warnOfSplitColumns(table: Table, problems: Problems): void {
  const { header = [] } = table;
  const isFilled = (column: number): boolean[] => {
    const { texts, codes } = table.column(column);
    return Array.from(codes, (code) => texts[code] !== "");
  };
  for (const [first, second] of groupBy(header.keys(), (column) => foldName(header[column])).values()) {
    if (second === undefined) continue;
    const [a, b] = [isFilled(first), isFilled(second)];
    if (b.includes(true) && !a.some((isIn, row) => isIn && b[row]))
      problems.warn(
        table.spanOf(b.indexOf(true)),
        `${quote(header[second])} and ${quote(header[first])} are taken as two columns, but no row has both`,
        "spell the key one way",
      );
  }
}
