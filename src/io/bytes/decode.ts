/** The one place where a file's encoding is undone. */
import { isUtf8 } from "node:buffer";
import type iconvLite from "iconv-lite";
import type { Context } from "../../base/context.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { Source, type Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import { requireLazily } from "../../base/package.js";
import type { InputFile } from "../../model/rules.js";
import { ByteSource } from "./byte-source.js";
import { nameOf, readBytes, tooLarge, type Bytes } from "./read-bytes.js";
import { binaryFormatOf } from "./signatures.js";

export interface Utf8File {
  source: ByteSource;
  /** Turns UTF-8 back into bytes the way this file was saved. */
  restore(utf8: Buffer): Uint8Array;
}

const MARKS: [string, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const BINARY_NAMES = {
  workbook: "a workbook or a ZIP archive",
  parquet: "a Parquet file",
  sqlite: "an SQLite database",
  duckdb: "a DuckDB database",
};
const COMPRESSED = /^(?:BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf)/;
/** Large files are converted in pieces, since a string has a greatest length. */
const PIECE = 2 ** 24;
/** For UTF-16 without a mark. The first lines show it, since their delimiters and line breaks are ASCII. */
const SAMPLED_BYTES = 1000;

const iconv = (): typeof iconvLite => requireLazily("iconv-lite") as typeof iconvLite;

export function knownEncoding(name: string): boolean {
  return iconv().encodingExists(name);
}

/** UTF-16 without a mark shows in the zero high bytes of its ASCII characters. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const sample = bytes.subarray(0, SAMPLED_BYTES);
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.max(...zeros) * 5 <= sample.length || Math.min(...zeros) * 4 > Math.max(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function firstNonAscii(bytes: Buffer): number {
  let at = 0;
  while (at < bytes.length && bytes[at] < 0x80) at++;
  return at;
}

/** A code page's bytes hardly ever form valid UTF-8 by chance, so mostly valid ones mean that a few are broken. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const from = firstNonAscii(bytes);
  const text = bytes.toString("utf8", from, from + PIECE);
  return text.replace(/[\0-\x7f\ufffd]+/g, "").length >= text.replace(/[^\ufffd]+/g, "").length;
}

function convert(bytes: Buffer, from: string, to: string): Buffer {
  const [decoder, encoder] = [iconv().getDecoder(from), iconv().getEncoder(to)];
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE)
    pieces.push(encoder.write(decoder.write(bytes.subarray(at, at + PIECE))));
  return Buffer.concat([...pieces, encoder.write(decoder.end() ?? ""), encoder.end() ?? Buffer.alloc(0)]);
}

export function toUtf8(name: string, { content, pack }: Bytes, problems: Problems, declared?: string): Utf8File {
  const [binary, start] = [binaryFormatOf(content), new Source(name, "").line(1)];
  if (binary)
    throw refusal(
      `${name} is ${BINARY_NAMES[binary]}`,
      "unpack it, and name the file itself as a table, with no pipe",
      start,
    );
  if (COMPRESSED.test(content.toString("latin1", 0, 16)))
    throw refusal(`${name} is compressed, but not with gzip`, "unpack it first, or into a pipe", start);
  const [marked, mark = []] = MARKS.find(([, start]) => start.every((byte, at) => content[at] === byte)) ?? [];
  const body = content.subarray(mark.length);
  const valid = isUtf8(body);
  const known = marked ?? declared ?? unmarkedUtf16(body) ?? (valid || isDamagedUtf8(body) ? "utf-8" : undefined);
  const encoding = known ?? "windows-1252";
  const utf8 = /^utf-?8$/i.test(encoding);
  const source = new ByteSource(name, utf8 && valid ? body : convert(body, encoding, "utf-8"));
  const { bytes } = source;

  if (bytes.length > LIMITS.tableBytes) throw tooLarge(name, LIMITS.tableBytes);
  if (bytes.includes(0)) {
    const hint = "for text in an unusual encoding, give --encoding";
    throw refusal(`${name} is not a text file`, hint, source.at(bytes.indexOf(0)));
  }
  if ((utf8 ? !valid : !encoding.startsWith("utf")) && bytes.includes("\ufffd")) {
    const hint = "save the file as UTF-8, or name a table's encoding with --encoding";
    throw refusal(`these bytes are not ${encoding}`, hint, source.at(bytes.indexOf("\ufffd")));
  }
  if (!known) {
    const message = "the file is not UTF-8, so it is read as Windows-1252";
    problems.warn(source.at(firstNonAscii(bytes)), message, "if this line looks wrong, give --encoding");
  }
  const restore = (other: Buffer): Uint8Array => {
    const encoded = utf8 ? other : convert(other, "utf-8", encoding);
    if (!utf8 && !convert(encoded, encoding, "utf-8").equals(other))
      throw refusal(`a new cell of ${name} cannot be written in ${encoding}`, "save the file as UTF-8 first");
    return pack(Buffer.concat([Buffer.from(mark), encoded]));
  };
  return { source, restore };
}

export function readUtf8(path: string, maxBytes: number, context: Context, at?: Span, encoding?: string): Utf8File {
  return toUtf8(nameOf(path), readBytes(path, maxBytes, context, at), context.problems, encoding);
}

export function decodedText({ source, restore }: Utf8File): Pick<InputFile, "source" | "encode"> {
  if (source.bytes.length > LIMITS.specificationBytes) throw tooLarge(source.name, LIMITS.specificationBytes);
  return { source: new Source(source.name, source.bytes.toString()), encode: (text) => restore(Buffer.from(text)) };
}
