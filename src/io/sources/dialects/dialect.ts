import type { Context } from "../../../base/context.js";
import type { Connection } from "../connection.js";
import type { SchemaColumn, ForeignKey, ListedTable, TableSchema } from "../schema.js";

/** What differs between kinds of database. */
export interface Dialect {
  name: "SQLite" | "PostgreSQL" | "DuckDB";
  tables(connection: Connection): ListedTable[];
  describe(connection: Connection, table: ListedTable, context: Context): TableSchema;
  foreignKeys(connection: Connection, tables: ListedTable[]): ForeignKey[];
  /** SQL for the cell, as its driver wants it. */
  fetched(column: SchemaColumn, reference: string): string;
  /** SQL for the text of a cell, to be compared code point by code point. */
  bytewise(reference: string): string;
  literal(text: string): string;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** DuckDB takes an alias for a column if a table has one of that name. */
export function aliasFor(role: string): string {
  return `whydl_${role}`;
}

export function reference(alias: string, { name }: Pick<SchemaColumn, "name">): string {
  return `${alias}.${identifier(name)}`;
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Control characters are written by number, so that no terminal, shell or editor on the way acts on them. */
export function quotedWith(characterFunction: string, text: string): string {
  const pieces = text
    .split(/([^\P{Cc}\n\t])/u)
    .map((piece, at) => (at % 2 === 1 ? `${characterFunction}(${piece.charCodeAt(0)})` : quoted(piece)));
  // Halving keeps the expression shallow, which SQLite insists on.
  const joined = (own: string[], half = own.length >> 1): string =>
    own.length <= 15 ? own.join(" || ") : `(${joined(own.slice(0, half))}) || (${joined(own.slice(half))})`;
  return pieces.length === 1 ? pieces[0] : `(${joined(pieces)})`;
}
