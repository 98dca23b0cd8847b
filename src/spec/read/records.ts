/** Delimited text to records, each with its place in the text. */
import type * as csv from "csv-parse/sync";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Source } from "../../base/diagnostics/source.js";
import { requireLazily } from "../../base/package.js";

/** `end` is just past the record's line break. */
export type OnRecord = (fields: string[], start: number, end: number) => void;

export interface Dialect {
  delimiter: string;
  /** False for Soufflé's `.facts`, where a quote is an ordinary character. */
  quoting: boolean;
}

/** Reads the records from offset `from`, at most `most` of them. */
export function readRecords(source: Source, from: number, dialect: Dialect, onRecord: OnRecord, most = Infinity): void {
  const read = dialect.quoting && source.text.includes('"', from) ? parseRecords : splitRecords;
  read(source, from, dialect.delimiter, onRecord, most);
}

/** Text without quotes needs no parser, and splitting it is several times faster. */
export function splitRecords(
  { text }: Source,
  from: number,
  delimiter: string,
  onRecord: OnRecord,
  most: number,
): void {
  const separator = delimiter.charCodeAt(0);
  for (let start = from, count = 0; start < text.length && count < most; count++) {
    const fields: string[] = [];
    let field = start;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 10 || code === 13) break;
      if (code === separator) {
        fields.push(text.slice(field, at));
        field = at + 1;
      }
    }
    fields.push(text.slice(field, at));
    const end = Math.min(text.length, at + (text.startsWith("\r\n", at) ? 2 : 1));
    onRecord(fields, start, end);
    start = end;
  }
}

export function parseRecords(source: Source, from: number, delimiter: string, onRecord: OnRecord, most: number): void {
  const { parse, CsvError } = requireLazily("csv-parse/sync") as typeof csv;
  const bytes = Buffer.from(source.text.slice(from, most === Infinity ? undefined : from + 2 ** 20));
  let start = from;
  let consumed = 0;
  try {
    parse(bytes, {
      delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      relax_quotes: true,
      // Lets a quoted cell stand between stray spaces. A tab is no stray space where it is the delimiter.
      trim: /(?:^|[\r\n,;|\t]) +"|" +(?:$|[\r\n,;|\t])/.test(source.text) && delimiter !== " ",
      ...(most === Infinity ? {} : { to: most }),
      on_record: (fields: string[], { bytes: reached }) => {
        const end = start + bytes.toString("utf8", consumed, reached).length;
        onRecord(fields, start, end);
        [start, consumed] = [end, reached];
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === "CSV_QUOTE_NOT_CLOSED"
        ? "a quote in this row is never closed"
        : "text follows a closing quote in this row";
    throw refusal(cause, 'quote the whole cell, and write a quote inside it as ""', { source, start, end: start + 1 });
  }
}

/** Where each field of one record stands, with its quotes and spaces, so that the others can be copied untouched. */
export function rawFields(record: string, fields: string[], delimiter: string): string[] {
  const pieces = record.split(delimiter);
  return fields.map((field) => pieces.splice(0, field.split(delimiter).length).join(delimiter));
}
