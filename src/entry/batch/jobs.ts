/** What a batch consists of. The list of jobs depends only on the arguments and the files, so shards agree on it. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, normalize, relative } from "node:path";
import { globSync } from "tinyglobby";
import { Problems, refusal } from "../../base/diagnostics/problems.js";
import { LIMITS } from "../../base/limits.js";
import { sha256 } from "../../base/sha256.js";
import { decodedText, toUtf8 } from "../../io/bytes/decode.js";
import { isNameless, nameOf } from "../../io/bytes/read-bytes.js";
import { statsOf } from "../../io/bytes/signatures.js";
import type { Input } from "../../lang/files.js";
import { isAddress } from "../../io/sources/address.js";
import { partsIn } from "../../io/sources/parquet.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { souffleFilesOf } from "./souffle-files.js";
import { kindByName } from "../../lang/kinds.js";

export interface Job {
  file: string;
  /** Of the file and the tables it names; null if it is not a readable file or folder of Parquet. */
  hash: string | null;
  task: string;
  /** `limit` is "all" for no limit, which JSON cannot write as a number. */
  options: Omit<Options, "limit"> & { limit?: number | "all" } & Omit<Input, "files">;
}

export function expandFiles(patterns: string[]): string[] {
  const files = patterns.flatMap((pattern) => {
    if (isAddress(pattern)) throw refusal("a batch takes the address of a database after --db");
    if (isNameless(pattern))
      throw refusal(
        `a batch cannot read ${nameOf(pattern)}, since each job opens its file anew`,
        "save it as a file first",
      );
    // A plain name that is missing becomes a failed job, which shows in the results.
    if (existsSync(pattern) || !/[*?[{]/.test(pattern)) return [pattern];
    const matches = globSync(pattern, { absolute: isAbsolute(pattern), expandDirectories: false });
    if (matches.length === 0)
      throw refusal(`no file matches ${pattern}`, "check the pattern, which starts from the working folder");
    return matches;
  });
  return [...new Set(files.map((file) => normalize(file)))].sort();
}

function bytesOf(path: string, limit: number): Buffer | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size <= limit ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

function textOf(file: string): string {
  const bytes = bytesOf(file, LIMITS.specificationBytes);
  const problems = new Problems(() => undefined);
  return (
    (bytes &&
      problems.attempt(
        () => decodedText(toUtf8(file, { content: bytes, pack: (same) => same }, problems)).source.text,
      )) ??
    ""
  );
}

/** Found by pattern, not by parsing: no file's content may be able to harm the process that runs the batch. */
export function tablesNamedIn(file: string, facts?: string): string[] {
  const isStatements = (kindByName(file) ?? "dl") === "dl";
  const text = extname(file).toLowerCase() === ".dl" ? textOf(file) : "";
  const paths = Array.from(
    text.matchAll(/#input\s+\S{1,200}\s+from\s*["'“„‘]([^"”“’\r\n]{1,4000}?)["'”“’]\s*(?:\.|with)/g),
    ([, path]) => path.replace(/\\+/g, "/"),
  );
  return paths
    .map((path) => (isAbsolute(path) ? path : join(dirname(file), path)))
    .concat(isStatements ? souffleFilesOf(file, textOf, facts) : []);
}

/** A folder of Parquet stands for the paths of its parts, which hold cells too, and for their hashes. */
function contentOf(path: string): Buffer | undefined {
  if (!statsOf(path)?.isDirectory()) return bytesOf(path, LIMITS.tableBytes);
  const problems = new Problems(() => undefined);
  const parts = problems.attempt(() => partsIn(path, problems));
  return parts && Buffer.from(parts.map((part) => `${relative(path, part.path)} ${contentHash(part.path)}\n`).join(""));
}

/** SHA-256 of the file's bytes followed by those of its tables. */
export function contentHash(file: string, facts?: string): string | null {
  const own = contentOf(file);
  if (!own) return null;
  const tables = tablesNamedIn(file, facts);
  // SQLite and DuckDB keep their latest rows in a log beside the file.
  const logs = [file, ...tables].flatMap((path) => [`${path}-wal`, `${path}.wal`]);
  return [...tables, ...logs].reduce((hash, table) => hash.update(contentOf(table) ?? ""), sha256(own)).digest("hex");
}

/** Shares count from 1. Share 0 is share N, so that schedulers that count from 0 cover the batch too. */
export function inShard(text: string | undefined): (position: number) => boolean {
  if (text === undefined) return () => true;
  const [share, shares] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(shares > 0 && share <= shares))
    throw refusal(`--shard takes I/N with I at most N, not ${text}`, "write it like 2/8");
  return (position) => (position + 1) % shares === share % shares;
}

/** Equal for the same work, whatever the order of the flags. */
export function jobKey({ file, hash, task, options }: Job): string {
  const sorted = (_: string, value: unknown): unknown =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return JSON.stringify([file, hash, task, options], sorted);
}
