/** How a PostgreSQL session writes values, and whether its snapshot can be trusted. */
import type { Connection } from "../connection.js";

const STYLES = {
  TimeZone: "UTC",
  DateStyle: "ISO",
  IntervalStyle: "postgres",
  extra_float_digits: "3",
  bytea_output: "hex",
};

/** Fixes how values are written, whatever the server's and the user's defaults are. A script assumes the same. */
export const SESSION = Object.entries({ client_encoding: "UTF8", ...STYLES }).map(
  ([name, value]) => `SET LOCAL ${name} = '${value}';`,
);

/** The defaults under which an expression means what it does under our styles. */
const ALIKE: Record<keyof typeof STYLES, RegExp> = {
  TimeZone: /^(?:Etc\/)?(?:UTC|GMT)$/i,
  DateStyle: /^ISO/,
  IntervalStyle: /^postgres$/,
  extra_float_digits: /^[123]$/,
  bytea_output: /^hex$/,
};

const UNLIKE = new WeakMap<Connection, string[]>();

/** The styles in which the user's sessions start otherwise than ours. */
export function unlikeStyles(connection: Connection): string[] {
  if (!UNLIKE.has(connection)) {
    const defaults = connection.list(
      `SELECT name, reset_val FROM pg_settings WHERE name = ANY ('{${Object.keys(STYLES).join()}}')`,
    );
    const unlike = defaults.filter(([name, value]) => !ALIKE[name as keyof typeof STYLES].test(value));
    UNLIKE.set(
      connection,
      unlike.map(([name]) => name),
    );
  }
  return UNLIKE.get(connection)!;
}

/**
 * To a snapshot that is older, a table that was truncated, rewritten or swapped for another looks empty. We learn which
 * tables to lock only after the snapshot is taken, so we compare afterwards: the catalog's rows are as the snapshot shows
 * them, and its functions tell the present. Our locks name every table that was read, also through a view.
 */
export function outdated(connection: Connection): string | undefined {
  return connection
    .list(
      `SELECT relation::regclass FROM pg_locks LEFT JOIN pg_class c ON c.oid = relation
       LEFT JOIN pg_namespace n ON n.oid = relnamespace, pg_identify_object('pg_class'::regclass, relation, 0) present
       WHERE pid = pg_backend_pid() AND locktype = 'relation' AND present.type NOT IN ('index', 'sequence', 'toast table')
       AND (present.identity IS DISTINCT FROM quote_ident(nspname) || '.' || quote_ident(relname)
         OR relfilenode NOT IN (0, pg_relation_filenode(relation))
         OR relkind = 'p' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid AND pg_partition_root(inhrelid) IS NULL))`,
    )
    .at(0)?.[0];
}

/** A CHECK such as `extract(hour FROM at) < 18` means the styles that sessions start in, and cells are fetched in ours. */
export function asUsersSee(connection: Connection, rest: string): string | undefined {
  const resets = unlikeStyles(connection).map((name) => `SET LOCAL ${name} TO DEFAULT;`);
  if (resets.length === 0) return undefined;
  const place = "concat(tableoid, ' ', ctid)";
  const found = connection.list(`${resets.join(" ")} SELECT ${place} FROM ${rest}; ${SESSION.join(" ")}`);
  return found.length === 0 ? "FALSE" : `${place} = ANY ('{${found.map(([own]) => `"${own}"`).join()}}')`;
}
