/** What follows the # in the id of a database's row. It does not depend on which other rows were fetched. */
import { lazy } from "../../base/lazy.js";
import { sha256 } from "../../base/sha256.js";
import { isPlainDecimal, quote } from "../../model/values.js";
import { NUMBER_CELL, textOf, type StoredCell } from "./batch.js";
import type { StoredRows } from "./rows.js";
import type { SchemaColumn, TableSchema } from "./schema.js";

const BARE = /^[\p{L}\p{N}_][\p{L}\p{N}_.:@+/-]*$/u;

/** In quotes wherever it could be taken for two parts, for a cell's column, or for a number in the same column. */
function keyPart(cell: StoredCell, { kind }: SchemaColumn): string {
  const text = textOf(cell);
  return cell[0] === NUMBER_CELL || (BARE.test(text) && !(kind === "any" && isPlainDecimal(text))) ? text : quote(text);
}

export function rowIds({ columns, key, rowNumber }: TableSchema, rows: StoredRows): (row: number) => string {
  const numberOf = (row: number): string => textOf(rows.cell(row, columns.length));
  if (key.length > 0) {
    // SQLite lets a primary key be null, in any number of rows.
    return (row) =>
      key.some((column) => rows.cell(row, column) === "")
        ? `rowid=${numberOf(row)}`
        : key.map((column) => keyPart(rows.cell(row, column), columns[column])).join();
  }
  if (rowNumber) return numberOf;
  const copies = lazy(() => {
    const counts = new Int32Array(rows.size).fill(1);
    for (let row = 1; row < rows.size; row++)
      if (columns.every((_, at) => rows.cell(row, at) === rows.cell(row - 1, at))) counts[row] += counts[row - 1];
    return counts;
  });
  return (row) => {
    const digest = sha256(JSON.stringify(rows.row(row).slice(0, columns.length)));
    return digest.digest("hex").slice(0, 16) + (copies()[row] > 1 ? `-${copies()[row]}` : "");
  };
}
