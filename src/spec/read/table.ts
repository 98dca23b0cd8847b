import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";

/** A table as it was saved: nothing is trimmed or interpreted yet. */
export interface Table {
  /** Absent when the file has no header. */
  header?: string[];
  /** Column by column. An empty string is null. */
  cells: string[][];
  size: number;
  options: TableOptions;
  /** Cells that came as JSON or from memory are never in a local number format. */
  typed: boolean;
  delimiter?: string;
  path?: string;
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

/** What the specification knows about a table before reading it. */
export interface Expectation {
  /** From `#relation`. */
  declared?: string[];
  /** Column names that rules mention. */
  mentioned: string[];
}

const NON_ASCII = /[^\0-\x7f]/;

/** Undoes what saving a file does to a cell: stray spaces and decomposed accents. */
export function tidy(cell: string): string {
  const trimmed = cell.trim();
  return NON_ASCII.test(trimmed) ? trimmed.normalize("NFC") : trimmed;
}

export function foldName(name: string): string {
  return tidy(name).toLowerCase().replace(/\s+/g, " ");
}
