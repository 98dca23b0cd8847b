import type { Connection } from "../connection.js";
import type { SchemaColumn, ColumnKind, ListedTable, TableSchema } from "../schema.js";
import { qualified, quoted, type Dialect } from "./dialect.js";
import { askingTogether, FAMILY, TABLE, type AskCatalog } from "./postgres-catalog.js";
import { checksOf, constraintNames, foreignKeys, uniquesOf } from "./postgres-constraints.js";
import { asUsersSee, outdated } from "./postgres-session.js";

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

/** `ROW(1, NULL)` is neither NULL nor NOT NULL, but it is distinct from null. */
const isNull = (cell: string): string => `${cell} IS NOT DISTINCT FROM NULL`;

function tables(connection: Connection): ListedTable[] {
  const found = connection.list(
    `SELECT c.oid, n.nspname, c.relname, c.relkind, pg_table_is_visible(c.oid), c.relispartition,
       (SELECT string_agg(inhrelid::text, ' ' ORDER BY inhrelid) FROM pg_inherits WHERE inhparent = c.oid)
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
     ORDER BY 2, 3`,
  );
  const listed = found.map(([oid, schema, name, kind, visible, isPartition, below]): ListedTable => ({
    oid,
    name,
    schema,
    from: qualified(schema, name),
    only: below && kind !== "p" ? `ONLY ${qualified(schema, name)}` : undefined,
    isView: kind === "v" || kind === "m",
    isHidden: visible === "f",
    isPart: isPartition === "t",
  }));
  const byOid = new Map(listed.map((table) => [table.oid, table]));
  listed.forEach((table, at) => (table.below = found[at][6].split(" ").flatMap((oid) => byOid.get(oid) ?? [])));
  return listed;
}

/** `facts` is a row of pg_collation, or of pg_database for the default. The names of its fields vary with the version. */
function collationOf(type: string, facts: string): string | undefined {
  if (type === "citext") return type;
  if (!facts) return undefined;
  const fields = Object.entries(JSON.parse(facts) as Record<string, string | boolean | null>);
  const field = (name: RegExp): unknown => fields.find(([own, value]) => name.test(own) && value !== null)?.[1];
  const provider = field(/provider$/) ?? "c";
  const locale = String((provider !== "c" && field(/locale$/)) || field(/collate$/));
  if (provider === "c" && [locale, field(/ctype$/)].every((own) => own === "C" || own === "POSIX")) return "c";
  if (provider === "b" || /^(?:C|POSIX|C\.UTF-?8)$/i.test(locale)) return undefined;
  return `${field(/deterministic$/) === false ? "nondeterministic:" : ""}${provider === "i" ? "icu" : "libc"}:${locale}`;
}

/** A domain stands for the type beneath it. */
function columnsOf(ask: AskCatalog): SchemaColumn[] {
  const described = ask(
    `WITH RECURSIVE base(attnum, type) AS (
       SELECT attnum, atttypid FROM pg_attribute WHERE attrelid = ${TABLE} AND attnum > 0 AND NOT attisdropped
       UNION ALL SELECT attnum, typbasetype FROM base JOIN pg_type t ON t.oid = type AND typtype = 'd')
     SELECT attname, typname, attnotnull, attgenerated, attidentity, attcollation NOT IN (0, ${DEFAULT_COLLATION}),
       CASE attcollation WHEN ${DEFAULT_COLLATION} THEN (SELECT to_jsonb(d) FROM pg_database d WHERE datname = current_database())
       ELSE (SELECT to_jsonb(c) FROM pg_collation c WHERE oid = attcollation) END
     FROM base JOIN pg_type t ON t.oid = type AND typtype <> 'd'
     JOIN pg_attribute a ON attrelid = ${TABLE} AND a.attnum = base.attnum ORDER BY a.attnum`,
  );
  return described.map(([name, type, notNull, generated, identity, collated, facts]) => ({
    name,
    type,
    kind: KINDS.get(type) ?? "opaque",
    notNull: notNull === "t",
    generated: generated !== "",
    identity: identity === "a",
    collated: collated === "t" || type === "citext" || type === "bpchar",
    collation: collationOf(type, facts),
  }));
}

/** A view reads its tables as its owner, unless it has `security_invoker`. */
function securedBeneath(ask: AskCatalog): string[] {
  const found = ask(
    `WITH RECURSIVE reached(oid, reader) AS (
       SELECT ${TABLE}, NULL::oid
       UNION SELECT refobjid, CASE WHEN array_to_string(reloptions, ' ') !~* 'security_invoker=(t|y|on|1)' OR reloptions IS NULL THEN relowner END
       FROM reached JOIN pg_class v ON v.oid = reached.oid AND relkind = 'v' JOIN pg_rewrite w ON ev_class = v.oid
       JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = w.oid AND refclassid = 'pg_class'::regclass)
     SELECT DISTINCT relname FROM reached JOIN pg_class c USING (oid) LEFT JOIN pg_roles r ON r.oid = reader
     WHERE relrowsecurity AND CASE WHEN reader IS NULL THEN row_security_active(c.oid)
       ELSE NOT (rolsuper OR rolbypassrls) AND (relforcerowsecurity OR NOT pg_has_role(reader, relowner, 'USAGE')) END`,
  );
  return found.flat();
}

function describe(ask: AskCatalog, table: ListedTable): TableSchema {
  const hasHeirs = table.only !== undefined && table.from !== table.only;
  const columns = columnsOf(ask);
  const uniques = uniquesOf(ask, columns);
  const [[isForbidden, isRemote]] = ask(
    `SELECT NOT has_any_column_privilege(${TABLE}, 'SELECT'), EXISTS (SELECT FROM pg_foreign_table WHERE ftrelid = ANY (${FAMILY}))`,
  );
  const triggers = ask(
    `SELECT tgname, substring(pg_get_triggerdef(oid) FROM ' (?:BEFORE|AFTER) (.*) ON ') FROM pg_trigger
     WHERE tgrelid = ANY (${FAMILY}) AND NOT tgisinternal AND tgenabled IN ('O', 'A')
     UNION SELECT rulename, (ARRAY['', 'UPDATE', 'INSERT', 'DELETE'])[ev_type::text::int] FROM pg_rewrite WHERE ev_class = ${TABLE}
     ORDER BY 1`,
  );
  return {
    ...table,
    columns,
    // An index does not reach into the tables that inherit from its own.
    key: (!hasHeirs && uniques.find(({ isPrimary }) => isPrimary)?.columns) || [],
    hasPlaces: hasHeirs,
    uniques,
    ...checksOf(ask),
    triggers: triggers.map(([name, events]) => ({ name, events })),
    secured: securedBeneath(ask),
    isForbidden: isForbidden === "t",
    isRemote: isRemote === "t",
  };
}

function describeAll(connection: Connection, tables: ListedTable[]): TableSchema[] {
  return askingTogether(connection, tables).map((ask, at) => describe(ask, tables[at]));
}

export const POSTGRES: Dialect = {
  name: "PostgreSQL",
  tables,
  describe: (connection, table) => describeAll(connection, [table])[0],
  describeAll,
  foreignKeys,
  constraintNames,
  // The cast drops the padding of char(n), and spells out true and false.
  fetched: ({ kind, type }, cell) =>
    type === "money"
      ? `CAST(${cell} AS numeric)`
      : kind === "boolean" || type === "bpchar"
        ? `CAST(${cell} AS text)`
        : cell,
  // A type's cast may differ from its output: that of inet adds a netmask.
  bytewise: (cell, column) =>
    column?.kind === "opaque"
      ? `(CASE WHEN ${isNull(cell)} THEN NULL ELSE concat(${cell}) END) COLLATE "C"`
      : `CAST(${cell} AS text) COLLATE "C"`,
  literal,
  isNull,
  isUnicode: (connection) => connection.list("SHOW server_encoding")[0][0] === "UTF8",
  outdated,
  asUsersSee,
};
