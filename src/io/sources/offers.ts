/** A database that is given whole offers its tables. Only those that are used become declarations. */
import { refusal } from "../../base/diagnostics/problems.js";
import type { TableOptions } from "../../base/types.js";
import type { Declaration, TableInput } from "../../lang/files.js";
import { asPredicate, predicatesIn } from "../../lang/kinds.js";
import { named, type ListedTable } from "./schema.js";
import { SourceTable, type DatabaseSource } from "./source.js";
import type { Sources } from "./sources.js";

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

  /** A name that no rule defines may be in another letter case. Any other table of that name goes first. */
  usedBy(declarations: Declaration[], wantsAll: boolean): TableInput[] {
    if (this.databases.length === 0) return [];
    const { named: used, defined } = predicatesIn(declarations.filter(({ kind }) => kind !== "sql"));
    for (const { name } of declarations.flatMap((one) => (one.kind === "sql" ? one.tables : []))) {
      if ([...defined].some((other) => other.toLowerCase() === name.text.toLowerCase())) continue;
      for (const table of this.databases.flatMap((source) => source.lookUp(name.text) ?? []))
        used.add(predicateOf(table));
    }
    if (wantsAll)
      for (const source of this.databases) for (const table of this.mainTablesOf(source)) used.add(predicateOf(table));
    for (const declaration of declarations) if (declaration.kind === "table") used.delete(declaration.name);
    const all = this.names;
    const lacking = [...used].filter((name) => !defined.has(name));
    return this.databases.flatMap((source) =>
      this.tablesOf(source).flatMap((table) => {
        const own = predicateOf(table);
        const name = used.has(own) ? own : lacking.find((other) => named(all, other, String) === own);
        return name === undefined ? [] : this.take(source, table, name);
      }),
    );
  }
}
