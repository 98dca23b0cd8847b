import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import { asFileCells, inlineCells, tidied, type Cells } from "./cells.js";
import { cellSpeller, readTogether, type Reading } from "./interpret.js";

/** A relation whose values come from cells, which are read as the rules use them. */
export class CellRelation extends Relation {
  /** The columns that `#text` names. `textColumns` also has those that a database types as text. */
  readonly keptColumns = new Set<number>();
  private readonly readings: (Reading[] | undefined)[] = [];
  private readonly spellers: (((value: Value) => string) | undefined)[] = [];

  /** Columns are interned on first use: most columns of a wide table are never needed. */
  override column(index: number): Int32Array {
    if (!this.columns[index]) {
      const { cells, finish } = this.open(index);
      finish(cells.length === 0 ? [] : readTogether(cells, this.uses[index], this.values).readings);
    }
    return this.columns[index]!;
  }

  /**
   * The cells of a column that is not yet read, for reading them together with others. `finish` takes their readings.
   * Facts mean just what they say, unless `factOptions` are given to read them with.
   */
  open(index: number, factOptions?: TableOptions): { cells: Cells[]; finish(readings: Reading[]): void } {
    const { table, tableRows, facts, values } = this;
    const fromTable = table && (tableRows > 0 || table.verbatim) ? table.column(index) : undefined;
    const column = fromTable && facts.length === 0 ? fromTable.codes : new Int32Array(this.size);
    if (fromTable && column !== fromTable.codes) column.set(fromTable.codes);
    facts.forEach((fact, at) => (column[tableRows + at] = fact[index]));

    const shared = {
      isText: this.textColumns.has(index),
      isKept: this.isKept(index),
      where: ` in column ${this.columnName(index)}`,
    };
    const cells: Cells[] = [];
    if (table && fromTable) {
      const spanOf = (code: number): Span | undefined => table.spanOf(column.indexOf(code));
      const { exact, units, nested, model } = fromTable;
      const [texts, { options }] = [tidied(fromTable, table), table];
      const given = table.verbatim
        ? fromTable.texts.map((text, code) => (exact![code] && !shared.isText ? values.of(text) : values.text(text)))
        : undefined;
      cells.push({ ...shared, texts, exact, units, nested, model, given, table, options, spanOf });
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
    return { cells: this.uses[index].inferred ? cells.map(asFileCells) : cells, finish };
  }

  isKept(index: number): boolean {
    return (
      this.keptColumns.has(index) ||
      (this.textColumns.has(index) && !this.table?.verbatim) ||
      this.table?.columns?.[index].kind === "opaque"
    );
  }

  /** How the table's cells in this column were read. */
  reading(index: number): Reading | undefined {
    this.column(index);
    return this.tableRows > 0 ? this.readings[index]![0] : undefined;
  }

  override shown(row: number): string[] {
    if (row >= this.tableRows) return super.shown(row);
    return tidied({ texts: this.table!.row(row) }, this.table!).map((text) => text ?? "");
  }

  override spell(index: number, value: Value): string {
    const reading = value !== NULL && this.reading(index);
    return reading ? (this.spellers[index] ??= cellSpeller(reading, this.values))(value) : super.spell(index, value);
  }
}
