import type { Span } from "../base/diagnostics/source.js";
import type { TableOptions } from "../base/types.js";
import { inlineCells, tidied, type Cells, type ColumnUse } from "../io/cells/cells.js";
import { cellSpeller, readTogether, type Reading } from "../io/cells/interpret.js";
import type { Table } from "../io/table.js";
import { NULL, type Value, type Values } from "./values.js";

/** The stored tuples of one predicate: the rows of its table, if it has one, then its inline facts. */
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
  private readonly columns: (Int32Array | undefined)[] = [];
  private readonly readings: (Reading[] | undefined)[] = [];
  private readonly spellers: (((value: Value) => string) | undefined)[] = [];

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

  /** The table's row whose id has this text after its #. Accents may be composed either way. */
  rowWithId(text: string): number | undefined {
    const { table, tableRows } = this;
    if (!table?.idOf) return /^0*[1-9]\d*$/.test(text) && Number(text) <= tableRows ? Number(text) - 1 : undefined;
    this.rowsById ??= new Map(Array.from({ length: tableRows }, (_, row) => [table.idOf!(row).normalize("NFC"), row]));
    return this.rowsById.get(text);
  }

  /** Columns are interned on first use: most columns of a wide table are never needed. */
  column(index: number): Int32Array {
    if (!this.columns[index]) {
      const { cells, finish } = this.open(index);
      finish(cells.length === 0 ? [] : readTogether(cells, this.uses[index], this.values));
    }
    return this.columns[index]!;
  }

  /**
   * The cells of a column that is not yet read, for reading them together with others. `finish` takes their readings.
   * Facts mean just what they say, unless `factOptions` are given to read them with.
   */
  open(index: number, factOptions?: TableOptions): { cells: Cells[]; finish(readings: Reading[]): void } {
    const { table, tableRows, facts, values } = this;
    const fromTable = table && (tableRows > 0 || table.origin) ? table.column(index) : undefined;
    const column = fromTable && facts.length === 0 ? fromTable.codes : new Int32Array(this.size);
    if (fromTable && column !== fromTable.codes) column.set(fromTable.codes);
    facts.forEach((fact, at) => (column[tableRows + at] = fact[index]));

    const shared = { isText: this.textColumns.has(index), where: ` in column ${this.columnName(index)}` };
    const cells: Cells[] = [];
    if (table && fromTable) {
      const spanOf = (code: number): Span | undefined => table.spanOf(column.indexOf(code));
      const { exact, nested, model } = fromTable;
      const [texts, { options }] = [tidied(fromTable, table), table];
      const given =
        table.columns &&
        fromTable.texts.map((text, code) => (exact![code] && !shared.isText ? values.of(text) : values.text(text)));
      cells.push({ ...shared, texts, exact, nested, model, given, table, options, spanOf });
    }
    const given = factOptions && facts.length > 0 ? [...new Set(column.subarray(tableRows))] : undefined;
    if (given) {
      const spanOf = (code: number): Span => this.factSpans[facts.findIndex((fact) => fact[index] === given[code])][0];
      cells.push({ ...shared, ...inlineCells(given, values), options: table?.options ?? factOptions!, spanOf });
    }
    const finish = (readings: Reading[]): void => {
      for (let row = 0; row < tableRows; row++) column[row] = readings[0].values[column[row]];
      const read = given && new Map(given.map((value, code) => [value, readings.at(-1)!.values[code]]));
      if (read) facts.forEach((fact, at) => (column[tableRows + at] = read.get(fact[index])!));
      [this.columns[index], this.readings[index]] = [column, readings];
    };
    return { cells, finish };
  }

  /** How the table's cells in this column were read. */
  reading(index: number): Reading | undefined {
    this.column(index);
    return this.tableRows > 0 ? this.readings[index]![0] : undefined;
  }

  row(row: number): Value[] {
    return this.uses.map((_, index) => this.column(index)[row]);
  }

  /** The row's cells for people, as they were written. A null is empty. */
  shown(row: number): string[] {
    const { table, tableRows, values } = this;
    if (row < tableRows) return tidied({ texts: table!.row(row) }, table!).map((text) => text ?? "");
    return this.facts[row - tableRows].map((value) => (value === NULL ? "" : values.spelling(value)));
  }

  /** The value as a cell of this column would spell it. A null is empty. */
  spell(index: number, value: Value): string {
    if (value === NULL) return "";
    const reading = this.reading(index);
    return reading ? (this.spellers[index] ??= cellSpeller(reading, this.values))(value) : this.values.spelling(value);
  }

  /** Where the row is written, if in a file. */
  spanOf(row: number): Span | undefined {
    return row < this.tableRows ? this.table!.spanOf(row) : this.factSpans[row - this.tableRows][0];
  }

  columnName(index: number): string {
    return this.columnNames?.[index] ?? String(index + 1);
  }
}
