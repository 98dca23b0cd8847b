import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import { NULL, quote, type Value, type Values } from "../../model/values.js";
import { amountLike } from "./amounts.js";
import { tidy } from "../table.js";
import type { ColumnCells, Table } from "../../model/table.js";

/** The distinct cells of one column of a table, of one column of inline facts, or of one constant. */
export interface Cells extends Pick<ColumnCells, "exact" | "units" | "nested" | "model"> {
  /** Tidied. Undefined is null. */
  texts: (string | undefined)[];
  /** What each text is by itself. Only facts, constants and cells with types have it. */
  given?: Value[];
  table?: Table;
  isConstant?: boolean;
  /** Declared with `#text`, or typed so by a database. */
  isText: boolean;
  /** Declared with `#text`, or of a type that is compared by its text. No other reading comes into question. */
  isKept?: boolean;
  options: TableOptions;
  /** As in "in column price". Empty for a constant. */
  where: string;
  /** Only while the cells are being read. */
  spanOf(code: number): Span | undefined;
}

export function tidied(
  { texts, nullAt }: Pick<ColumnCells, "texts" | "nullAt">,
  { options, emptyIsText, verbatim }: Table,
): (string | undefined)[] {
  const nulls = options.nulls?.map(tidy);
  return texts.map((raw, code) => {
    const text = verbatim ? raw : tidy(raw);
    return code === nullAt || (text === "" && !emptyIsText) || nulls?.includes(text) ? undefined : text;
  });
}

const fileTwins = new WeakMap<Table, Table>();

/** A database's cells, and the constants that were made text for their sake, as if they stood in a CSV file. */
export function asFileCells(cells: Cells): Cells {
  const { table, texts, isText, isKept } = cells;
  if (isKept || !table?.verbatim) return { ...cells, isText: isText && Boolean(isKept), given: undefined };
  if (!fileTwins.has(table)) fileTwins.set(table, { ...table, typed: false, verbatim: false, emptyIsText: false });
  const twin = fileTwins.get(table)!;
  return {
    ...cells,
    isText: false,
    given: undefined,
    table: twin,
    texts: tidied({ texts: texts.map((text = "") => text) }, twin),
  };
}

export function inlineCells(given: Value[], values: Values): Pick<Cells, "texts" | "exact" | "given"> {
  const texts = given.map((value) => (value === NULL ? undefined : values.spelling(value)));
  return { texts, exact: given.map((value) => values.isNumber(value)), given };
}

/** The texts that could be in a local format. */
export function localTexts({ texts, exact }: Pick<Cells, "texts" | "exact">): string[] {
  return texts.filter((text, code): text is string => text !== undefined && !exact?.[code]);
}

/** With the unit that a workbook shows. */
export function seen({ texts, units }: Cells, code: number): string {
  return units?.[code] ? amountLike(texts[code]!, units[code] === "%" ? "0%" : `${units[code]}0`) : texts[code]!;
}

/** A cell with its place, for a message. */
export function describe(cells: Cells, code: number): string {
  return quote(seen(cells, code)) + cells.where;
}
