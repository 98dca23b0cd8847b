/** What a driver's process is asked, and what it answers. */
import type { Batch } from "./batch.js";
import type { ColumnKind } from "./schema.js";

export type SourceFormat = "sqlite" | "duckdb" | "postgres" | "parquet" | "workbook";

export interface Target {
  /** A `file` is SQLite's or DuckDB's, as its first bytes say. */
  format: "file" | "postgres" | "parquet" | "workbook";
  /** An absolute path, or a server's address. */
  address: string;
}

/** A workbook takes the name of a sheet for a query, and lists its sheets for an empty one. */
export type DriverRequest = { open: Target } | { query: string; kinds: ColumnKind[] } | { close: true };

/** A query's batches come before its `done`. A `file` that is no database has no `format`. */
export type DriverReply =
  | { batch: Batch }
  | { done: true; format?: SourceFormat; mebibytes?: number }
  | { error: string; hint?: string }
  | { ended: string };
