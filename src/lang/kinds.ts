/** What kind of input a file is: by its extension, else by its content, and else by what the other inputs need. */
import { basename, extname } from "node:path";
import { Source } from "../base/diagnostics/source.js";
import type { ByteSource } from "../io/bytes/byte-source.js";
import { isPace } from "./lists/hypergraph.js";
import { ARROW } from "./lists/dependencies.js";
import { isDesbordante } from "./lists/desbordante.js";
import { isHoloClean } from "./lists/holoclean.js";
import { listLines } from "./lists/statements.js";
import { formatByName } from "../io/sources/sources.js";
import { asPredicate } from "../io/table.js";

/** `names` is nothing but names, which may be a hypergraph or a table. */
export type Kind = "table" | "dl" | "sql" | "list" | "hypergraph" | "names";

const TABLE_EXTENSIONS = [".csv", ".tsv", ".tab", ".psv", ".tbl", ".facts", ".json", ".jsonl", ".ndjson"];
const HYPERGRAPH_EXTENSIONS = [".hgr", ".edges", ".hg"];
const LANGUAGE_EXTENSIONS = [".lp", ".pl", ".asp", ".dlv", ".datalog", ".rls"];
/** The start of a file tells its kind, and the rest may be huge. */
const SNIFFED_BYTES = 2 ** 16;
const SNIFFED_LINES = 20;
const COMMENTS = /\/\*[^]*?\*\/|%\*[^]*?\*%|^[ \t]*(?:%|\/\/).*$/gm;
/** The start of a directive, a query or a constraint, named or not, or of a fact or a rule with its end in sight. */
const STATEMENT =
  /^\s*(?:"[^"\r\n]*"\s*(?::-|#(?:fd|key|foreign)\s)|[#.][a-z]+[ \t]+[\p{L}_]|\?-|:-|[\p{L}_][\p{L}\p{N}_]*\s*(?:[({][^]*?[)}]\s*)?(?::-|\.(?:\s|$)))/u;

const SELECT = /^(?:\s|--.*\n)*(?:select\s[^]*\sfrom|with\s[^]*\(\s*select)\s/i;

const unpacked = (path: string): string => path.replace(/\.gz$|(?<=\.parquet)\.(?:gzip|snappy|zstd?|brotli|lz4)$/i, "");

export function extensionOf(path: string): string {
  return extname(unpacked(path)).toLowerCase();
}

/** The file's name without its extension, made fit to be a predicate. */
export function tableName(path: string): string {
  return asPredicate(basename(unpacked(path), extname(unpacked(path))));
}

export function kindByName(path: string): Kind | undefined {
  const extension = extensionOf(path);
  const format = formatByName(path);
  if (TABLE_EXTENSIONS.includes(extension) || format === "parquet" || format === "workbook") return "table";
  if (HYPERGRAPH_EXTENSIONS.includes(extension)) return "hypergraph";
  return extension === ".dl" ? "dl" : extension === ".sql" ? "sql" : undefined;
}

function opening({ bytes }: ByteSource): string {
  const text = bytes.toString("utf8", 0, SNIFFED_BYTES);
  return bytes.length > SNIFFED_BYTES ? text.replace(/\ufffd$/, "") : text;
}

export function looksLikeJson(source: ByteSource): boolean {
  return /^\s*(?:\[\s*[[{\]]|\{\s*")/.test(opening(source));
}

export function kindByContent(path: string, source: ByteSource): Kind {
  const text = opening(source);
  const [first] = listLines(new Source(path, text));
  const line = first ? text.slice(first.start, first.end) : "";
  if (isHoloClean(line) || isDesbordante(line)) return "list";
  if (isPace(text)) return "hypergraph";
  if (SELECT.test(text)) return "sql";
  const code = text.replace(COMMENTS, "");
  if (LANGUAGE_EXTENSIONS.includes(extensionOf(path)) || code.trim() === "" || STATEMENT.test(code)) return "dl";
  if (looksLikeJson(source)) return "table";
  if (ARROW.test(line)) return "list";
  if (/:-|^[ \t]*\?-/m.test(code) && !/\t/.test(line)) return "dl";
  return extensionOf(path) === ".dat" || !/[^\w\s,]/.test(text.replace(/^[%#] .*$/gm, "")) ? "names" : "table";
}

/** Rows of one width, with tabs or commas, under a row of words. */
export function looksLikeTable(source: ByteSource): boolean {
  const [first, ...others] = opening(source)
    .split(/[\r\n]+/, SNIFFED_LINES)
    .filter(Boolean)
    .map((line) => line.split(/[\t,]/));
  return (
    first.length > 1 && first.every((cell) => !/\d/.test(cell)) && others.every(({ length }) => length === first.length)
  );
}
