import type { Connection } from "../connection.js";
import type { SchemaColumn, ForeignKey, ListedTable, TableSchema } from "../schema.js";

/** What differs between kinds of database. */
export interface Dialect {
  name: "SQLite" | "PostgreSQL" | "DuckDB";
  tables(connection: Connection): ListedTable[];
  describe(connection: Connection, table: ListedTable): TableSchema;
  /** Where that is quicker than one by one. */
  describeAll?(connection: Connection, tables: ListedTable[]): TableSchema[];
  foreignKeys(connection: Connection, tables: ListedTable[]): ForeignKey[];
  /** The schema, table and name of every constraint. Only a database with several schemas needs it. */
  constraintNames?(connection: Connection): string[][];
  /** SQL for the cell, as its driver wants it. */
  fetched(column: SchemaColumn, reference: string): string;
  /** SQL for the text that is fetched of a cell, to be compared code point by code point. */
  bytewise(reference: string, column?: SchemaColumn): string;
  literal(text: string): string;
  /** Whether the value itself is null, whatever its fields are. */
  isNull(reference: string): string;
  /** Why the query cannot be run, where a schema may use functions and collations that only its application has. */
  objectionTo?(connection: Connection, query: string): string | undefined;
  /** Whether the database keeps its text in UTF-8, if that is in doubt. */
  isUnicode?(connection: Connection): boolean;
  /** A table that was read so far, and that the snapshot does not show as it was. */
  outdated?(connection: Connection): string | undefined;
  /** The condition that picks the rows of `rest`, where a CHECK may depend on settings that fetching overrides. */
  asUsersSee?(connection: Connection, rest: string): string | undefined;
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

export function qualified(schema: string, name: string): string {
  return `${identifier(schema)}.${identifier(name)}`;
}

/** Halving keeps the expression shallow, which SQLite insists on. */
export function chained(operands: string[], operator: string): string {
  if (operands.length <= 30) return operands.join(` ${operator} `);
  const halves = [operands.slice(0, operands.length >> 1), operands.slice(operands.length >> 1)];
  return halves.map((half) => `(${chained(half, operator)})`).join(` ${operator} `);
}

/** Control characters are written by number, so that no terminal, shell or editor on the way acts on them. */
export function quotedWith(characterFunction: string, text: string): string {
  const pieces = text
    .split(/(\p{Cc})/u)
    .map((piece, at) => (at % 2 === 1 ? `${characterFunction}(${piece.charCodeAt(0)})` : quoted(piece)));
  return pieces.length === 1 ? pieces[0] : `(${chained(pieces, "||")})`;
}
