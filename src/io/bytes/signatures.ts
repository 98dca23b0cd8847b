/** Knows the formats that are not text by their first bytes. */
import { closeSync, openSync, readSync, statSync, type Stats } from "node:fs";

export type BinaryFormat = "workbook" | "parquet" | "sqlite" | "duckdb";

/* eslint-disable no-control-regex */
const SIGNATURES: [RegExp, BinaryFormat][] = [
  // A ZIP archive, or the compound file of Excel 97.
  [/^(?:PK\x03\x04|\xd0\xcf\x11\xe0)/, "workbook"],
  [/^PAR1[\0-\x08\x0e-\x1f]/, "parquet"],
  [/^SQLite format 3\0/, "sqlite"],
  [/^[^]{8}DUCK[^]\0\0/, "duckdb"],
];
/* eslint-enable no-control-regex */

export function binaryFormatOf(start: Buffer): BinaryFormat | undefined {
  const text = start.toString("latin1", 0, 16);
  return SIGNATURES.find(([signature]) => signature.test(text))?.[1];
}

/** Undefined where the path leads nowhere. Reading it then says why. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The first bytes of a plain file. None of a pipe, which can be read only once. */
export function startOf(path: string): Buffer {
  const start = Buffer.alloc(512);
  let descriptor: number | undefined;
  try {
    if (statSync(path).isFile()) descriptor = openSync(path, "r");
    return start.subarray(0, descriptor === undefined ? 0 : readSync(descriptor, start, 0, start.length, 0));
  } catch {
    return start.subarray(0, 0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
