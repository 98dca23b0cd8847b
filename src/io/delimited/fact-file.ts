/** The file of a Soufflé relation, read as Soufflé reads it: nothing is guessed, and the declared types decide. */
import { SequenceSet } from "../../base/collections/sequence-set.js";
import { IntList } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { placeOf, type Span } from "../../base/diagnostics/source.js";
import { numeralOf, type PrimitiveType } from "../../model/souffle-functions.js";
import type { ColumnCells, Table, TableEdits } from "../../model/table.js";
import { quote } from "../../model/values.js";
import { LINE_FEED, RETURN } from "../bytes/byte-source.js";
import type { Utf8File } from "../bytes/decode.js";
import { spliced, type Splice } from "../bytes/splice.js";

export interface FactLayout {
  types: PrimitiveType[];
  delimiter: string;
  /** By column of the relation, its field in the file. */
  fields: number[];
  hasHeader: boolean;
  isRfc4180: boolean;
}

const NUMERALS = {
  number: /^\s*[-+]?\d+$/,
  unsigned: /^(?:\s*\+?\d+|0x[\da-fA-F]+|0b[01]+)$/,
  float: /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i,
};

export class FactFile implements Table {
  readonly options = {};
  readonly typed = true;
  readonly verbatim = true;
  readonly emptyIsText = true;
  readonly width: number;
  readonly delimiter: string;
  /** By column: its distinct cells, and the place among them of each spelling that was met. */
  private readonly texts: string[][];
  private readonly codes: Map<string, number>[];
  private readonly rows = new SequenceSet();
  /** Three numbers for each line: its row, where it starts and where it ends. Equal lines are one row. */
  private readonly lines = new IntList();
  private readonly firstLines = new IntList();
  /** The rows that the program also states as facts. */
  private readonly stated = new Map<number, Span>();

  constructor(
    private readonly file: Utf8File,
    readonly path: string,
    private readonly layout: FactLayout,
    context: Context,
  ) {
    const { types, fields, hasHeader } = layout;
    const { bytes } = file.source;
    [this.width, this.delimiter] = [types.length, layout.delimiter];
    [this.texts, this.codes] = [types.map(() => []), types.map(() => new Map<string, number>())];
    const lone = bytes.includes(LINE_FEED) ? -1 : bytes.subarray(0, -1).indexOf(RETURN);
    if (lone >= 0)
      throw refusal(
        "this line ends in a lone CR, which ends no line in Soufflé",
        "save it with LF",
        file.source.at(lone),
      );
    const tuple = new Int32Array(this.width);
    for (let start = hasHeader ? this.lineAfter(0) : 0, end; start < bytes.length; start = end) {
      let cells;
      [cells, end] = this.record(start);
      context.poll(10 + cells.length);
      for (let column = 0; column < this.width; column++)
        tuple[column] = this.code(column, cells[fields[column]], start);
      const row = this.rows.add(tuple);
      if (row === this.firstLines.length) this.firstLines.push(start);
      for (const number of [row, start, end]) this.lines.push(number);
    }
  }

  private lineAfter(start: number): number {
    const { bytes } = this.file.source;
    return bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
  }

  /** The cells of the record that starts here, and where the next starts. */
  private record(start: number): [string[], number] {
    const { source } = this.file;
    const { delimiter, isRfc4180 } = this.layout;
    for (let end = this.lineAfter(start), reach = 1; ; reach *= 2) {
      const text = source.bytes.toString("utf8", start, end);
      const line = text.slice(0, text.endsWith("\r\n") ? -2 : /[\r\n]/.test(text.at(-1)!) ? -1 : undefined);
      if (!isRfc4180) return [delimiter.includes(",") ? outsideBrackets(line, delimiter) : line.split(delimiter), end];
      const found = quotedCells(text, delimiter);
      if (found) return [found.cells, start + Buffer.byteLength(text.slice(0, found.end))];
      if (end === source.bytes.length)
        throw refusal("the quotes of this row do not pair up", 'write a quote as ""', source.at(start));
      for (let more = 0; more < reach; more++) end = this.lineAfter(end);
    }
  }

  private code(column: number, cell: string | undefined, start: number): number {
    const [codes, type, { source }] = [this.codes[column], this.layout.types[column], this.file];
    const known = codes.get(cell!);
    if (known !== undefined) return known;
    if (cell === undefined)
      throw refusal(
        `this line has no value for column ${column + 1}`,
        `cells are separated by ${quote(this.delimiter)}`,
        source.at(start),
      );
    const text = type === "symbol" ? cell : NUMERALS[type].test(cell) ? numeralOf(Number(cell), type) : undefined;
    if (text === undefined)
      throw refusal(
        `${quote(cell)} in column ${column + 1} does not fit the type ${type}`,
        "numbers have 32 bits; for a line of names, give .input the parameter headers=true",
        source.at(start),
      );
    if (!codes.has(text)) codes.set(text, this.texts[column].push(text) - 1);
    return codes.set(cell, codes.get(text)!).get(cell)!;
  }

  get size(): number {
    return this.rows.size;
  }

  /** Whether a row has these cells. If so, it is noted as being stated there too. */
  alsoAt(cells: string[], span: Span): boolean {
    const row = this.rows.find(cells.map((cell, column) => this.codes[column].get(cell) ?? -1));
    if (row >= 0) this.stated.set(row, span);
    return row >= 0;
  }

  private codeAt(row: number, column: number): number {
    return this.rows.elements.data[row * this.width + column];
  }

  column(index: number): ColumnCells {
    const codes = new Int32Array(this.size).map((_, row) => this.codeAt(row, index));
    return {
      texts: this.texts[index],
      codes,
      exact: this.texts[index].map(() => this.layout.types[index] !== "symbol"),
    };
  }

  row(row: number): string[] {
    return this.texts.map((texts, column) => texts[this.codeAt(row, column)]);
  }

  mayHold(word: string): boolean {
    return this.file.source.bytes.includes(word);
  }

  spanOf(row: number): Span {
    return this.file.source.at(this.firstLines.data[row]);
  }

  rewrite({ removed = new Set(), changed = new Map(), added = [] }: TableEdits): Uint8Array {
    const { source } = this.file;
    if (changed.size > 0) throw refusal(`the cells of ${source.name} cannot be changed, since Soufflé has no null`);
    const twice = [...removed].find((row) => this.stated.has(row));
    if (twice !== undefined)
      throw refusal(
        `this row is to go, but is also a fact at ${placeOf(this.stated.get(twice)!)}`,
        "keep one",
        this.spanOf(twice),
      );
    const splices: Splice[] = [];
    for (let at = 0, { data } = this.lines; at < this.lines.length; at += 3)
      if (removed.has(data[at])) splices.push({ start: data[at + 1], end: data[at + 2], text: "" });
    const kept = spliced(source.bytes, splices);
    const isOpen = added.length > 0 && (kept.length > 0 ? kept.at(-1) !== LINE_FEED : this.layout.hasHeader);
    const lines = [...(isOpen ? [""] : []), ...added.map((cells) => this.written(cells))];
    return this.file.restore(Buffer.concat([kept, Buffer.from(lines.map((line) => line + source.lineBreak).join(""))]));
  }

  private written(cells: readonly string[]): string {
    const { fields, delimiter, isRfc4180, types } = this.layout;
    const line = new Array<string>(Math.max(-1, ...fields) + 1).fill("");
    cells.forEach((cell, column) => {
      const type = types[column];
      const splits = cell.includes(delimiter) || /[\r\n]/.test(cell);
      if (type === "symbol" ? splits && !isRfc4180 : !NUMERALS[type].test(cell) || !numeralOf(Number(cell), type))
        throw refusal(`${quote(cell)} cannot be a cell in column ${column + 1} of ${this.file.source.name}`);
      line[fields[column]] = isRfc4180 && (splits || cell.includes('"')) ? `"${cell.replaceAll('"', '""')}"` : cell;
    });
    return line.join(delimiter);
  }
}

/** A comma between square brackets would be part of a record, so it separates nothing. */
function outsideBrackets(line: string, delimiter: string): string[] {
  const parts = line.split(delimiter);
  if (!line.includes("[")) return parts;
  const cells: string[] = [];
  let depth = 0;
  for (const part of parts) {
    cells.push(depth > 0 ? cells.pop()! + delimiter + part : part);
    depth += part.split("[").length - part.split("]").length;
  }
  return cells;
}

/** The first record of `text`, as RFC 4180 has it. Undefined if a quote is still open, or has text after it. */
function quotedCells(text: string, delimiter: string): { cells: string[]; end: number } | undefined {
  const cells: string[] = [];
  const lineEnd = /\r?(?:\n|$)/g;
  for (let at = 0; ; at += delimiter.length) {
    const from = at;
    while (text[at] === '"') if ((at = text.indexOf('"', at + 1) + 1) === 0) return undefined;
    lineEnd.lastIndex = at;
    const [end, next] = [lineEnd.exec(text)!.index, text.indexOf(delimiter, at)];
    const stop = next >= 0 && next < end ? next : end;
    if (at > from && stop > at) return undefined;
    cells.push(at > from ? text.slice(from + 1, at - 1).replaceAll('""', '"') : text.slice(from, stop));
    if ((at = stop) === end) return { cells, end: lineEnd.lastIndex };
  }
}
