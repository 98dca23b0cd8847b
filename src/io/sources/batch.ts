/** Rows as they travel from a driver, and as they are kept: one string for each column of some thousand rows. */

/** A letter for its type, followed by its text. Null is empty. Two cells with the same text may be one value, as 1.0 is 1. */
export type StoredCell = string;

export const NUMBER_CELL = "n";
export const TEXT_CELL = "t";
/** Its text is `\x` and hexadecimal digits. */
export const BYTES = "b";

export function textOf(cell: StoredCell): string {
  return cell.slice(1);
}

export const BATCH_ROWS = 4096;
const BATCH_CHARACTERS = 2 ** 24;

export interface Batch {
  size: number;
  /** Row i lies between `bounds[i]` and `bounds[i + 1]`. */
  columns: { cells: string; bounds: Int32Array }[];
}

export function cellIn({ columns }: Batch, row: number, column: number): StoredCell {
  const { cells, bounds } = columns[column];
  return cells.slice(bounds[row], bounds[row + 1]);
}

export class Batcher {
  private rows: StoredCell[][] = [];
  private characters = 0;

  constructor(private readonly onBatch: (batch: Batch) => void) {}

  /** True if that completed a batch. */
  add(row: StoredCell[]): boolean {
    for (const cell of row) this.characters += cell.length;
    const isFull = this.rows.push(row) === BATCH_ROWS || this.characters > BATCH_CHARACTERS;
    if (isFull) this.flush();
    return isFull;
  }

  flush(): void {
    const { rows } = this;
    if (rows.length === 0) return;
    [this.rows, this.characters] = [[], 0];
    const columns = rows[0].map((_, column) => {
      const cells = rows.map((row) => row[column]);
      const bounds = new Int32Array(rows.length + 1);
      cells.forEach((cell, row) => (bounds[row + 1] = bounds[row] + cell.length));
      return { cells: cells.join(""), bounds };
    });
    this.onBatch({ size: rows.length, columns });
  }
}
