import { groupBy } from "../../../base/collections/group-by.js";
import type { SchemaColumn, ColumnKind, ListedTable } from "../schema.js";
import { identifier, quoted, type Dialect } from "./dialect.js";

const KINDS = new Map<string, ColumnKind>([
  ...["int2", "int4", "int8", "numeric", "float4", "float8", "money"].map((type) => [type, "number"] as const),
  ...["text", "varchar", "bpchar", "name", "citext"].map((type) => [type, "text"] as const),
  ["bool", "boolean"],
  ["date", "date"],
  ["timestamp", "timestamp"],
  ["timestamptz", "instant"],
  ["time", "time"],
]);

const DEFAULT_COLLATION = 100;

/** An escaped string means the same whatever standard_conforming_strings is. */
function literal(text: string): string {
  const escaped = text.replace(/[\\\p{Cc}]/gu, (character) =>
    character === "\\" ? "\\\\" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return (escaped === text ? "" : "E") + quoted(escaped);
}

const qualified = (schema: string, name: string): string => `${identifier(schema)}.${identifier(name)}`;

export const POSTGRES: Dialect = {
  name: "PostgreSQL",

  tables: (connection) =>
    connection
      .list(
        `SELECT n.nspname, c.relname, c.relkind, pg_table_is_visible(c.oid), c.relispartition
         FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
         WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
         ORDER BY 1, 2`,
      )
      .map(([schema, name, kind, visible, isPartition]) => ({
        name,
        schema,
        from: qualified(schema, name),
        isView: kind === "v" || kind === "m",
        isHidden: visible === "f",
        isPart: isPartition === "t",
      })),

  describe(connection, table, { problems }) {
    const oid = `${literal(table.from)}::regclass`;
    // A domain stands for the type beneath it.
    const described = connection.list(
      `WITH RECURSIVE base(attnum, type) AS (
         SELECT attnum, atttypid FROM pg_attribute WHERE attrelid = ${oid} AND attnum > 0 AND NOT attisdropped
         UNION ALL SELECT attnum, typbasetype FROM base JOIN pg_type t ON t.oid = type AND typtype = 'd')
       SELECT a.attnum, attname, typname, attnotnull, attgenerated, attidentity, attcollation NOT IN (0, ${DEFAULT_COLLATION})
       FROM base JOIN pg_type t ON t.oid = type AND typtype <> 'd'
       JOIN pg_attribute a ON attrelid = ${oid} AND a.attnum = base.attnum ORDER BY 1`,
    );
    const columns = described.map(([, name, type, notNull, generated, identity, collated]): SchemaColumn => ({
      name,
      type,
      kind: KINDS.get(type) ?? "opaque",
      notNull: notNull === "t",
      generated: generated !== "",
      identity: identity === "a",
      collated: collated === "t" || type === "citext" || type === "bpchar",
    }));
    const positions = (numbers: string): number[] =>
      numbers.split(" ").map((number) => described.findIndex(([attnum]) => attnum === number));
    const [[hasHeirs, isFiltered]] = connection.list(
      `SELECT relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = ${oid}), row_security_active(oid)
       FROM pg_class WHERE oid = ${oid}`,
    );
    if (isFiltered === "t")
      problems.warn(undefined, `row security may hide rows of ${table.name}`, "the result holds for those in sight");
    // An index does not reach into the tables that inherit from its own.
    const indexes = connection.list(
      `SELECT array_to_string((indkey::int2[])[0:indnkeyatts - 1], ' '), indisprimary, relname
       FROM pg_index JOIN pg_class c ON c.oid = indexrelid
       WHERE indrelid = ${oid} AND indisunique AND indpred IS NULL AND indexprs IS NULL AND ${hasHeirs === "f"}
       ORDER BY 2 DESC, 3`,
    );
    const [key] = indexes.filter(([, isPrimary]) => isPrimary === "t");
    // MATCH FULL adds to a foreign key that its columns are null together.
    const checks = connection.list(
      `SELECT pg_get_expr(conbin, conrelid, true), array_to_string(conkey, ' '), conname FROM pg_constraint
       WHERE conrelid = ${oid} AND (contype = 'c' OR contype = 'f' AND confmatchtype = 'f' AND cardinality(conkey) > 1)
       ORDER BY conname`,
    );
    const nullTogether = (own: number[]): string =>
      `num_nulls(${own.map((at) => identifier(columns[at].name)).join(", ")}) IN (0, ${own.length})`;
    return {
      ...table,
      columns,
      key: key ? positions(key[0]) : [],
      uniques: indexes.map(([numbers, , name]) => ({ name, columns: positions(numbers) })),
      checks: checks.map(([condition, numbers, name]) => ({
        name,
        condition: condition || nullTogether(positions(numbers)),
      })),
    };
  },

  foreignKeys(connection, tables) {
    const parts = connection.list(
      `SELECT k.oid, cn.nspname, c.relname, ca.attname, pn.nspname, p.relname, pa.attname, conname
       FROM pg_constraint k CROSS JOIN unnest(conkey, confkey) WITH ORDINALITY part(own, other, place)
       JOIN pg_class c ON c.oid = conrelid JOIN pg_namespace cn ON cn.oid = c.relnamespace
       JOIN pg_class p ON p.oid = confrelid JOIN pg_namespace pn ON pn.oid = p.relnamespace
       JOIN pg_attribute ca ON ca.attrelid = c.oid AND ca.attnum = own
       JOIN pg_attribute pa ON pa.attrelid = p.oid AND pa.attnum = other
       WHERE contype = 'f' AND conparentid = 0 AND cn.nspname !~ '^pg_' ORDER BY 2, 3, conname, place`,
    );
    const byName = new Map(tables.map((table) => [table.from, table]));
    const find = (schema: string, name: string): ListedTable => byName.get(qualified(schema, name))!;
    return [...groupBy(parts, ([oid]) => oid).values()].map((own) => {
      const [, childSchema, child, , parentSchema, parentName, , name] = own[0];
      return {
        name,
        child: find(childSchema, child),
        columns: own.map((part) => part[3]),
        parentName,
        parent: find(parentSchema, parentName),
        parentColumns: own.map((part) => part[6]),
      };
    });
  },

  // The cast drops the padding of char(n), and spells out true and false.
  fetched: ({ kind, type }, cell) =>
    type === "money"
      ? `CAST(${cell} AS numeric)`
      : kind === "boolean" || kind === "opaque" || type === "bpchar"
        ? `CAST(${cell} AS text)`
        : cell,
  bytewise: (cell) => `CAST(${cell} AS text) COLLATE "C"`,
  literal,
};
