/** Tables that come row by row, with named or numbered cells: JSON, and rows in memory. */
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import type { Cell, Row, TableOptions } from "../../base/types.js";
import { withoutExponent } from "./numbers.js";
import { foldName, tidy, type Expectation, type Table } from "./table.js";

export class RowCollector {
  private readonly columns = new Map<string | number, number>();
  private readonly cells: string[][] = [];
  private size = 0;
  private named?: boolean;

  constructor(private readonly expected: Expectation) {}

  /** The index of the column with this name or position. A missing name is a null; a missing position is an error. */
  column(key: string | number, at?: Span): number {
    const named = typeof key === "string";
    if (this.named === undefined) {
      this.named = named;
      if (named) this.expected.declared?.forEach((name) => this.column(name));
    }
    if (named !== this.named)
      throw refusal("some rows are objects and others are lists", "write all rows the same way", at);
    const name = named ? tidy(key) : key;
    const declared = named && this.expected.declared?.find((candidate) => foldName(candidate) === foldName(key));
    const known = this.columns.get(name) ?? (declared ? this.columns.get(declared) : undefined);
    if (known !== undefined) return known;
    if (!named && this.size > 0)
      throw refusal(`row ${this.size + 1} is longer than the first`, "give every row the same length", at);
    if (this.cells.length === LIMITS.columns)
      throw failure("limit", `the table has over ${LIMITS.columns} columns`, "drop unused ones", at);
    this.columns.set(name, this.cells.length);
    return this.cells.push(new Array<string>(this.size).fill("")) - 1;
  }

  add(row: Map<number, string>, at?: Span): void {
    if (this.named === false && row.size < this.cells.length) {
      throw refusal(`row ${this.size + 1} is shorter than the first`, "give every row the same length", at);
    }
    this.cells.forEach((column, index) => column.push(row.get(index) ?? ""));
    this.size++;
  }

  finish(): Pick<Table, "header" | "cells" | "size"> {
    // With no rows there are no keys either, so the table has whatever columns the rules expect.
    if (this.size === 0) (this.expected.declared ?? this.expected.mentioned).forEach((name) => this.column(name));
    return {
      header: this.named ? ([...this.columns.keys()] as string[]) : undefined,
      cells: this.cells,
      size: this.size,
    };
  }
}

function spell(cell: Cell, place: string): string {
  if (cell === null || cell === undefined) return "";
  if (cell instanceof Date && !Number.isNaN(cell.getTime())) return cell.toISOString();
  if (typeof cell === "number" && Number.isFinite(cell)) return withoutExponent(String(cell))!;
  if (["string", "bigint", "boolean"].includes(typeof cell)) return String(cell);
  throw refusal(`${place} is not text, a finite number, a boolean, a date or null`, "flatten or drop the column");
}

export function tableFromRows(name: string, rows: readonly Row[], options: TableOptions, expected: Expectation): Table {
  const collector = new RowCollector(expected);
  rows.forEach((row, index) => {
    if (typeof row !== "object" || row === null)
      throw refusal(`row ${index + 1} of ${name} is not an object or an array`);
    const entries: [string | number, Cell][] = Array.isArray(row)
      ? [...(row as Cell[]).entries()]
      : Object.entries(row);
    collector.add(
      new Map(
        entries.map(([key, cell]) => [collector.column(key), spell(cell, `cell ${key} of ${name}#${index + 1}`)]),
      ),
    );
  });
  const rewrite = (): never => {
    throw refusal(`${name} has no file to write`);
  };
  return { ...collector.finish(), options, typed: true, spanOf: () => undefined, rewrite };
}
