/** The JSON Lines file of a batch. Each record is on the disk before the next is written. */
import {
  appendFileSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname } from "node:path";
import type { Diagnostic, ErrorKind } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { guardingWrites } from "../../present/write/files.js";
import type { Job } from "./jobs.js";

/** Raise this only together with a migration from every earlier format. */
export const FORMAT = 1;

export type Status = "ok" | "error" | "timeout" | "mismatch";

export interface Outcome {
  status: Status;
  sizes: Record<string, number>;
  /** Seconds by stage. `total` is the whole process's. */
  times: Record<string, number>;
  result: unknown;
  error?: { kind: ErrorKind; message: string; diagnostics: readonly Diagnostic[] };
  warnings?: Diagnostic[];
}

export interface BatchRecord extends Job, Outcome {
  format: number;
  versions: Record<string, string>;
}

const RECORD_START = '{"format":';

/**
 * With the result's plain fields, those of its only answer, and the length of each list. A batch's whole results together
 * may not fit in memory.
 */
export function abridged(record: BatchRecord): BatchRecord {
  const result = (record.result ?? {}) as { results?: object[] };
  const only = result.results?.length === 1 ? result.results[0] : {};
  const fields = Object.entries({ ...result, ...only })
    .map(([name, value]): [string, unknown] => [name, Array.isArray(value) ? value.length : value])
    .filter(([, value]) => typeof value !== "object");
  return { ...record, result: Object.fromEntries(fields) };
}

export function holdsRecords(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [start, descriptor] = [Buffer.alloc(32), openSync(path, "r")];
  readSync(descriptor, start);
  closeSync(descriptor);
  return /^\{"format":\d+,"file":/.test(start.toString());
}

/** The records, abridged. They take the first `length` bytes, since a crash may have cut the last line short. */
export function readRecords(path: string): { records: BatchRecord[]; length: number; endsLine: boolean } {
  const bytes = readFileSync(path);
  const records: BatchRecord[] = [];
  let length = bytes.length;
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const lineBreak = bytes.indexOf(10, start);
    const text = bytes.toString("utf8", start, lineBreak < 0 ? undefined : lineBreak);
    const record = parseRecord(text);
    if (record && record.format > FORMAT)
      throw refusal(`${path}:${line}: this record is in format ${record.format}, from a later whydl`, "upgrade whydl");
    if (record) records.push(abridged(record));
    else if (lineBreak < 0 && (text.startsWith(RECORD_START) || RECORD_START.startsWith(text) || records.length > 0))
      length = start;
    else if (text.trim() !== "")
      throw refusal(`${path}:${line}: this is not a batch record`, "the file is left as it is; choose another --out");
    start = lineBreak < 0 ? bytes.length : lineBreak + 1;
  }
  return { records, length, endsLine: length === 0 || bytes[length - 1] === 10 };
}

/** Leaves the file ready for the next record. */
function recover(path: string): BatchRecord[] {
  const { records, length, endsLine } = readRecords(path);
  truncateSync(path, length);
  if (!endsLine) appendFileSync(path, "\n");
  return records;
}

function parseRecord(text: string): BatchRecord | undefined {
  try {
    const record = JSON.parse(text) as BatchRecord;
    return typeof record.format === "number" && typeof record.status === "string" ? record : undefined;
  } catch {
    return undefined;
  }
}

export class ResultsFile {
  readonly earlier: BatchRecord[];
  private readonly descriptor: number;

  constructor(
    private readonly path: string,
    resume: boolean,
  ) {
    const holdsResults = existsSync(path) && statSync(path).size > 0;
    if (holdsResults && !resume)
      throw refusal(`${path} is not empty`, "add --resume to go on with it, or choose another --out");
    this.earlier = holdsResults ? guardingWrites(path, () => recover(path)) : [];
    this.descriptor = guardingWrites(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, "a");
    });
  }

  append(record: BatchRecord): void {
    guardingWrites(this.path, () => {
      appendFileSync(this.descriptor, `${JSON.stringify(record)}\n`);
      fsyncSync(this.descriptor);
    });
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
