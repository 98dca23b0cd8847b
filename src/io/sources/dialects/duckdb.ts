import type { Connection } from "../connection.js";
import { named, type SchemaColumn, type ColumnKind, type ListedTable, type UniqueKey } from "../schema.js";
import { collationsIn, indexIn } from "./definitions.js";
import { identifier, qualified, quoted, quotedWith, type Dialect } from "./dialect.js";

const KINDS: [RegExp, ColumnKind][] = [
  [/^(?:U?(?:TINY|SMALL|BIG|HUGE)INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/, "number"],
  [/^VARCHAR$/, "text"],
  [/^BOOLEAN$/, "boolean"],
  [/^DATE$/, "date"],
  [/^TIMESTAMP(?:_[MN]?S)?$/, "timestamp"],
  [/^TIMESTAMP WITH TIME ZONE$/, "instant"],
  [/^TIME(?:_NS)?$/, "time"],
];

export function columnsOf(connection: Connection, from: string): SchemaColumn[] {
  return connection.list(`DESCRIBE SELECT * FROM ${from}`).map(([name, type, mayBeNull]) => ({
    name,
    type,
    kind: KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "opaque",
    notNull: mayBeNull === "NO",
  }));
}

/** DuckDB's keys go by this too, whatever the column's collation. */
const bytewise = (cell: string): string => `CAST(${cell} AS VARCHAR) COLLATE "C"`;

export const DUCKDB: Dialect = {
  name: "DuckDB",

  tables: (connection) =>
    connection
      .list(
        `SELECT table_schema, table_name, table_type, table_catalog FROM information_schema.tables
         WHERE table_catalog = current_database() ORDER BY 1, 2`,
      )
      .map(([schema, name, type, catalog]) => ({
        name,
        schema,
        // A schema that has the name of the file is ambiguous by itself.
        from: (schema === catalog ? `${identifier(catalog)}.` : "") + qualified(schema, name),
        isView: type === "VIEW",
        isHidden: schema !== "main",
      })),

  describe(connection, table) {
    const own = `database_name = current_database() AND schema_name = ${quoted(table.schema!)} AND table_name = ${quoted(table.name)}`;
    const [[definition] = [""]] = connection.list(`SELECT sql FROM duckdb_tables() WHERE ${own}`);
    const isGenerated = ({ name, type }: SchemaColumn): boolean =>
      [`(${name}`, ` ${name}`, identifier(name)].some((start) => definition.includes(`${start} ${type} GENERATED`));
    const collations = collationsIn(definition);
    const columns = columnsOf(connection, table.from).map((column, at) => ({
      ...column,
      collation: collations[at],
      generated: isGenerated(column),
      collated: table.isView || definition.includes("COLLATE"),
    }));
    const constraints = connection.list(
      `SELECT constraint_type, to_json(constraint_column_names), expression FROM duckdb_constraints()
       WHERE ${own} ORDER BY constraint_index`,
    );
    const positions = (names: string): number[] =>
      (JSON.parse(names) as string[]).map((name) => columns.indexOf(named(columns, name, (column) => column.name)!));
    const of = (wanted: string): string[][] => constraints.filter(([type]) => type === wanted);
    const keyOn = (own: number[], written = own.map((at) => columns[at].name).join(", ")): UniqueKey => ({
      columns: own,
      parts: own.map((at) => bytewise(identifier(columns[at].name))),
      written,
    });
    const indexes = connection
      .list(`SELECT index_name, sql FROM duckdb_indexes() WHERE ${own} AND is_unique ORDER BY 1`)
      .map(([name, sql]): UniqueKey => {
        const { parts } = indexIn(sql);
        const found = parts.map((part) => columns.findIndex(({ name }) => [name, identifier(name)].includes(part)));
        return { name, ...keyOn(found.includes(-1) ? [] : found, parts.join(", ")), parts: parts.map(bytewise) };
      });
    return {
      ...table,
      columns,
      key: of("PRIMARY KEY").flatMap(([, names]) => positions(names)),
      rowNumber: table.isView || named(columns, "rowid", ({ name }) => name) ? undefined : "rowid",
      uniques: [
        ...of("PRIMARY KEY").map(([, names]) => ({ ...keyOn(positions(names)), isPrimary: true })),
        ...of("UNIQUE").map(([, names]) => keyOn(positions(names))),
        ...indexes,
      ],
      checks: of("CHECK").map(([, , condition]) => ({ condition })),
    };
  },

  foreignKeys: (connection, tables) =>
    connection
      .list(
        `SELECT schema_name, table_name, to_json(constraint_column_names), referenced_table, to_json(referenced_column_names)
         FROM duckdb_constraints() WHERE database_name = current_database() AND constraint_type = 'FOREIGN KEY'
         ORDER BY 1, 2, constraint_index`,
      )
      .map(([schema, child, columns, parentName, parentColumns]) => {
        const siblings = tables.filter((table) => table.schema === schema);
        const find = (name: string): ListedTable | undefined => named(siblings, name, (table) => table.name);
        const names = JSON.parse(columns) as string[];
        return {
          child: find(child)!,
          columns: names,
          matches: names.map(() => ({ parent: (cell) => cell, operator: "=", child: (cell) => cell })),
          parentName,
          parent: find(parentName),
          parentColumns: JSON.parse(parentColumns) as string[],
        };
      }),

  constraintNames: (connection) =>
    connection.list(
      `SELECT schema_name, table_name, constraint_name FROM duckdb_constraints() WHERE database_name = current_database()
       UNION SELECT schema_name, table_name, index_name FROM duckdb_indexes()
       WHERE database_name = current_database() AND is_unique ORDER BY 1, 2, 3`,
    ),

  fetched: (_, cell) => `CAST(${cell} AS VARCHAR)`,
  bytewise,
  isNull: (cell) => `${cell} IS NULL`,
  literal: (text) => quotedWith("chr", text),
};
