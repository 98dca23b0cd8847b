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
  /** The file again, in its own format, without the `removed` rows and with the given cells of others emptied. */
  rewrite(removed: ReadonlySet<number>, nulled: ReadonlyMap<number, number[]>): Uint8Array;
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
