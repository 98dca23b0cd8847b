/** Finds each column's number format and date order. A column has one of each, or none. */
import { range } from "../../base/collections/int-list.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { isPlainDecimal } from "../../model/values.js";
import type { ColumnUse, Table } from "../../model/table.js";
import { parseAmount } from "./amounts.js";
import { localTexts, tidied, type Cells } from "./cells.js";
import { DATE_ORDERS, parseMoment, surveyDates, type DateOrder } from "./dates.js";
import { surveyNumbers, type DecimalMark } from "./numbers.js";

export interface CellFormat {
  mark?: DecimalMark;
  /** Whether dates are read as dates. */
  dates: boolean;
  order?: DateOrder;
  /** It holds cells that could be read in two ways, and the user has been told. */
  ambiguous?: boolean;
}

interface Finding<Choice> {
  choice?: Choice;
  /** The choice follows from the cells or from an option, so it says something about similar columns. */
  proved?: boolean;
  ambiguity?: { cell: string; cause: string; possible: Choice[] };
}

const MARKS: DecimalMark[] = [".", ","];
const SEPARATED = /\d[.,'’ \u00a0\u202f]\d|^\D*,\d/;
const NOT_PLAIN = /\d[,'’ \u00a0\u202f]\d|\d\.\d{3}\.\d/;

/** `columns` are compared with each other. Where only equality within one column matters, an ambiguity is harmless. */
export function findFormats(columns: Cells[], use: ColumnUse, problems?: Problems): CellFormat[] {
  const matters = use.ordered || use.matched;
  const formats = columns.map((): CellFormat => ({ dates: false }));
  const settle = <Choice>(findings: Finding<Choice>[], options: string): (Choice | undefined)[] =>
    findings.map(({ choice, ambiguity }, at) => {
      if (!ambiguity || !matters) return choice;
      const own = columns[at];
      const peers = findings.filter(
        ({ proved }, other) => proved && (!own.table || own.table === columns[other].table),
      );
      const [borrowed, ...others] = new Set(peers.map((peer) => peer.choice!));
      if (others.length === 0 && ambiguity.possible.includes(borrowed)) return borrowed;
      const span = own.spanOf(own.texts.indexOf(ambiguity.cell));
      const message = `${ambiguity.cell}${own.where} ${ambiguity.cause}`;
      if (own.table)
        throw refusal(message, `settle it with ${options} (or keep the column as it is with #text or --text)`, span);
      problems?.warn(
        span,
        `${message}, so it stays text`,
        `settle it with ${options}, or write it like 1234.5 or "2024-01-31"`,
      );
      formats[at].ambiguous = true;
      return undefined;
    });

  // Among other text a separator is a difference to find and not a format, unless it meets a column in that format.
  let marks = columns.map((cells) => findMark(cells, use, use.ordered));
  if (use.matched && !use.ordered && marks.some(({ choice }) => choice))
    marks = columns.map((cells) => findMark(cells, use, true));
  settle(marks, "--decimal . or --decimal ,").forEach((mark, at) => (formats[at].mark = mark));

  const dated = use.ordered || (use.matched && columns.some(({ table }) => table) && columns.some(holdsOnlyDates));
  const named = columns.some(({ table }) => table?.options.dates);
  columns.forEach((cells, at) => (formats[at].dates = !cells.isText && (dated || named)));
  const orders = columns.map((cells, at) => (formats[at].dates ? findOrder(cells) : {}));
  settle(orders, "--dates dmy, mdy or ymd").forEach((order, at) => (formats[at].order = order));
  return formats;
}

function findMark(cells: Cells, { ordered, matched }: ColumnUse, lenient: boolean): Finding<DecimalMark> {
  const { table, options } = cells;
  const delimited = table && !table.typed;
  if (cells.isText || !(delimited || lenient)) return {};
  if (options.decimal) return { choice: options.decimal, proved: true };
  const texts = localTexts(cells);
  const pointsArePlain = !delimited || table.delimiter === ",";
  if (!texts.some((text) => (pointsArePlain ? NOT_PLAIN : SEPARATED).test(text))) return {};
  const digitsOf = (text: string): string => (ordered && !isPlainDecimal(text) && parseAmount(text)?.digits) || text;
  const digits = texts.map(digitsOf);
  const { only, twoWays, local, hasText, unevenGrouping } = surveyNumbers(digits, !lenient);
  if ((hasText && !lenient) || (unevenGrouping && !ordered && !matched)) return {};
  const cellOf = (found: string): string => texts[digits.indexOf(found)];
  if (only["."] && only[","])
    return {
      ambiguity: {
        cell: cellOf(only[","]),
        cause: `has a decimal comma, but ${cellOf(only["."])} has a decimal point`,
        possible: [],
      },
    };
  if (only["."] || only[","]) return { choice: only["."] ? "." : ",", proved: true };
  if (!twoWays) return { choice: local ? "." : undefined };
  // Those who write $ or £ first group with commas.
  if (/^\W?[$£]\s?\d+,/.test(cellOf(twoWays))) return { choice: ".", proved: true };
  const elsewhere = delimited && markOfOtherColumns(table);
  if (elsewhere) return { choice: elsewhere, proved: true };
  const cell = digits.find((text) => /^-?[1-9]\d{0,2},\d{3}$/.test(text)) ?? twoWays;
  if (isPlainDecimal(cell) && table?.delimiter !== ";") return {};
  return {
    ambiguity: { cell: cellOf(cell), cause: "could have a decimal mark or a thousands separator", possible: MARKS },
  };
}

const tableMarks = new WeakMap<Table, DecimalMark[]>();

function markOfOtherColumns(table: Table): DecimalMark | undefined {
  let marks = tableMarks.get(table);
  if (!marks) {
    const surveys = range(table.width).map((index) => {
      const cells = table.column(index);
      return surveyNumbers(localTexts({ texts: tidied(cells, table), exact: cells.exact }), true);
    });
    marks = MARKS.filter((mark) => surveys.some(({ only, hasText }) => !hasText && only[mark]));
    tableMarks.set(table, marks);
  }
  return marks.length === 1 ? marks[0] : undefined;
}

function holdsOnlyDates(cells: Cells): boolean {
  const isDate = (text: string): boolean =>
    !isPlainDecimal(text) && DATE_ORDERS.some((order) => (parseMoment(text, order)?.local.length ?? 0) >= 10);
  const texts = cells.model ? [cells.model] : localTexts(cells);
  return !cells.isText && !cells.isConstant && texts.length > 0 && texts.every(isDate);
}

function findOrder(cells: Cells): Finding<DateOrder> {
  if (cells.options.dates) return { choice: cells.options.dates, proved: true };
  const { orders, ambiguous } = surveyDates(localTexts(cells));
  if (ambiguous === undefined) return { choice: orders[0], proved: orders.length === 1 };
  return {
    ambiguity: {
      cell: ambiguous,
      cause: "is a date, but the order of its day, month and year is unclear",
      possible: orders,
    },
  };
}
