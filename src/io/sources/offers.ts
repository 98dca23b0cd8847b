/** A database that is given whole offers its tables. Only those that are used become declarations. */
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import type { Table } from "../../model/table.js";
import { asPredicate, type Expectation } from "../table.js";
import type { ListedTable } from "./schema.js";
import { SourceTable, type DatabaseSource } from "./source.js";
import type { Sources } from "./sources.js";

/** A table that is read once the specification's expectations of it are known. */
export interface TableInput {
  kind: "table";
  name: string;
  span?: Span;
  /** The file or the database's address, unless it was offered or given in memory. */
  path?: string;
  /** Where `#input` names the file. */
  pathSpan?: Span;
  /** Where it may come from a database or a Parquet file. Fetches no rows. */
  origin?(): SourceTable | undefined;
  read(expected: Expectation): Table;
}

export function predicateOf({ name, schema, isHidden }: ListedTable): string {
  return asPredicate(isHidden ? `${schema}_${name}` : name);
}

export class Offers {
  readonly databases: DatabaseSource[] = [];

  /** `declare` makes the declaration of a table that is opened when it is needed. */
  constructor(
    readonly sources: Sources,
    private readonly options: TableOptions,
    private readonly declare: (name: string, open: () => SourceTable) => TableInput,
  ) {}

  /** False if `path` is no database. */
  add(path: string): boolean {
    const source = this.sources.database(path);
    if (!source) return false;
    if (this.tablesOf(source).length === 0) throw refusal(`${source.label} has no tables`);
    if (!this.databases.includes(source)) this.databases.push(source);
    return true;
  }

  /** The option `table` narrows the offer to one. */
  tablesOf(source: DatabaseSource): ListedTable[] {
    return this.options.table === undefined ? source.tables : [source.find(this.options.table)];
  }

  /** Those that hold the data, each row once. */
  mainTablesOf(source: DatabaseSource): ListedTable[] {
    const all = this.tablesOf(source);
    return all.length === 1 ? all : all.filter(({ isView, isHidden, isPart }) => !isView && !isHidden && !isPart);
  }

  get names(): string[] {
    return this.databases.flatMap((source) => this.tablesOf(source).map(predicateOf));
  }

  take(source: DatabaseSource, table: ListedTable, name = predicateOf(table)): TableInput {
    return this.declare(name, () =>
      this.sources.add(new SourceTable(name, source, source.describe(table), this.options)),
    );
  }
}
