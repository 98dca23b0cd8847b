/** The one place where bytes become text. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type iconvLite from "iconv-lite";
import { failure, refusal, type Problems } from "../../base/diagnostics/problems.js";
import { Source, type Span } from "../../base/diagnostics/source.js";
import { requireLazily } from "../../base/package.js";

export interface DecodedFile {
  source: Source;
  /** Turns text back into bytes the way this file was saved. */
  encode(text: string): Uint8Array;
}

const MARKS: [string, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const READ_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

const iconv = (): typeof iconvLite => requireLazily("iconv-lite") as typeof iconvLite;

export function knownEncoding(name: string): boolean {
  return iconv().encodingExists(name);
}

export function readBytes(path: string, maxBytes: number, at?: Span): Buffer {
  let size: number;
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device");
    size = stats.size;
    if (size <= maxBytes) return readFileSync(path);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    const hint = at ? "the path is relative to the file that names it" : "check the path";
    throw refusal(`cannot read ${path}: ${READ_FAULTS[code] ?? message}`, hint, at);
  }
  const megabytes = (bytes: number): number => Math.ceil(bytes / 2 ** 20);
  const message = `${path} has ${megabytes(size)} MiB; the limit for this kind of file is ${megabytes(maxBytes)} MiB`;
  throw failure("limit", message, "keep large data in tables, and only the rows and columns that matter", at);
}

/** UTF-16 without a mark shows in the zero high bytes of its ASCII characters. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 1000);
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.max(...zeros) * 5 <= sample.length || Math.min(...zeros) * 4 > Math.max(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** A code page's bytes hardly ever form valid UTF-8 by chance, so mostly valid ones mean that a few are broken. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const text = bytes.toString("utf8");
  return text.replace(/[\0-\x7f\ufffd]+/g, "").length >= text.replace(/[^\ufffd]+/g, "").length;
}

export function decode(name: string, bytes: Buffer, problems: Problems, declared?: string): DecodedFile {
  const [marked, mark = []] = MARKS.find(([, start]) => start.every((byte, at) => bytes[at] === byte)) ?? [];
  const body = bytes.subarray(mark.length);
  const known =
    marked ?? declared ?? unmarkedUtf16(body) ?? (isUtf8(body) || isDamagedUtf8(body) ? "utf-8" : undefined);
  const encoding = known ?? "windows-1252";
  const utf8 = /^utf-?8$/i.test(encoding);
  const source = new Source(name, utf8 ? body.toString("utf8") : iconv().decode(body, encoding));
  const at = (start: number): Span => ({ source, start, end: start + 1 });

  if (source.text.startsWith("PK\x03\x04") || source.text.includes("\0")) {
    const hint = "save a workbook as CSV first; for text in an unusual encoding, give --encoding";
    throw refusal(`${name} is not a text file`, hint, at(Math.max(0, source.text.indexOf("\0"))));
  }
  const damaged = source.text.indexOf("\ufffd");
  if (damaged >= 0 && (utf8 ? !isUtf8(body) : !encoding.startsWith("utf"))) {
    throw refusal(
      `these bytes are not ${encoding}`,
      "save the file as UTF-8, or name a table's encoding with --encoding",
      at(damaged),
    );
  }
  if (!known) {
    const first = at(source.text.search(/[^\0-\x7f]/));
    problems.warn(
      first,
      "the file is not UTF-8, so it is read as Windows-1252",
      "if this line looks wrong, give --encoding",
    );
  }
  return {
    source,
    encode: (text) => Buffer.concat([Buffer.from(mark), utf8 ? Buffer.from(text) : iconv().encode(text, encoding)]),
  };
}
