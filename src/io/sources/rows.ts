/** The rows fetched from one table, in an order that does not depend on how the database found them. */
import { partitionPoint } from "../../base/collections/halving.js";
import { IntList } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { BATCH_ROWS, cellIn, NUMBER_CELL, textOf, type Batch, type StoredCell } from "./batch.js";

const numberIn = (cell: StoredCell): number => (cell[0] === NUMBER_CELL ? Number(textOf(cell)) : NaN);

/** Numbers go by size, and only equal cells tie. */
function compareCells(a: StoredCell, b: StoredCell): number {
  return a === b ? 0 : numberIn(a) - numberIn(b) || (a < b ? -1 : 1);
}

export class StoredRows {
  static readonly NONE = new StoredRows([], new Int32Array(0));

  /** A place is a batch's index times `BATCH_ROWS`, plus a row in it. */
  private constructor(
    private readonly batches: Batch[],
    private readonly places: Int32Array,
  ) {}

  static inOrder(batches: Batch[]): StoredRows {
    const places = new IntList();
    batches.forEach(({ size }, at) => {
      for (let row = 0; row < size; row++) places.push(at * BATCH_ROWS + row);
    });
    return new StoredRows(batches, places.view());
  }

  /**
   * Unites the results of several queries, sorted by the `identity` columns. Rows that agree in these are one row found
   * twice, unless they are in one result: a table without a key may hold copies.
   */
  static united(results: Batch[][], identity: number[], context: Context): StoredRows {
    const all = StoredRows.inOrder(results.flat());
    const [first, ...others] = identity;
    const leads = Array.from(all.places, (_, row) => all.cell(row, first));
    const numbers = Float64Array.from(leads, numberIn);
    const compare = (a: number, b: number): number => {
      context.poll();
      let order = numbers[a] - numbers[b] || compareCells(leads[a], leads[b]);
      for (let at = 0; order === 0 && at < others.length; at++)
        order = compareCells(all.cell(a, others[at]), all.cell(b, others[at]));
      return order;
    };
    const sorted = [...leads.keys()].sort(compare);
    const resultOfBatch = results.flatMap((batches, at) => batches.map(() => at));
    const resultOf = (row: number): number => resultOfBatch[Math.floor(all.places[row] / BATCH_ROWS)];
    const kept = new IntList();
    let [copies, most] = [0, 0];
    sorted.forEach((row, at) => {
      if (results.length > 1 && (at === 0 || compare(sorted[at - 1], row) !== 0)) [copies, most] = [0, 0];
      else if (at > 0 && resultOf(sorted[at - 1]) !== resultOf(row)) copies = 0;
      if (++copies <= most) return;
      most = copies;
      kept.push(all.places[row]);
    });
    return new StoredRows(all.batches, kept.view());
  }

  get size(): number {
    return this.places.length;
  }

  get width(): number {
    return this.batches.at(0)?.columns.length ?? 0;
  }

  cell(row: number, column: number): StoredCell {
    const place = this.places[row];
    return cellIn(this.batches[Math.floor(place / BATCH_ROWS)], place % BATCH_ROWS, column);
  }

  row(row: number): StoredCell[] {
    return Array.from({ length: this.width }, (_, column) => this.cell(row, column));
  }

  /** The rows that have these cells in the `identity` columns, by which they were united: the first, and one past the last. */
  rangeOf(identity: number[], cells: StoredCell[]): [number, number] {
    const orderOf = (row: number): number =>
      identity.reduce((own, at) => own || compareCells(this.cell(row, at), cells[at]), 0);
    return [
      partitionPoint(this.size, (row) => orderOf(row) < 0),
      partitionPoint(this.size, (row) => orderOf(row) <= 0),
    ];
  }

  mayHold(word: string): boolean {
    return this.batches.some(({ columns }) => columns.some(({ cells }) => cells.includes(word)));
  }
}
