/** Tables that come row by row, with named or numbered cells: JSON, and rows in memory. */
import { IntList } from "../base/collections/int-list.js";
import type { Context } from "../base/context.js";
import { failure, refusal } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import { LIMITS } from "../base/limits.js";
import type { Cell, Row, TableOptions } from "../base/types.js";
import { withoutExponent } from "./cells/numbers.js";
import { foldName, tidy, type Expectation } from "./table.js";
import type { ColumnCells, Table } from "../model/table.js";

/** In place of the cell of a name that a row lacks. It is null. */
export const MISSING = -1;

/** Sorts cells into columns. A cell is a number that means something to the caller. */
export class RowCollector {
  private readonly columns = new Map<string | number, number>();
  private readonly cells: IntList[] = [];
  private size = 0;
  private named?: boolean;

  constructor(private readonly expected: Expectation) {}

  startRow(named: boolean, at?: Span): void {
    if (this.named === undefined && named) this.expected.declared?.forEach((name) => this.column(name));
    if (named !== (this.named ??= named))
      throw refusal("some rows are objects and others are lists", "write all rows the same way", at);
  }

  /** The index of the column with this name or position. A missing name is a null; a missing position is an error. */
  column(key: string | number, at?: Span): number {
    const named = typeof key === "string";
    const name = named ? tidy(key) : key;
    const declared = named && this.expected.declared?.find((candidate) => foldName(candidate) === foldName(key));
    const known = this.columns.get(name) ?? (declared ? this.columns.get(declared) : undefined);
    if (known !== undefined) return known;
    if (!named && this.size > 0)
      throw refusal(`row ${this.size + 1} is longer than the first`, "give every row the same length", at);
    if (this.cells.length === LIMITS.columns)
      throw failure("limit", `the table has over ${LIMITS.columns} columns`, "drop unused ones", at);
    this.columns.set(name, this.cells.length);
    const cells = new IntList();
    while (cells.length < this.size) cells.push(MISSING);
    return this.cells.push(cells) - 1;
  }

  /** False if the row already has a cell there. */
  set(column: number, cell: number): boolean {
    if (this.cells[column].length > this.size) return false;
    this.cells[column].push(cell);
    return true;
  }

  endRow(at?: Span): void {
    for (const cells of this.cells) {
      if (cells.length > this.size) continue;
      if (!this.named)
        throw refusal(`row ${this.size + 1} is shorter than the first`, "give every row the same length", at);
      cells.push(MISSING);
    }
    this.size++;
  }

  finish(): { header?: string[]; cells: Int32Array[] } {
    const names = this.expected.declared ?? this.expected.mentioned;
    // With no rows there are no keys either, so the table has whatever columns the rules expect.
    if (this.named === undefined && names.length > 0) {
      this.named = true;
      names.forEach((name) => this.column(name));
    }
    const header = this.named ? ([...this.columns.keys()] as string[]) : undefined;
    return { header, cells: this.cells.map((cells) => cells.view()) };
  }
}

const isNumeric = (cell: Cell): boolean => typeof cell === "number" || typeof cell === "bigint";

function spell(cell: Cell): string | undefined {
  if (cell === null || cell === undefined) return "";
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? undefined : cell.toISOString();
  if (typeof cell === "number") return Number.isFinite(cell) ? withoutExponent(String(cell)) : undefined;
  return ["string", "bigint", "boolean"].includes(typeof cell) ? String(cell) : undefined;
}

export function tableFromRows(
  name: string,
  rows: readonly Row[],
  options: TableOptions,
  expected: Expectation,
  context: Context,
): Table {
  const collector = new RowCollector(expected);
  const given: Cell[] = [];
  for (const [index, row] of rows.entries()) {
    // A Map, a Date or a Buffer is an object too, but its content is not in its fields.
    if (!Array.isArray(row) && Object.prototype.toString.call(row) !== "[object Object]")
      throw refusal(
        `row ${index + 1} of ${name} is not a plain object or an array`,
        "for a Map, use Object.fromEntries",
      );
    collector.startRow(!Array.isArray(row));
    for (const [key, cell] of Array.isArray(row) ? (row as Cell[]).entries() : Object.entries(row)) {
      const place = (): string => `cell ${key} of ${name}#${index + 1}`;
      if (spell(cell) === undefined)
        throw refusal(
          `${place()} is not text, a finite number, a boolean, a date or null`,
          "flatten or drop the column",
        );
      if (!collector.set(collector.column(key), given.push(cell) - 1))
        throw refusal(`${place()} has the name of another`, "rename one of them");
      context.poll(4);
    }
    collector.endRow();
  }
  const { header, cells } = collector.finish();
  const column = (index: number): ColumnCells => {
    const known = new Map<Cell, number>();
    const codes = cells[index].map((at) => known.get(given[at]) ?? known.set(given[at], known.size).size - 1);
    const distinct = [...known.keys()];
    return { texts: distinct.map((cell) => spell(cell)!), codes, exact: distinct.map(isNumeric) };
  };
  return {
    header,
    width: cells.length,
    size: rows.length,
    options,
    typed: true,
    column,
    row: (row) => cells.map((places) => spell(given[places[row]])!),
    mayHold: () => true,
    spanOf: () => undefined,
    rewrite: () => {
      throw refusal(`${name} has no file to write`);
    },
  };
}
