/** The constraints in PostgreSQL's catalog, each with the SQL that tries it as the server does. */
import { groupBy } from "../../../base/collections/group-by.js";
import type { Connection } from "../connection.js";
import { isLoose, type Check, type ForeignKey, type ListedTable, type SchemaColumn } from "../schema.js";
import type { TableSchema, UniqueKey } from "../schema.js";
import { identifier } from "./dialect.js";
import { TABLE, type AskCatalog } from "./postgres-catalog.js";
import { unlikeStyles } from "./postgres-session.js";

/** For a column of the catalog that older servers lack. */
const flag = (alias: string, column: string): string => `to_jsonb(${alias}) ->> '${column}' = 'true'`;

/** SQL for ` COLLATE name`, or for nothing. */
const collate = (oid: string): string =>
  `(SELECT format(' COLLATE %s.%I', collnamespace::regnamespace, collname) FROM pg_collation WHERE oid = ${oid})`;

/** SQL for `::type`, or for nothing where any of a family of types will do. */
const cast = (oid: string): string =>
  `(SELECT format('::%s.%I', typnamespace::regnamespace, typname) FROM pg_type WHERE oid = ${oid} AND typtype <> 'p')`;

/** An index that a failed CREATE INDEX CONCURRENTLY left behind is among them, though it is not valid. */
export function uniquesOf(ask: AskCatalog, columns: SchemaColumn[]): UniqueKey[] {
  const parts = ask(
    `SELECT c.relname, indisprimary AND indisvalid, c.relispartition, pg_get_expr(indpred, indrelid, true),
       ${flag("i", "indnullsnotdistinct")}, attname, pg_get_indexdef(indexrelid, place + 1, true),
       concat(CASE WHEN NOT opcdefault OR opcintype <> atttypid THEN ${cast("opcintype")} END, ${collate("indcollation[place]")}),
       EXISTS (SELECT FROM pg_collation WHERE oid = indcollation[place] AND NOT collisdeterministic) OR opcintype = 'bpchar'::regtype
     FROM pg_index i JOIN pg_class c ON c.oid = indexrelid CROSS JOIN generate_series(0, indnkeyatts - 1) place
     JOIN pg_opclass o ON o.oid = indclass[place] LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[place]
     WHERE indrelid = ${TABLE} AND indisunique ORDER BY 2 DESC, 1, place`,
  );
  return [...groupBy(parts, ([name]) => name).values()].map((own) => {
    const [[name, isPrimary, isInherited, where, nullsAreEqual]] = own;
    const positions = own.map((part) => columns.findIndex((column) => column.name === part[5]));
    return {
      name,
      isInherited: isInherited === "t",
      isPrimary: isPrimary === "t",
      columns: positions.includes(-1) ? [] : positions,
      parts: own.map((part) => `(${part[6]})${part[7]}`),
      written: own.map((part) => part[5] || part[6]).join(", "),
      where: where || undefined,
      nullsAreEqual: nullsAreEqual === "t",
      isLoose: own.some((part, at) => part[8] === "t" || (positions[at] >= 0 && isLoose(columns[positions[at]]))),
    };
  });
}

/** Each domain that a column's type is made of. It is `nested` in an array, a range or a composite type. */
function domainsOf(ask: AskCatalog): Pick<TableSchema, "checks" | "untestable"> {
  const found = ask(
    `WITH RECURSIVE used(attnum, type, nested) AS (
       SELECT attnum, atttypid, false FROM pg_attribute WHERE attrelid = ${TABLE} AND attnum > 0 AND NOT attisdropped
       UNION SELECT used.attnum, part, nested OR typtype <> 'd' FROM used JOIN pg_type t ON t.oid = type, LATERAL (
         VALUES (typbasetype), (typelem) UNION SELECT rngsubtype FROM pg_range WHERE rngtypid = t.oid
         UNION SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0) parts(part))
     SELECT attname, typname, name, condition, nested,
       CASE WHEN attcollation <> typcollation THEN ${collate("typcollation")} END
     FROM used JOIN pg_type t ON t.oid = type AND typtype = 'd'
     JOIN pg_attribute a ON attrelid = ${TABLE} AND a.attnum = used.attnum, LATERAL (
       SELECT conname, pg_get_expr(conbin, 0, true), convalidated FROM pg_constraint WHERE contypid = t.oid AND contype = 'c'
       UNION ALL SELECT typname || '_not_null', 'VALUE IS DISTINCT FROM NULL', true WHERE typnotnull) own(name, condition, valid)
     WHERE NOT (nested AND valid) ORDER BY a.attnum, name`,
  );
  const checks = found.map(([column, domain, name, condition, nested, collation]) => {
    const cell = collation ? `(${identifier(column)}${collation})` : identifier(column);
    const own = condition.replace(/'[^']*'|"[^"]*"|\bVALUE\b/g, (token) => (token === "VALUE" ? cell : token));
    return { name, condition: own, written: `${column} ${domain} CHECK (${condition})`, column, nested };
  });
  return {
    // A partition's columns have the types of its parent's.
    checks: checks.filter(({ nested }) => nested === "f").map((check) => ({ ...check, isInherited: true })),
    untestable: checks
      .filter(({ nested }) => nested === "t")
      .map(({ name, column }) => ({ name, reason: `its domain is nested in the type of ${column}` })),
  };
}

export function checksOf(ask: AskCatalog): Pick<TableSchema, "checks" | "untestable"> {
  // MATCH FULL adds to a foreign key that its columns are null together.
  const found = ask(
    `SELECT conname, CASE WHEN ${flag("k", "conperiod")} THEN 'period' ELSE contype::text END, coninhcount > 0,
       CASE contype WHEN 'c' THEN pg_get_expr(conbin, conrelid, true) WHEN 'f' THEN (
         SELECT format('num_nulls(%s) IN (0, %s)', string_agg(quote_ident(attname), ', ' ORDER BY attnum), count(*))
         FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey)) END,
       CASE contype WHEN 'x' THEN pg_get_constraintdef(oid, true) END
     FROM pg_constraint k WHERE conrelid = ${TABLE} AND (contype IN ('c', 'x', 't') OR contype = 'f'
       AND NOT EXISTS (SELECT FROM pg_constraint WHERE oid = k.conparentid AND conrelid = k.conrelid)
       AND (confmatchtype = 'f' AND cardinality(conkey) > 1 OR ${flag("k", "conperiod")})) ORDER BY conname`,
  );
  const reasons: Partial<Record<string, string>> = {
    t: "a trigger judges changes, not stored rows",
    period: "a foreign key with PERIOD is not supported",
  };
  const checks = found
    .filter(([, type]) => !reasons[type])
    .map(([name, , isInherited, condition, written]): Check => ({
      name,
      isInherited: isInherited === "t",
      condition: condition || undefined,
      written: written || undefined,
    }));
  const untestable = found.flatMap(([name, type]) => (reasons[type] ? [{ name, reason: reasons[type] }] : []));
  const domains = domainsOf(ask);
  return { checks: [...checks, ...domains.checks], untestable: [...untestable, ...domains.untestable!] };
}

const ACTIONS: Partial<Record<string, string>> = { c: "CASCADE", n: "SET NULL", d: "SET DEFAULT" };

/** A key that refers to a partitioned table has a copy for each of its partitions, which is left out. */
export function foreignKeys(connection: Connection, tables: ListedTable[]): ForeignKey[] {
  const parts = connection.list(
    `SELECT k.oid, conname, conrelid, confrelid, conparentid <> 0, confdeltype, confupdtype, ca.attname, pa.attname,
       format('OPERATOR(%s.%s)', oprnamespace::regnamespace, oprname), ${cast("oprleft")}, ${cast("oprright")},
       ${collate("pa.attcollation")}, oprleft <> oprright AND 'timestamptz'::regtype IN (oprleft, oprright)
     FROM pg_constraint k CROSS JOIN unnest(conkey, confkey, conpfeqop) WITH ORDINALITY part(own, other, equality, place)
     JOIN pg_operator o ON o.oid = equality
     JOIN pg_attribute ca ON ca.attrelid = conrelid AND ca.attnum = own
     JOIN pg_attribute pa ON pa.attrelid = confrelid AND pa.attnum = other
     WHERE contype = 'f' AND (${flag("k", "conperiod")}) IS NOT TRUE
     AND NOT EXISTS (SELECT FROM pg_constraint WHERE oid = k.conparentid AND confrelid <> k.confrelid)
     ORDER BY conname, k.oid, place`,
  );
  const byOid = new Map(tables.map((table) => [table.oid, table]));
  return [...groupBy(parts, ([oid]) => oid).values()].flatMap((own): ForeignKey[] => {
    const [[, name, childOid, parentOid, isInherited, onDelete, onUpdate]] = own;
    const [child, parent] = [byOid.get(childOid), byOid.get(parentOid)];
    if (!child || !parent) return [];
    const matches = own
      .map((part) => part.slice(9))
      .map(([operator, left, right, collation]) => ({
        parent: (cell: string) => cell + left + collation,
        operator,
        child: (cell: string) => cell + right + collation,
      }));
    const [columns, parentColumns] = [7, 8].map((at) => own.map((part) => part[at]));
    const actions = { onDelete: ACTIONS[onDelete], onUpdate: ACTIONS[onUpdate] };
    const sides = { child, columns, parentName: parent.name, parent, parentColumns };
    const isZoned = own.some((part) => part[13] === "t") && unlikeStyles(connection).includes("TimeZone");
    const untestable = isZoned ? "one side has a time zone and the other not, so it depends on the session" : undefined;
    return [{ name, isInherited: isInherited === "t", ...sides, matches, ...actions, untestable }];
  });
}

/** A partition has only those that are its own. The tables of extensions are not the user's. */
export function constraintNames(connection: Connection): string[][] {
  return connection.list(
    `SELECT DISTINCT nspname, relname, name FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace, LATERAL (
       SELECT conname::text FROM pg_constraint WHERE conrelid = c.oid AND NOT (relispartition AND coninhcount > 0)
       UNION SELECT i.relname FROM pg_index JOIN pg_class i ON i.oid = indexrelid
         WHERE indrelid = c.oid AND indisunique AND NOT i.relispartition
       UNION SELECT coalesce(conname, c.relname || '_' || attname || '_not_null') FROM pg_attribute a
         LEFT JOIN pg_constraint ON contypid = atttypid
         WHERE attrelid = c.oid AND attnum > 0 AND CASE WHEN c.relispartition THEN attnotnull AND NOT EXISTS (
           SELECT FROM pg_inherits JOIN pg_attribute above ON above.attrelid = inhparent
           WHERE inhrelid = c.oid AND above.attname = a.attname AND above.attnotnull)
         ELSE attnotnull OR conname IS NOT NULL END) own(name)
     WHERE relkind IN ('r', 'p', 'f') AND nspname !~ '^pg_' AND nspname <> 'information_schema'
     AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
     ORDER BY 1, 2, 3`,
  );
}
