/** What a relation needs of the table that holds its rows. Each format in io/ implements it. */
import type { Span } from "../base/diagnostics/source.js";
import type { TableOptions } from "../base/types.js";

/** The cells of one column, as a dictionary. An empty text is null. */
export interface ColumnCells {
  /** In the order of their first rows. Two may be equal, where the file quotes one text in two ways. */
  texts: string[];
  /** By row, the place of its cell in `texts`. The caller may overwrite it. */
  codes: Int32Array;
  /** By text, whether it came as a number, and so is in no local format. */
  exact?: boolean[];
  /** By text, the currency or the percent sign that a workbook shows beside a number. */
  units?: (string | undefined)[];
  /** The first text that stands for a JSON list or object. */
  nested?: number;
  /** In a `verbatim` table, the one text that stands for null. */
  nullAt?: number;
  /** For a database's dates or timestamps: how it writes each of them, but for fractions of a second. */
  model?: string;
}

/** A table as it was saved: nothing is trimmed or interpreted yet. */
export interface Table {
  /** Absent when the file has no header. */
  header?: string[];
  width: number;
  size: number;
  options: TableOptions;
  /** The cells came as JSON or from memory, where a number is not written as text. */
  typed: boolean;
  /** As in Soufflé, which has no null. */
  emptyIsText?: boolean;
  /** No changed copy of it can be written. */
  isReadOnly?: boolean;
  delimiter?: string;
  path?: string;
  /** Each cell has a type, as in a database, and is taken as it is. */
  verbatim?: boolean;
  /** Some of a database's rows were left there, as having no bearing on the goals. */
  isPartial?: boolean;
  /** What follows the # in a row's id, if that is not its number. */
  idOf?(row: number): string;
  /** Quickest when the columns are asked for from left to right. */
  column(index: number): ColumnCells;
  row(row: number): string[];
  /** False only if no cell is this word. Far cheaper than reading a column. */
  mayHold(word: string): boolean;
  /** Where the row starts. The span has a place, but no text to quote. */
  spanOf(row: number): Span | undefined;
  /** The file again, in its own format. Whatever the edits do not touch keeps its bytes. */
  rewrite(edits: TableEdits): Uint8Array;
}

/** Rows and columns count from 0. A cell is its text, without quoting, and an empty one is null. */
export interface TableEdits {
  removed?: ReadonlySet<number>;
  /** By row, then by column. */
  changed?: ReadonlyMap<number, ReadonlyMap<number, string>>;
  /** Whole rows, which go below the last. */
  added?: readonly (readonly string[])[];
}

export interface ColumnUse {
  /** A rule orders it, or a column that it is compared with. */
  ordered: boolean;
  /** SQL on its database orders it. Its cells stay as they are stored, so it does not count as `ordered`. */
  orderedAsStored?: boolean;
  /** A rule calculates with it, or compares it with a calculated number. It is then ordered too. */
  calculated?: boolean;
  /** A rule matches it with a constant or with another column. */
  matched: boolean;
  /** An option gives its format, so a database's text in it is read like the cells of a file. */
  inferred?: boolean;
  /** Its letter case does not count. */
  caseless?: boolean;
}
