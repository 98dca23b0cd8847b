/** Reads each input by its kind, into one list of declarations. */
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import { parse } from "../../../grammar/parse.js";
import type { Statement } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import { Source, type Span } from "../../base/diagnostics/source.js";
import { LIMITS } from "../../base/limits.js";
import type { Specification, TableOptions } from "../../base/types.js";
import { quote } from "../data/values.js";
import { decode, readBytes, type DecodedFile } from "./decode.js";
import { readDelimited } from "./delimited.js";
import { isHoloClean, readHoloClean, type RowConstraint } from "./holoclean.js";
import { readHypergraph, type HypergraphFile } from "./hypergraph.js";
import { readJson } from "./json.js";
import { checkedOptions, withOption } from "./options.js";
import { tableFromRows } from "./rows.js";
import { tidy, type Expectation, type Table } from "./table.js";

/** A table that is read once the specification's expectations of it are known. */
export interface TableInput {
  kind: "table";
  name: string;
  span?: Span;
  /** Where `#input` names the file. */
  pathSpan?: Span;
  read(expected: Expectation): Table;
}

export type Declaration = Exclude<Statement, { kind: "input" }> | TableInput | RowConstraint | HypergraphFile;

/** What the command line adds to a specification. */
export interface Input extends Specification {
  fds?: readonly string[];
  keys?: readonly string[];
}

export interface InputFile extends DecodedFile {
  /** Absent for text given in memory. */
  path?: string;
  format: "dl" | "holoclean" | "hypergraph";
}

export interface Inputs {
  declarations: Declaration[];
  files: InputFile[];
}

const TABLE_EXTENSIONS = [".csv", ".tsv", ".tab", ".psv", ".facts", ".json", ".jsonl", ".ndjson"];
const HYPERGRAPH_EXTENSIONS = [".hgr", ".edges", ".dat", ".hg"];

export function readInputs(input: Input, context: Context): Inputs {
  const defaults = checkedOptions(input.tableOptions ?? {});
  const files: InputFile[] = [];
  const readStatements = (source: Source, folder: string): Declaration[] =>
    parse(source, context.problems, () => context.poll(200)).map((statement) => {
      if (statement.kind !== "input") return statement;
      const { name, path, options, span } = statement;
      const settings = (): TableOptions =>
        options.reduce((all, o) => withOption(all, o.name.text, o.value.text, o.name.span), defaults);
      const file = isAbsolute(path.text) ? path.text : join(folder, path.text);
      return {
        kind: "table",
        name: name.text,
        span,
        pathSpan: path.span,
        read: (expected) => readTable(file, settings(), expected, context, path.span),
      };
    });

  // HoloClean's files name no table, so they are read once the tables are known.
  const readFile = (path: string): Declaration[] => {
    const extension = extname(path).toLowerCase();
    if (TABLE_EXTENSIONS.includes(extension)) {
      return [
        { kind: "table", name: tableName(path), read: (expected) => readTable(path, defaults, expected, context) },
      ];
    }
    const file = decode(
      path,
      readBytes(path, LIMITS.specificationBytes),
      context.problems,
      extension === ".dl" ? undefined : defaults.encoding,
    );
    const format = formatOf(extension, file.source.text);
    files.push({ ...file, path, format });
    if (format === "hypergraph") return [readHypergraph(file.source, extension === ".hgr", context.problems)];
    return format === "dl" ? readStatements(file.source, dirname(path)) : [];
  };

  let declarations = Object.entries(input.tables ?? {}).map(([name, rows]): Declaration => ({
    kind: "table",
    name,
    read: (expected) => tableFromRows(name, rows, defaults, expected),
  }));
  for (const path of new Map((input.files ?? []).map((file) => [resolve(file), file])).values()) {
    declarations = declarations.concat(context.problems.attempt(() => readFile(path)) ?? []);
  }
  if (input.text !== undefined) {
    if (input.text.length > LIMITS.specificationBytes)
      throw failure("limit", "the specification is over 32 MiB", "pass large data as tables");
    const source = new Source("<text>", input.text);
    files.push({ source, format: "dl", encode: (text) => Buffer.from(text) });
    declarations = declarations.concat(readStatements(source, input.directory ?? "."));
  }
  const tables = declarations.flatMap((declaration) => (declaration.kind === "table" ? [declaration.name] : []));
  for (const { source } of files.filter(({ format }) => format === "holoclean")) {
    declarations = declarations.concat(
      readHoloClean(source, onlyTable(tables, "a HoloClean file", source.line(1)), context.problems),
    );
  }
  for (const [flag, given = []] of [
    ["fd", input.fds],
    ["key", input.keys],
  ] as const) {
    for (const text of given)
      declarations.push(...readStatements(new Source(`--${flag}`, directiveFor(flag, text, tables)), "."));
  }
  return { declarations, files };
}

function formatOf(extension: string, text: string): InputFile["format"] {
  if (extension === ".dl") return "dl";
  if (isHoloClean(text)) return "holoclean";
  const onlyVertices = /\w/.test(text) && !/[^\w\s,]/.test(text.replace(/^[%#] .*$/gm, ""));
  return HYPERGRAPH_EXTENSIONS.includes(extension) || onlyVertices ? "hypergraph" : "dl";
}

function readTable(path: string, options: TableOptions, expected: Expectation, context: Context, at?: Span): Table {
  const file = decode(path, readBytes(path, LIMITS.tableBytes, at), context.problems, options.encoding);
  const extension = extname(path).toLowerCase();
  const table = [".json", ".jsonl", ".ndjson"].includes(extension)
    ? readJson(file, extension !== ".json", options, expected, context)
    : readDelimited(file, extension === ".facts", options, expected, context);
  return { ...table, path };
}

/** The file's name without its extension, made fit to be a predicate. */
function tableName(path: string): string {
  return tidy(basename(path, extname(path)))
    .replace(/[^\p{L}\p{M}\p{N}_]/gu, "_")
    .replace(/^(?![\p{L}_])/u, "_");
}

function onlyTable(tables: string[], needer: string, at?: Span): string {
  if (tables.length === 1) return tables[0];
  const hint =
    tables.length === 0
      ? "add a CSV file to the command line"
      : 'use --fd "TABLE: a -> b", or a .dl file, for several tables';
  throw refusal(`${needer} needs exactly one table, but there are ${tables.length}`, hint, at);
}

/** `zip code -> city` becomes `#fd staff: "zip code" -> city.` */
function directiveFor(flag: "fd" | "key", text: string, tables: string[]): string {
  const prefix = /^\s*([\p{L}_][\p{L}\p{N}_]*)\s*:/u.exec(text);
  const table = prefix ? prefix[1] : onlyTable(tables, `--${flag} "${text}"`);
  const columns = text.slice(prefix?.[0].length).replace(/"[^"]*"|->|(?:(?!->)[^,"\s])(?:(?!->)[^,"])*/g, (piece) => {
    const name = piece.trimEnd();
    return (/^("|->$|[A-Za-z_]\w*$)/.test(name) ? name : quote(name)) + piece.slice(name.length);
  });
  return `#${flag} ${table}: ${columns.trim()}.`;
}
