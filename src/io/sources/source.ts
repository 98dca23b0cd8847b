/** An open database, and the tables that are read from it. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import { lazy } from "../../base/lazy.js";
import type { TableOptions, UncheckedConstraint } from "../../base/types.js";
import type { Table } from "../../model/table.js";
import type { Batch } from "./batch.js";
import type { Connection } from "./connection.js";
import { aliasFor, reference, type Dialect } from "./dialects/dialect.js";
import { rowIds } from "./row-ids.js";
import { StoredRows } from "./rows.js";
import { named, type ColumnKind, type ForeignKey, type ListedTable, type TableSchema } from "./schema.js";
import { typedTable } from "./typed-table.js";

export class DatabaseSource {
  readonly tables: ListedTable[];
  readonly foreignKeys: ForeignKey[];
  /** What `--declared` found here, but cannot check. */
  readonly unchecked: UncheckedConstraint[] = [];
  /** The foreign keys that it does check. */
  readonly checkedKeys = new Set<ForeignKey>();
  /** Otherwise it cannot take every text in a query, and its bytes are in another order than code points. */
  readonly isUnicode = lazy(() => this.dialect.isUnicode?.(this.connection) ?? true);
  private readonly constraints = lazy(() =>
    groupBy(this.dialect.constraintNames?.(this.connection) ?? [], ([schema, table]) =>
      JSON.stringify([schema, table]),
    ),
  );
  private readonly schemas = new Map<ListedTable, TableSchema>();

  constructor(
    readonly connection: Connection,
    readonly dialect: Dialect,
    readonly context: Context,
    /** Absent for a server. */
    readonly path?: string,
  ) {
    this.tables = this.isParquet ? [] : dialect.tables(connection);
    this.foreignKeys = this.isParquet ? [] : dialect.foreignKeys(connection, this.tables);
  }

  /** All Parquet files of a run are in one source, so that it can join them. */
  get isParquet(): boolean {
    return this.connection.format === "parquet";
  }

  get label(): string {
    return this.connection.label;
  }

  get offered(): ListedTable[] {
    return this.tables.filter(({ isHidden }) => !isHidden);
  }

  /** By its name, or by `schema.name`. */
  lookUp(name: string): ListedTable | undefined {
    return (
      named(this.offered, name, (table) => table.name) ??
      named(this.tables, name, (table) => `${table.schema}.${table.name}`)
    );
  }

  find(name: string, at?: Span): ListedTable {
    const found = this.lookUp(name);
    if (found) return found;
    const names = this.tables.map((table) => (table.isHidden ? `${table.schema}.${table.name}` : table.name));
    throw refusal(`${this.label} has no table ${name}`, didYouMean(name, names, "its tables are"), at);
  }

  /** One query answers this for all tables, where `describe` takes several for each. */
  constraintNames({ schema, name }: ListedTable): string[] {
    return (this.constraints().get(JSON.stringify([schema, name])) ?? []).map(([, , own]) => own);
  }

  describe(table: ListedTable): TableSchema {
    return getOrInsert(this.schemas, table, () => this.dialect.describe(this.connection, table));
  }

  /** Says that these tables will be described. */
  expect(tables: ListedTable[]): void {
    const unknown = tables.filter((table) => !this.schemas.has(table));
    this.dialect.describeAll?.(this.connection, unknown).forEach((schema, at) => this.schemas.set(unknown[at], schema));
  }

  /** Call once each table has been queried. It stays locked from then on. */
  confirmSnapshot(): void {
    const table = this.dialect.outdated?.(this.connection);
    if (table) throw refusal(`cannot read ${this.label}: ${table} was reloaded or replaced meanwhile`, "try again");
  }
}

/** The alias of the table in the conditions that `fetch` takes. */
export const OWN = aliasFor("own");

declare module "../../model/table.js" {
  interface Table {
    /** The database's table, or the Parquet file, that the rows were fetched from. */
    origin?: SourceTable;
  }
}

export class SourceTable {
  /** If they are not set by the time the table is read, all are fetched. */
  rows?: StoredRows;
  /** Whether `rows` are only those that the rules need. */
  isPartial = false;
  /** Why all rows are fetched, for `--stats`. */
  whyWhole?: string;

  /** `name` is that of its predicate. */
  constructor(
    readonly name: string,
    readonly source: DatabaseSource,
    readonly schema: TableSchema,
    readonly options: TableOptions,
    readonly path = source.path,
  ) {
    if (schema.columns.length === 0) throw refusal(`${schema.name} in ${source.label} has no columns`);
    for (const secured of schema.secured ?? [])
      source.context.problems.warn(
        undefined,
        `row security may hide rows of ${secured}${secured === schema.name ? "" : ` from ${schema.name}`}`,
        "the result holds for those in sight",
      );
  }

  /** SQL for a row's cells, followed by its number or its place where it has one, and the kind of each. */
  selection(alias: string): { cells: string[]; kinds: ColumnKind[] } {
    const { columns, rowNumber, hasPlaces } = this.schema;
    const cells = columns.map((column) => this.source.dialect.fetched(column, reference(alias, column)));
    const kinds = columns.map(({ kind }) => kind);
    if (rowNumber) return { cells: [...cells, `${alias}.${rowNumber}`], kinds: [...kinds, "number"] };
    if (!hasPlaces) return { cells, kinds };
    return { cells: [...cells, `concat(${alias}.tableoid, ' ', ${alias}.ctid)`], kinds: [...kinds, "text"] };
  }

  /** `rest` follows the table in the query. */
  fetch(rest = ""): Batch[] {
    const { connection, context } = this.source;
    const { cells, kinds } = this.selection(OWN);
    context.detail = () => `fetching ${this.name}`;
    return connection.batches(`SELECT ${cells.join(", ")} FROM ${this.schema.from} AS ${OWN} ${rest}`, kinds);
  }

  /** The cells that tell rows apart, as far as any do. Rows are sorted by them. */
  get identity(): number[] {
    const { columns, key, rowNumber, hasPlaces } = this.schema;
    if (rowNumber) return [...key, columns.length];
    return key.length > 0 ? key : range(columns.length + (hasPlaces ? 1 : 0));
  }

  unite(results: Batch[][]): StoredRows {
    return StoredRows.united(results, this.identity, this.source.context);
  }

  allRows(): StoredRows {
    return (this.rows ??= this.unite([this.fetch()]));
  }

  table(rows = this.allRows()): Table {
    const { schema, source, options, path, isPartial } = this;
    const ids = lazy(() => rowIds(schema, rows));
    const table = typedTable(path ?? source.label, schema.columns, rows, options, source.context);
    return { ...table, path, idOf: (row) => ids()(row), origin: this, isPartial };
  }
}
