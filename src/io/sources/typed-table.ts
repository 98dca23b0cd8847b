/** Fetched rows as a `Table`. Unless types are inferred, nothing is trimmed, and the empty text is not null. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { TableOptions } from "../../base/types.js";
import type { ColumnCells, Table } from "../../model/table.js";
import { NUMBER_CELL, TEXT_CELL, textOf, type StoredCell } from "./batch.js";
import type { StoredRows } from "./rows.js";
import type { SchemaColumn, ColumnKind } from "./schema.js";

const MODELS: Partial<Record<ColumnKind, string>> = {
  date: "2000-01-01",
  timestamp: "2000-01-01 00:00:00",
  instant: "2000-01-01 00:00:00+00:00",
};

declare module "../../model/table.js" {
  interface Table {
    /** Present where the columns have types. */
    columns?: SchemaColumn[];
  }
}

/** `label` says where the rows are from. */
export function typedTable(
  label: string,
  columns: SchemaColumn[],
  rows: StoredRows,
  options: TableOptions,
  context: Context,
): Table {
  const verbatim = options.types !== "infer";
  const column = (index: number): ColumnCells => {
    const known = new Map<StoredCell, number>();
    const codes = new Int32Array(rows.size);
    for (let row = 0; row < rows.size; row++) {
      context.poll(4);
      const cell = rows.cell(row, index);
      codes[row] = known.get(cell) ?? known.set(cell, known.size).size - 1;
    }
    const cells = [...known.keys()];
    const exact = cells.map((cell) => cell[0] === NUMBER_CELL);
    return { texts: cells.map(textOf), codes, exact, nullAt: known.get(""), model: MODELS[columns[index].kind] };
  };
  return {
    header: columns.map(({ name }) => name),
    width: columns.length,
    size: rows.size,
    options,
    typed: verbatim,
    emptyIsText: verbatim,
    verbatim,
    isReadOnly: true,
    columns,
    column,
    row: (row) =>
      columns
        .map((_, index) => rows.cell(row, index))
        .map((cell) => (cell === TEXT_CELL && verbatim ? '""' : textOf(cell))),
    mayHold: (word) => rows.mayHold(word),
    spanOf: () => undefined,
    rewrite: refusingToWrite(label),
  };
}

export function refusingToWrite(label: string): Table["rewrite"] {
  return () => {
    throw refusal(
      `--write cannot make a changed copy of ${label}`,
      "--format csv lists the changes, and for a database --format sql prints them as a transaction",
    );
  };
}
