/** The one scanner of delimited text. It works on bytes, and makes a string only of a cell that is asked for. */
import { refusal } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import type { TableOptions } from "../../base/types.js";
import { LINE_FEED, RETURN, type ByteSource } from "../bytes/byte-source.js";

export interface CsvDialect {
  delimiter: string;
  quotes: NonNullable<TableOptions["quotes"]>;
}

export interface Field {
  text: string;
  quoted: boolean;
  /** With its quotes and the spaces around them. */
  start: number;
  end: number;
}

/** `end` is just past the record's line break. */
export interface ScannedRecord {
  fields: Field[];
  start: number;
  end: number;
}

const [TAB, SPACE, QUOTE, BACKSLASH] = [9, 32, 34, 92];
/** Far past the limit on columns, so that a file of nothing but delimiters cannot fill memory. */
const MOST_FIELDS = 100 * LIMITS.columns;
const QUOTING =
  'quote the whole cell, and write a quote inside it as ""; if quotes are ordinary text, give --quotes none';

/**
 * A cell that starts with a quote must end with one. Elsewhere a quote is an ordinary character, as in `6" pipe`:
 * it cannot change where a cell ends.
 */
export class CellScanner {
  /** The content of the cell last scanned, within any quotes. */
  from = 0;
  to = 0;
  /** Where that cell's delimiter or line break stands. */
  end = 0;
  quoted = false;
  /** It is quoted and holds a line break. */
  multiline = false;
  /** It ends its record. */
  last = false;
  private readonly bytes: Buffer;
  private readonly separator: Buffer;
  /** By byte, whether an unquoted cell may end there. */
  private readonly stops = new Uint8Array(256);
  private readonly quoting: boolean;
  /** -1 where there is none. */
  private readonly escape: number;

  constructor(
    readonly source: ByteSource,
    readonly dialect: CsvDialect,
  ) {
    this.bytes = source.bytes;
    this.separator = Buffer.from(dialect.delimiter);
    this.quoting = dialect.quotes !== "none";
    this.escape = dialect.quotes === "backslash" ? BACKSLASH : -1;
    for (const stop of [LINE_FEED, RETURN, this.separator[0]]) this.stops[stop] = 1;
    if (this.escape >= 0) this.stops[BACKSLASH] = 1;
  }

  /** Scans the cell at `start`, and returns where the next cell or record starts. */
  scan(start: number): number {
    const { bytes } = this;
    const opening = start < bytes.length && bytes[start] <= QUOTE && this.quoting ? this.pastPadding(start) : -1;
    this.quoted = opening >= 0 && bytes[opening] === QUOTE;
    this.multiline = false;
    const end = (this.end = this.quoted ? this.scanQuoted(opening) : this.scanBare(start));
    this.last = end === bytes.length || bytes[end] === LINE_FEED || bytes[end] === RETURN;
    return this.last ? this.source.nextLine(end) : end + this.separator.length;
  }

  /** Of the cell last scanned. */
  text(): string {
    const raw = this.bytes.toString("utf8", this.from, this.to);
    if (this.escape < 0) return this.quoted ? raw.replaceAll('""', '"') : raw;
    return raw.replace(this.quoted ? /\\[^]|""/g : /\\[^]/g, (pair) =>
      `"\\\r\n${this.dialect.delimiter}`.includes(pair[1]) ? pair[1] : pair,
    );
  }

  isBlank(): boolean {
    let at = this.from;
    while (at < this.to && this.bytes[at] <= SPACE) at++;
    return at === this.to || (this.bytes[at] >= 0x80 && this.text().trim() === "");
  }

  record(start: number): ScannedRecord {
    const fields: Field[] = [];
    let at = start;
    do {
      const next = this.scan(at);
      fields.push({ text: this.text(), quoted: this.quoted, start: at, end: this.end });
      at = next;
    } while (!this.last && fields.length <= MOST_FIELDS);
    while (!this.last) at = this.scan(at);
    return { fields, start, end: at };
  }

  private scanBare(start: number): number {
    const { bytes, stops } = this;
    const { length } = bytes;
    let at = start;
    for (;;) {
      while (at < length && stops[bytes[at]] === 0) at++;
      if (this.endsCell(at)) break;
      at = Math.min(length, at + (bytes[at] === this.escape ? 2 : 1));
    }
    this.from = start;
    return (this.to = at);
  }

  private scanQuoted(opening: number): number {
    const { bytes, escape } = this;
    let at = opening + 1;
    for (; ; at++) {
      if (at >= bytes.length) throw refusal("this quote is never closed", QUOTING, this.source.at(opening));
      const byte = bytes[at];
      if (byte === QUOTE && bytes[at + 1] !== QUOTE) break;
      if (byte === QUOTE || byte === escape) at++;
      else if (byte === LINE_FEED || byte === RETURN) this.multiline = true;
    }
    this.from = opening + 1;
    this.to = at;
    const end = this.pastPadding(at + 1);
    if (this.endsCell(end)) return end;
    const message = this.multiline
      ? `this quote is not closed on its line, and text follows the next one, on line ${this.source.locate(at).line}`
      : "text follows the closing quote of this cell";
    throw refusal(message, QUOTING, this.source.at(opening));
  }

  private pastPadding(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && (bytes[at] === SPACE || bytes[at] === TAB) && bytes[at] !== this.separator[0]) at++;
    return at;
  }

  private endsCell(at: number): boolean {
    const { bytes, separator } = this;
    if (at === bytes.length || bytes[at] === LINE_FEED || bytes[at] === RETURN) return true;
    for (let offset = 0; offset < separator.length; offset++)
      if (bytes[at + offset] !== separator[offset]) return false;
    return true;
  }
}
