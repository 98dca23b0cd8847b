import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import { quote } from "../../model/values.js";
import { ByteDictionary } from "../bytes/byte-dictionary.js";
import { LINE_FEED, RETURN } from "../bytes/byte-source.js";
import type { Utf8File } from "../bytes/decode.js";
import { spliced, type Splice } from "../bytes/splice.js";
import type { ColumnCells, Table, TableEdits } from "../../model/table.js";
import { freshNumerals } from "../table.js";
import type { Layout } from "./layout.js";
import type { CellScanner } from "./records.js";
import type { RowIndex } from "./row-index.js";

/** A delimited file that is known to be sound. Its cells stay in its bytes until they are asked for. */
export class DelimitedTable implements Table {
  readonly typed = false;
  readonly header?: string[];
  readonly width: number;
  readonly size: number;
  readonly delimiter: string;
  path?: string;
  /** By row, where cell number `reached` starts. It lets each column go on from the one before. */
  private cursors?: Int32Array;
  private reached = 0;

  constructor(
    private readonly file: Utf8File,
    private readonly scanner: CellScanner,
    private readonly layout: Layout,
    private readonly index: RowIndex,
    readonly options: TableOptions,
    readonly emptyIsText: boolean,
    private readonly context: Context,
  ) {
    ({ header: this.header, width: this.width, delimiter: this.delimiter } = layout);
    this.size = index.starts.length;
  }

  column(column: number): ColumnCells {
    const { scanner, size, context } = this;
    const wanted = this.layout.leading + column;
    const goesOn = this.cursors && this.reached <= wanted;
    const cursors = goesOn ? this.cursors! : this.index.starts.slice();
    const skipped = wanted - (goesOn ? this.reached : 0);
    // A stop would leave the cursors half moved.
    this.cursors = undefined;
    const dictionary = new ByteDictionary(scanner.source.bytes);
    const texts: string[] = [];
    const codes = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      let at = cursors[row];
      for (let cell = 0; cell < skipped; cell++) at = scanner.scan(at);
      cursors[row] = scanner.scan(at);
      codes[row] = dictionary.code(at, scanner.end);
      if (codes[row] === texts.length) texts.push(scanner.text());
      context.poll(skipped + 1);
    }
    this.reached = wanted + 1;
    if (column + 1 < this.width) this.cursors = cursors;
    return { texts, codes };
  }

  row(row: number): string[] {
    const { leading, width } = this.layout;
    const { fields } = this.scanner.record(this.index.starts[row]);
    return fields.slice(leading, leading + width).map(({ text }) => text);
  }

  mayHold(word: string): boolean {
    return this.file.source.bytes.includes(word);
  }

  spanOf(row: number): Span {
    return this.file.source.at(this.index.starts[row]);
  }

  rewrite({ removed = new Set(), changed = new Map(), added = [] }: TableEdits): Uint8Array {
    const { source } = this.file;
    const splices: Splice[] = [];
    for (const row of new Set([...removed, ...changed.keys()])) {
      for (const copy of [this.index.starts[row], ...(this.index.copies.get(row) ?? [])]) {
        const { fields, start, end } = this.scanner.record(copy);
        if (removed.has(row)) splices.push({ start, end, text: "" });
        else {
          for (const [column, cell] of changed.get(row)!) {
            const field = fields[this.layout.leading + column];
            splices.push({ ...field, text: this.written(cell, field.quoted) });
          }
        }
      }
    }
    const kept = spliced(source.bytes, splices);
    const isOpen = added.length > 0 && kept.length > 0 && ![LINE_FEED, RETURN].includes(kept.at(-1)!);
    const lines = this.newRecords(added).map((record) => record + source.lineBreak);
    return this.file.restore(Buffer.concat([kept, Buffer.from((isOpen ? source.lineBreak : "") + lines.join(""))]));
  }

  /** Quoted where the first row is. */
  private newRecords(rows: NonNullable<TableEdits["added"]>): string[] {
    if (rows.length === 0) return [];
    const { leading, trailing } = this.layout;
    const model = this.size > 0 ? this.scanner.record(this.index.starts[0]).fields : [];
    const names = leading > 0 ? freshNumerals(this.column(-1).texts, this.size + 1, rows.length) : [];
    return rows.map(
      (row, added) =>
        [...names.slice(added, added + 1), ...row]
          .map((cell, at) => this.written(cell, model[at]?.quoted))
          .join(this.delimiter) + this.delimiter.repeat(trailing),
    );
  }

  private written(cell: string, quoted = false): string {
    const { quotes, delimiter } = this.layout;
    // Where an empty cell is a value, or no row at all, null needs a spelling.
    if (cell === "" && (this.emptyIsText || (this.width === 1 && quotes === "none")))
      return this.options.nulls?.find(Boolean) ?? "\\N";
    if (cell === "") return this.width === 1 ? '""' : "";
    const splits = cell.includes(delimiter) || /[\r\n]/.test(cell);
    if (quotes === "none") {
      if (!splits) return cell;
      throw refusal(`${quote(cell)} cannot be a cell of ${this.file.source.name}, which has no quoting`);
    }
    const escaped = quotes === "double" ? cell.replaceAll('"', '""') : cell.replace(/["\\]/g, "\\$&");
    return quoted || splits || escaped !== cell ? `"${escaped}"` : cell;
  }
}
