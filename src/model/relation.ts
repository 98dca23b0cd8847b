import type { Span } from "../base/diagnostics/source.js";
import type { ColumnUse, Table } from "./table.js";
import { NULL, type Value, type Values } from "./values.js";

/** The stored tuples of one predicate: the rows of its table, if it has one, then its inline facts. `CellRelation` reads the table. */
export class Relation {
  /** As they are written, which is how their ids show them. Rules see `row` and `column`. */
  readonly facts: Value[][] = [];
  /** Every place where each inline fact is written. */
  readonly factSpans: Span[][] = [];
  /** The database-wide number of each row. */
  readonly tuples: number[] = [];
  /** How rules use each column. It decides how a table's cells are read, so it is complete before any is. */
  readonly uses: ColumnUse[];
  private readonly factRows = new Map<string, number>();
  private rowsById?: Map<string, number>;
  protected readonly columns: (Int32Array | undefined)[] = [];

  constructor(
    readonly name: string,
    readonly arity: number,
    protected readonly values: Values,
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

  /** The table's row whose id has this text after its #. Accents may be composed either way. */
  rowWithId(text: string): number | undefined {
    const { table, tableRows } = this;
    if (!table?.idOf) return /^0*[1-9]\d*$/.test(text) && Number(text) <= tableRows ? Number(text) - 1 : undefined;
    this.rowsById ??= new Map(Array.from({ length: tableRows }, (_, row) => [table.idOf!(row).normalize("NFC"), row]));
    return this.rowsById.get(text);
  }

  column(index: number): Int32Array {
    return (this.columns[index] ??= Int32Array.from(this.facts, (fact) => fact[index]));
  }

  row(row: number): Value[] {
    return this.uses.map((_, index) => this.column(index)[row]);
  }

  /** The row's cells for people, as they were written. A null is empty. */
  shown(row: number): string[] {
    return this.facts[row - this.tableRows].map((value) => (value === NULL ? "" : this.values.spelling(value)));
  }

  /** The value as a cell of this column would spell it. A null is empty. */
  spell(_index: number, value: Value): string {
    return value === NULL ? "" : this.values.spelling(value);
  }

  /** Where the row is written, if in a file. */
  spanOf(row: number): Span | undefined {
    return row < this.tableRows ? this.table!.spanOf(row) : this.factSpans[row - this.tableRows][0];
  }

  columnName(index: number): string {
    return this.columnNames?.[index] ?? String(index + 1);
  }
}
