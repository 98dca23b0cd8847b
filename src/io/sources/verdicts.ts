/** The queries by which a database judges its own constraints. Each fetches the rows that it speaks of, whole. */
import { lazy } from "../../base/lazy.js";
import { cellIn, textOf, type Batch } from "./batch.js";
import { aliasFor, identifier, reference } from "./dialects/dialect.js";
import type { StoredRows } from "./rows.js";
import { isLoose, type ForeignKey, type SchemaColumn, type TableSchema, type UniqueKey } from "./schema.js";
import type { SourceTable } from "./source.js";

/** The rows that a constraint speaks of: those of `schema`, which is that of `table` or of one below it. */
export interface ConstrainedRows {
  table: SourceTable;
  schema: TableSchema;
}

/** A number for some rows of a table. Rows with one number have equal keys, as the database sees it. */
export class Judgement {
  private readonly result = lazy(() => {
    const { source, name } = this.table;
    const query = this.query();
    source.context.detail = () => `checking ${name}`;
    return query ? source.connection.batches(query, [...this.table.selection("").kinds, "number"]) : [];
  });

  /** `query` is undefined if it is known to find nothing. `probe` compiles if and only if it does. */
  constructor(
    readonly table: SourceTable,
    readonly probe: string,
    private readonly query: () => string | undefined = () => probe,
  ) {}

  /** The rows as `table.fetch` would give them. */
  get batches(): Batch[] {
    return this.result().map(({ size, columns }) => ({ size, columns: columns.slice(0, -1) }));
  }

  /** Each row's place among `rows`, with its number. Copies that nothing tells apart are taken in order. */
  *among(rows: StoredRows): Generator<[row: number, number: string]> {
    const { identity, source } = this.table;
    const taken = new Map<number, number>();
    for (const batch of this.result())
      for (let at = 0; at < batch.size; at++) {
        source.context.poll(20);
        const cells = batch.columns.map((_, column) => cellIn(batch, at, column));
        const [first, end] = rows.rangeOf(identity, cells);
        const row = taken.get(first) ?? first;
        if (row >= end) continue;
        if (end > first + 1) taken.set(first, row + 1);
        yield [row, textOf(cells.at(-1)!) || "0"];
      }
  }
}

const [CHILD, PARENT, KEYS] = ["child", "parent", "keys"].map(aliasFor);

/** A schema's conditions may name their table. In SQLite, a damaged index must not hide rows. */
function fromOf({ table, schema }: ConstrainedRows, alias = identifier(schema.name)): string {
  return `${schema.only ?? schema.from} AS ${alias}${table.source.dialect.name === "SQLite" ? " NOT INDEXED" : ""}`;
}

function cellsOf({ table, schema }: ConstrainedRows, alias = identifier(schema.name)): string[] {
  return table.selection(alias).cells;
}

const numbered = (prefix: string, parts: string[]): string[] => parts.map((_, at) => aliasFor(prefix + at));
const renamed = (prefix: string, parts: string[]): string =>
  numbered(prefix, parts)
    .map((name, at) => `${parts[at]} AS ${name}`)
    .join(", ");

/** The rows for which the condition is false. */
export function failing(scope: ConstrainedRows, condition: string): Judgement {
  const { table, schema } = scope;
  const { dialect, connection } = table.source;
  const where = (test: string): string => `${fromOf(scope)} WHERE ${test}`;
  const query = (test: string): string => `SELECT ${cellsOf(scope).join(", ")}, 0 FROM ${where(test)}`;
  const fails = `NOT (${condition})`;
  return new Judgement(table, query(fails), () =>
    query((!schema.isRemote && dialect.asUsersSee?.(connection, where(fails))) || fails),
  );
}

/** The rows that share their key with another. */
export function duplicates(scope: ConstrainedRows, { parts, where, nullsAreEqual }: UniqueKey): Judgement {
  const { dialect, connection } = scope.table.source;
  const [cells, keys] = [cellsOf(scope), numbered("k", parts).join(", ")];
  const tests = nullsAreEqual ? [] : numbered("k", parts).map((key) => `NOT (${dialect.isNull(key)})`);
  const keyed = (selected: string): string =>
    `(SELECT ${selected} FROM ${fromOf(scope)} WHERE ${where ?? "1 = 1"}) AS ${KEYS} WHERE ${tests.join(" AND ") || "1 = 1"}`;
  // Grouping the keys is far quicker than sorting the rows, and nearly always finds nothing.
  const probe = `SELECT 1 FROM ${keyed(renamed("k", parts))} GROUP BY ${keys} HAVING count(*) > 1 LIMIT 1`;
  const query = `SELECT ${numbered("c", cells).join(", ")}, whydl_rank FROM (
    SELECT *, dense_rank() OVER (ORDER BY ${keys}) AS whydl_rank, count(*) OVER (PARTITION BY ${keys}) AS whydl_size
    FROM ${keyed(`${renamed("c", cells)}, ${renamed("k", parts)}`)}) AS ${KEYS} WHERE whydl_size > 1`;
  return new Judgement(scope.table, probe, () => (connection.list(probe).length > 0 ? query : undefined));
}

/** A foreign key as its database compares it. `pairs` has each column of the child, with the parent's. */
export class References {
  /** Each child whose key is not null has its parent's number, or 0. */
  readonly children: Judgement;
  readonly parents: Judgement;
  /** Whether the database may take keys as equal that are different values to us, or the reverse. */
  readonly isLoose: boolean;
  /** Whether on the stored rows it goes by the values that we read. */
  readonly goesByValues: () => boolean;

  constructor(key: ForeignKey, child: ConstrainedRows, parent: ConstrainedRows, pairs: SchemaColumn[][]) {
    const { dialect, connection } = child.table.source;
    const exact = (cell: string, { kind }: SchemaColumn): string =>
      dialect.name === "DuckDB" && kind === "text" ? dialect.bytewise(cell) : cell;
    const [own, other] = [CHILD, PARENT].map((alias, side) => pairs.map((pair) => reference(alias, pair[side])));
    const keys = key.matches.map((match, at) => match.parent(exact(other[at], pairs[at][1])));
    const equal = (left: string[]): string =>
      key.matches
        .map((match, at) => `${left[at]} ${match.operator} ${match.child(exact(own[at], pairs[at][0]))}`)
        .join(" AND ");
    const given = (cells: string[]): string => cells.map((cell) => `NOT (${dialect.isNull(cell)})`).join(" AND ");
    const rank = `dense_rank() OVER (ORDER BY ${keys.join(", ")})`;
    const parents = `${fromOf(parent, PARENT)} WHERE ${given(other)}`;
    this.parents = new Judgement(parent.table, `SELECT ${cellsOf(parent, PARENT).join(", ")}, ${rank} FROM ${parents}`);
    this.children = new Judgement(
      child.table,
      `SELECT ${cellsOf(child, CHILD).join(", ")}, whydl_rank FROM ${fromOf(child, CHILD)}
       LEFT JOIN (SELECT ${renamed("k", keys)}, ${rank} AS whydl_rank FROM ${parents} GROUP BY ${keys.join(", ")}) AS ${KEYS}
       ON ${equal(numbered("k", keys))} WHERE ${given(own)}`,
    );

    const isExact = ({ type }: SchemaColumn): boolean => /^(?:int\d|numeric|text|varchar)$/.test(type);
    const areAlike = pairs.every(
      ([a, b]) => a.kind === b.kind && (a.type === b.type || dialect.name === "SQLite" || (isExact(a) && isExact(b))),
    );
    const mayDiffer = dialect.name !== "DuckDB" && pairs.some(([, b], at) => key.matches[at].isLoose || isLoose(b));
    const differ = pairs.map(([a, b], at) => `${dialect.bytewise(own[at], a)} <> ${dialect.bytewise(other[at], b)}`);
    const surprise = `SELECT 1 FROM ${parent.schema.only ?? parent.schema.from} AS ${PARENT}
      JOIN ${fromOf(child, CHILD)} ON ${equal(keys)} WHERE ${differ.join(" OR ")} LIMIT 1`;
    this.isLoose = !areAlike || mayDiffer;
    this.goesByValues = lazy(() => areAlike && (!mayDiffer || connection.list(surprise).length === 0));
  }
}
