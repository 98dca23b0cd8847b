/** Opens each table in its format, with the options for all tables and its own. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import { lazy } from "../base/lazy.js";
import { LIMITS } from "../base/limits.js";
import type { TableOptions } from "../base/types.js";
import { readUtf8, type Utf8File } from "../io/bytes/decode.js";
import { isStandardInput } from "../io/bytes/read-bytes.js";
import { readDelimited } from "../io/delimited/read.js";
import { readJson } from "../io/json/read.js";
import { warnOfIdleOptions, type TableFormat } from "../io/options.js";
import type { TableInput } from "../io/sources/offers.js";
import type { Sources } from "../io/sources/sources.js";
import type { Expectation } from "../io/table.js";
import type { Table } from "../model/table.js";
import { extensionOf, kindByName, looksLikeJson } from "./kinds.js";

export class TableOpener {
  /** Those of the tables that were read. */
  readonly formats = new Set<TableFormat>();

  constructor(
    private readonly sources: Sources,
    private readonly options: TableOptions,
    private readonly hasDeclared: boolean,
    private readonly context: Context,
  ) {
    this.permitted(options);
  }

  /** `own` gives the options that follow `with`. Nothing is read yet. */
  open(
    name: string,
    path: string,
    own: () => TableOptions,
    at?: Span,
    file?: Utf8File,
  ): Pick<TableInput, "origin" | "read"> {
    const { sources, options, context } = this;
    const settings = (): TableOptions => {
      const { nulls, ...others } = own();
      const allNulls = nulls && { nulls: [...(options.nulls ?? []), ...nulls] };
      return this.permitted({ ...options, ...others, ...allNulls }, at);
    };
    const origin = lazy(() => sources.table(name, path, settings(), at));
    const open = (expected: Expectation): [TableFormat, Table] => {
      const stored = origin();
      if (stored) return [stored.source.isParquet ? "a Parquet file" : "a database", stored.table()];
      const sheet = sources.workbook(path, settings(), expected);
      return sheet ? ["a workbook", sheet] : readText(path, settings(), expected, context, at, file);
    };
    const read: TableInput["read"] = (expected) => {
      const [format, table] = open(expected);
      warnOfIdleOptions(own(), [format], context.problems, at);
      return this.noted(format, table);
    };
    return { origin, read };
  }

  noted(format: TableFormat, table: Table): Table {
    this.formats.add(format);
    return table;
  }

  private permitted(options: TableOptions, at?: Span): TableOptions {
    if (options.types !== "infer" || !this.hasDeclared) return options;
    throw refusal(
      "--declared judges cells by their own types, so these cannot be inferred",
      "leave out one of the two",
      at,
    );
  }
}

/** A repair names its copy after this path, and never writes over the file behind it. */
export function savedAs(path: string): string {
  return isStandardInput(path) ? "/dev/stdin" : path;
}

function readText(
  path: string,
  options: TableOptions,
  expected: Expectation,
  context: Context,
  at?: Span,
  opened?: Utf8File,
): [TableFormat, Table] {
  const file = opened ?? readUtf8(path, LIMITS.tableBytes, context, at, options.encoding);
  const extension = extensionOf(path);
  const lines = extension === ".jsonl" || extension === ".ndjson";
  const isJson = lines || extension === ".json" || (kindByName(path) !== "table" && looksLikeJson(file.source));
  const table = isJson
    ? readJson(file, lines, options, expected, context)
    : readDelimited(file, extension === ".facts", options, expected, context);
  table.path = savedAs(path);
  return [isJson ? "JSON" : "delimited text", table];
}
