import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import { NULL, quote, type Value, type Values } from "../../model/values.js";
import { tidy } from "../table.js";
import type { ColumnCells, Table } from "../../model/table.js";

/** The distinct cells of one column of a table, of one column of inline facts, or of one constant. */
export interface Cells {
  /** Tidied. Undefined is null. */
  texts: (string | undefined)[];
  /** By text, whether it came as a number, and so is in no local format. */
  exact?: boolean[];
  /** The first text that stands for a JSON list or object. */
  nested?: number;
  /** What each text is by itself. Only facts, constants and cells with types have it. */
  given?: Value[];
  /** As in `ColumnCells`. */
  model?: string;
  table?: Table;
  isConstant?: boolean;
  /** Declared with `#text`. */
  isText: boolean;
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

export function inlineCells(given: Value[], values: Values): Pick<Cells, "texts" | "exact" | "given"> {
  const texts = given.map((value) => (value === NULL ? undefined : values.spelling(value)));
  return { texts, exact: given.map((value) => values.isNumber(value)), given };
}

/** The texts that could be in a local format. */
export function localTexts({ texts, exact }: Pick<Cells, "texts" | "exact">): string[] {
  return texts.filter((text, code): text is string => text !== undefined && !exact?.[code]);
}

/** A cell with its place, for a message. */
export function describe(cells: Cells, code: number): string {
  return quote(cells.texts[code]!) + cells.where;
}
