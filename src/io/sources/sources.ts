/** The databases, Parquet files and workbooks of one run. Each database is opened once, and so read from one snapshot. */
import { realpathSync, statSync, type Stats } from "node:fs";
import { extname } from "node:path";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import type { Expectation } from "../table.js";
import type { Table } from "../../model/table.js";
import { isNameless } from "../bytes/read-bytes.js";
import { binaryFormatOf, startOf, statsOf } from "../bytes/signatures.js";
import { isAddress, labelOf } from "./address.js";
import { Connection } from "./connection.js";
import { DUCKDB } from "./dialects/duckdb.js";
import { POSTGRES } from "./dialects/postgres.js";
import { SQLITE } from "./dialects/sqlite.js";
import { describeParquet, partsIn } from "./parquet.js";
import type { Target } from "./protocol.js";
import { DatabaseSource, SourceTable } from "./source.js";
import { readWorkbook } from "./workbook/read.js";

const FORMATS = new Map<string, Target["format"]>([
  ...[".sqlite", ".sqlite3", ".db", ".db3", ".duckdb", ".ddb"].map((extension) => [extension, "file"] as const),
  [".parquet", "parquet"],
  ...[".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".fods"].map((extension) => [extension, "workbook"] as const),
]);
/** The size of every SQLite or DuckDB file is a multiple of this. */
const SMALLEST_PAGE = 512;

/** What the name promises. Undefined for text. */
export function formatByName(path: string): Target["format"] | undefined {
  return isAddress(path) ? "postgres" : FORMATS.get(extname(path).toLowerCase());
}

/** Pre: it is no database. Programs also export HTML, XML and delimited text under the name of a workbook. */
export function formatByContent(path: string): "parquet" | "workbook" | undefined {
  if (isNameless(path)) return undefined;
  if (statsOf(path)?.isDirectory()) return "parquet";
  const [start, promised] = [startOf(path), formatByName(path)];
  const format = binaryFormatOf(start);
  if (format === "parquet" || format === "workbook") return format;
  // A writer that failed leaves an empty file, which must not pass for a table without rows.
  if (promised !== undefined && promised !== "file" && start.length === 0 && statsOf(path)?.isFile())
    throw refusal(`cannot read ${path}: it is empty`, "write it again");
  if (promised === "parquet" && start.includes(0)) return promised;
  const text = start.toString();
  const isMarkup =
    promised === "workbook" ? /^\s*</.test(text) : /^\s*<\?xml[^]*(?:Excel\.Sheet|office:spreadsheet)/.test(text);
  return isMarkup ? "workbook" : undefined;
}

function plainFile(path: string, at?: Span): Stats {
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw refusal(
      `cannot read ${path}: ${code === "ENOENT" ? "there is no such file" : message}`,
      "check the path",
      at,
    );
  }
  if (!stats.isFile()) throw refusal(`cannot read ${path}: it is not a plain file`, "name one file", at);
  return stats;
}

export class Sources {
  /** By predicate. */
  readonly tables = new Map<string, SourceTable>();
  private readonly databases = new Map<string, DatabaseSource | undefined>();
  readonly parquetFiles = new Map<string, Stats>();
  private parquet?: DatabaseSource;

  constructor(private readonly context: Context) {}

  /**
   * Undefined unless `path` is a database. Only a driver looks into a file that could be one, since closing it here would
   * drop the locks that the library's caller holds on it.
   */
  database(path: string, at?: Span): DatabaseSource | undefined {
    const { context, databases } = this;
    const format = isAddress(path) ? "postgres" : "file";
    const isPromised = formatByName(path) === "file";
    const stats = format === "file" && !isNameless(path) ? statsOf(path) : undefined;
    const hasPages = stats?.isFile() && stats.size > 0 && stats.size % SMALLEST_PAGE === 0;
    if (isPromised && !stats?.isDirectory()) plainFile(path, at);
    else if (format === "file" && !hasPages) return undefined;
    const address = format === "file" ? realpathSync(path) : path;
    if (databases.has(address)) return databases.get(address);
    const connection = new Connection({ format, address }, format === "file" ? path : labelOf(address), context);
    if (connection.format === undefined) {
      connection.close();
      // Some name their text files .db.
      if (!isPromised || extname(path).toLowerCase() === ".db" || formatByContent(path))
        return void databases.set(address, undefined);
      throw refusal(`cannot read ${path}: it is no SQLite or DuckDB database`, "it is empty, damaged or encrypted", at);
    }
    const dialect = format === "postgres" ? POSTGRES : connection.format === "sqlite" ? SQLITE : DUCKDB;
    const source = new DatabaseSource(connection, dialect, context, format === "file" ? path : undefined);
    databases.set(address, source);
    return source;
  }

  /** What the predicate `name` reads from `path`, if that is a database or a Parquet file. */
  table(name: string, path: string, options: TableOptions, at?: Span): SourceTable | undefined {
    const source = this.database(path, at);
    if (!source) return formatByContent(path) === "parquet" ? this.parquetTable(name, path, options, at) : undefined;
    const isOnly = options.table === undefined && source.offered.length === 1;
    const listed = isOnly ? source.offered[0] : source.find(options.table ?? name, at);
    return this.add(new SourceTable(name, source, source.describe(listed), options));
  }

  private parquetTable(name: string, path: string, options: TableOptions, at?: Span): SourceTable {
    const { context } = this;
    const parts = statsOf(path)?.isDirectory() ? partsIn(path, context.problems, at) : [{ path, partition: new Map() }];
    for (const part of parts) this.parquetFiles.set(part.path, plainFile(part.path, at));
    const opened = (): Connection => new Connection({ format: "parquet", address: "" }, "a Parquet file", context);
    const source = (this.parquet ??= new DatabaseSource(opened(), DUCKDB, context));
    const schema = describeParquet(source.connection, name, parts, context.problems);
    return this.add(new SourceTable(name, source, schema, options, path));
  }

  add(table: SourceTable): SourceTable {
    this.tables.set(table.name, table);
    return table;
  }

  workbook(path: string, options: TableOptions, expected: Expectation): Table | undefined {
    if (formatByContent(path) !== "workbook") return undefined;
    const connection = new Connection({ format: "workbook", address: realpathSync(path) }, path, this.context);
    try {
      return { ...readWorkbook(connection, options, expected, this.context), path };
    } finally {
      connection.close();
    }
  }

  /** Call once all rows are in. A Parquet file has no snapshot but its staying as it is. */
  close(): void {
    for (const source of [...this.databases.values(), this.parquet]) source?.connection.close();
    for (const [path, before] of this.parquetFiles) {
      const now = statSync(path, { throwIfNoEntry: false });
      if (now?.mtimeMs !== before.mtimeMs || now.size !== before.size || now.ino !== before.ino)
        this.context.problems.error(undefined, `${path} changed while it was read`, "try again");
    }
  }
}
