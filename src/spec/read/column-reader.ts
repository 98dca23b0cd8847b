/** Turns one column's cells into values. A column has one number format and one date order, or none. */
import type { WhydlError } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { isPlainDecimal, NULL, type Value, type Values } from "../data/values.js";
import { isoDate, surveyDates, type DateOrder } from "./dates.js";
import { plainNumber, surveyNumbers, type DecimalMark } from "./numbers.js";
import { tidy, type Table } from "./table.js";

export interface ColumnUse {
  /** A rule compares it with <, <=, > or >=. */
  ordered: boolean;
  /** A rule matches it with a constant or with another column. */
  matched: boolean;
}

export class ColumnReader {
  private readonly mark?: DecimalMark;
  private readonly order?: DateOrder;
  private readonly known = new Map<string, Value>();

  constructor(
    private readonly table: Table,
    private readonly index: number,
    private readonly use: ColumnUse,
    private readonly isText: boolean,
    private readonly values: Values,
  ) {
    if (isText) return;
    this.mark = table.typed ? undefined : (table.options.decimal ?? this.inferMark());
    this.order = table.options.dates ?? this.inferOrder();
  }

  read(row: number): Value {
    const cell = this.table.cells[this.index][row];
    let value = this.known.get(cell);
    if (value === undefined) this.known.set(cell, (value = this.interpret(tidy(cell))));
    return value;
  }

  readAll(into: Int32Array): void {
    for (let row = 0; row < this.table.size; row++) into[row] = this.read(row);
    this.known.clear();
  }

  spell(value: Value): string {
    for (let row = 0; row < this.table.size; row++)
      if (this.read(row) === value) return tidy(this.table.cells[this.index][row]);
    return this.values.spelling(value);
  }

  private isNull(cell: string): boolean {
    return cell === "" || (this.table.options.nulls?.includes(cell) ?? false);
  }

  private interpret(cell: string): Value {
    if (this.isNull(cell)) return NULL;
    if (this.isText) return this.values.text(cell);
    return this.values.of(
      (this.mark && plainNumber(cell, this.mark)) ?? (this.order && isoDate(cell, this.order)) ?? cell,
    );
  }

  /** The cells that match `pattern`, once each. */
  private *distinct(pattern: RegExp, index = this.index): Generator<string> {
    const seen = new Set<string>();
    for (const raw of this.table.cells[index]) {
      if (!pattern.test(raw) || seen.has(raw)) continue;
      seen.add(raw);
      if (!this.isNull(tidy(raw))) yield tidy(raw);
    }
  }

  private has(pattern: RegExp, index = this.index): boolean {
    return !this.distinct(pattern, index).next().done;
  }

  /** Where only equality within the column matters, a spelling that cannot be settled is harmless as it is. */
  private get matters(): boolean {
    return this.use.ordered || this.use.matched;
  }

  private inferMark(): DecimalMark | undefined {
    const pointsArePlain =
      this.table.delimiter === "," ? /\d[,'’ \u00a0\u202f]\d|\d\.\d{3}\.\d/ : /\d[.,'’ \u00a0\u202f]\d/;
    if (!this.has(pointsArePlain)) return undefined;
    const { only, twoWays, local, hasText, unevenGrouping } = surveyNumbers(this.distinct(/\S/), !this.use.ordered);
    // Among other text, or grouped here and not there, a separator is a difference to find and not a format.
    if ((hasText && !this.use.ordered) || (unevenGrouping && !this.matters)) return undefined;
    if (only["."] && only[","])
      return this.doubt(
        only[","],
        `has a decimal comma, but ${only["."]} has a decimal point`,
        "--decimal . or --decimal ,",
      );
    if (only["."] || only[","]) return only["."] ? "." : ",";
    if (!twoWays) return local ? "." : undefined;
    const elsewhere = this.markOfOtherColumns();
    if (elsewhere) return elsewhere;
    if (isPlainDecimal(twoWays) && this.table.delimiter !== ";") return undefined;
    return this.doubt(twoWays, "could have a decimal mark or a thousands separator", "--decimal . or --decimal ,");
  }

  private markOfOtherColumns(): DecimalMark | undefined {
    const surveys = this.table.cells.flatMap((_, index) =>
      this.has(/\d[.,]\d/, index) ? [surveyNumbers(this.distinct(/\S/, index), true)] : [],
    );
    const marks = ([".", ","] as const).filter((mark) => surveys.some(({ only, hasText }) => !hasText && only[mark]));
    return marks.length === 1 ? marks[0] : undefined;
  }

  private inferOrder(): DateOrder | undefined {
    if (!this.matters || !this.has(/\d[-/.] ?\d+[-/.] ?\d|[a-z]{3}\.?,?[- /]\d/i)) return undefined;
    const { order, doubtful, hasOther } = surveyDates(this.distinct(/\S/));
    if (hasOther && !this.use.ordered) return undefined;
    if (doubtful)
      return this.doubt(
        doubtful,
        "is a date, but the order of its day, month and year is unclear",
        "--dates dmy, mdy or ymd",
      );
    return order;
  }

  private doubt(cell: string, cause: string, options: string): undefined {
    if (this.matters) throw this.ambiguity(cell, cause, options);
    return undefined;
  }

  private ambiguity(cell: string, cause: string, options: string): WhydlError {
    const row = this.table.cells[this.index].findIndex((raw) => tidy(raw) === cell);
    const column = this.table.header?.[this.index] ?? this.index + 1;
    return refusal(
      `${cell} in column ${column} ${cause}`,
      `settle it with ${options} (or keep the column as it is with #text)`,
      this.table.spanOf(row),
    );
  }
}
