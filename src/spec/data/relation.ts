import type { Span } from "../../base/diagnostics/source.js";
import { ColumnReader, type ColumnUse } from "../read/column-reader.js";
import type { Table } from "../read/table.js";
import { NULL, type Value, type Values } from "./values.js";

/** The stored tuples of one predicate: the rows of its table, if it has one, then its inline facts. */
export class Relation {
  readonly facts: Value[][] = [];
  /** Every place where each inline fact is written. */
  readonly factSpans: Span[][] = [];
  /** The database-wide number of each row. */
  readonly tuples: number[] = [];
  /** How rules use each column. It decides how a table's cells are read, so it is complete before any is. */
  readonly uses: ColumnUse[];
  private readonly factRows = new Map<string, number>();
  private readonly columns: (Int32Array | undefined)[] = [];
  private readonly readers: (ColumnReader | undefined)[] = [];

  constructor(
    readonly name: string,
    readonly arity: number,
    private readonly values: Values,
    readonly textColumns: ReadonlySet<number>,
    readonly columnNames?: string[],
    readonly table?: Table,
  ) {
    this.uses = Array.from({ length: arity }, () => ({ ordered: false, matched: false }));
  }

  get size(): number {
    return this.tuples.length;
  }

  get tableRows(): number {
    return this.table?.size ?? 0;
  }

  /** Returns the fact's row if it is new. */
  addFact(args: Value[], span?: Span): number | undefined {
    const known = this.factRow(args);
    if (known !== undefined) {
      if (span) this.factSpans[known - this.tableRows].push(span);
      return undefined;
    }
    const row = this.tableRows + this.facts.push(args) - 1;
    this.factSpans.push(span ? [span] : []);
    this.factRows.set(args.join(), row);
    return row;
  }

  factRow(args: readonly Value[]): number | undefined {
    return this.factRows.get(args.join());
  }

  /** Columns are interned on first use: most columns of a wide table are never needed. */
  column(index: number): Int32Array {
    let column = this.columns[index];
    if (!column) {
      column = new Int32Array(this.size);
      const rows = this.tableRows;
      if (rows > 0) this.reader(index).readAll(column);
      for (let fact = 0; fact < this.facts.length; fact++) column[rows + fact] = this.facts[fact][index];
      this.columns[index] = column;
    }
    return column;
  }

  row(row: number): Value[] {
    if (row >= this.tableRows) return this.facts[row - this.tableRows];
    return this.uses.map((_, index) => this.columns[index]?.[row] ?? this.reader(index).read(row));
  }

  /** The row's cells for people. A null is empty. */
  shown(row: number): string[] {
    return this.row(row).map((value) => (value === NULL ? "" : this.values.spelling(value)));
  }

  /** The value as a cell of this column would spell it. A null is empty. */
  spell(index: number, value: Value): string {
    if (value === NULL) return "";
    return this.table ? this.reader(index).spell(value) : this.values.spelling(value);
  }

  columnName(index: number): string {
    return this.columnNames?.[index] ?? String(index + 1);
  }

  private reader(index: number): ColumnReader {
    return (this.readers[index] ??= new ColumnReader(
      this.table!,
      index,
      this.uses[index],
      this.textColumns.has(index),
      this.values,
    ));
  }
}
