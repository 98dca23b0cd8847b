/** `--declared`: the constraints that the schemas state, and the further tables that they need. */
import type { Name } from "../../../grammar/syntax.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { Source, type Span } from "../../base/diagnostics/source.js";
import { predicateOf, type Offers, type TableInput } from "./offers.js";
import { positionsIn, referredTo, type ForeignKey, type ListedTable, type TableSchema } from "./schema.js";
import type { DatabaseSource, SourceTable } from "./source.js";
import { failingValues, looseMatches, mentionedIn } from "./verdicts.js";

/** Columns count from 0. `verdicts` names a table from verdicts.ts. */
type Demand =
  | { demand: "unique" | "not null" }
  /** `condition` is there only where new rows are made, to be tried on them. */
  | { demand: "check"; condition?: Span; verdicts: string }
  | { demand: "foreign"; parent?: string; parentColumns: number[]; verdicts?: string };

export type DeclaredConstraint = { kind: "declared"; name: Name; columns: number[]; span: Span } & Demand;

/** A constraint that has no place yet. */
interface Stated {
  table: string;
  label: string;
  text: string;
  columns: number[];
  demand: Demand;
}

/** A constraint without a name is called as PostgreSQL would call it. */
const ENDINGS = { unique: "key", "not null": "not_null", check: "check", foreign: "fkey" };

class SchemaReader {
  readonly inputs: TableInput[] = [];
  readonly constraints: Stated[] = [];
  /** Grows with the tables that foreign keys refer to. */
  private readonly tables: SourceTable[];
  private readonly taken: Set<string>;

  constructor(
    inputs: TableInput[],
    private readonly offers: Offers,
    private readonly getsNewRows: (table: string) => boolean,
    private readonly problems: Problems,
  ) {
    this.taken = new Set(inputs.map(({ name }) => name));
    this.tables = inputs.flatMap(({ origin }) => (origin && problems.attempt(origin)) ?? []);
  }

  read(): void {
    const { offers, tables, problems } = this;
    for (const source of offers.databases)
      for (const table of offers.mainTablesOf(source)) problems.attempt(() => this.tableFor(source, table));
    if (!problems.any && tables.every(({ source }) => source.isParquet))
      throw refusal("--declared needs a database", "give a SQLite or DuckDB file, or --db");
    for (const table of tables) problems.attempt(() => this.constraintsOf(table));
  }

  private freeName(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.taken.has(name); copy++) name = `${wanted}_${copy}`;
    this.taken.add(name);
    return name;
  }

  private tableFor(source: DatabaseSource, listed: ListedTable): SourceTable {
    const known = this.tables.find((table) => table.source === source && table.schema.from === listed.from);
    if (known) return known;
    const input = this.offers.take(source, listed, this.freeName(predicateOf(listed)));
    this.inputs.push(input);
    this.tables.push(input.origin!()!);
    return this.tables.at(-1)!;
  }

  private add(
    { name: table, schema }: SourceTable,
    name: string | undefined,
    text: string,
    columns: number[],
    demand: Demand,
  ): void {
    const label = name ?? [table, ...columns.map((at) => schema.columns[at].name), ENDINGS[demand.demand]].join("_");
    this.constraints.push({ table, label, text: `${table}: ${text}`.replace(/\s+/g, " "), columns, demand });
  }

  private constraintsOf(table: SourceTable): void {
    const { schema, source } = table;
    for (const { name, columns } of schema.uniques) {
      const [kind, usualName] =
        columns.join() === schema.key.join() ? ["PRIMARY KEY", `${table.name}_pkey`] : ["UNIQUE"];
      this.add(table, name ?? usualName, `${kind} ${listOf(schema, columns)}`, columns, { demand: "unique" });
    }
    for (const [at, { name, notNull }] of schema.columns.entries())
      if (notNull) this.add(table, undefined, `${name} NOT NULL`, [at], { demand: "not null" });
    for (const { name, condition } of schema.checks) {
      const columns = mentionedIn(condition, schema.columns);
      const verdicts = this.declare(failingValues(this.freeName(`${table.name}_fails`), table, columns, condition));
      const whole = { source: new Source("--declared", condition), start: 0, end: condition.length };
      const tried = this.getsNewRows(table.name) ? whole : undefined;
      this.add(table, name, `CHECK (${condition})`, columns, { demand: "check", condition: tried, verdicts });
    }
    for (const key of source.foreignKeys) if (key.child.from === schema.from) this.foreignKey(table, key);
  }

  private foreignKey(child: SourceTable, key: ForeignKey): void {
    const columns = positionsIn(child.schema, key.columns);
    const start = `FOREIGN KEY ${listOf(child.schema, columns)} REFERENCES`;
    if (!key.parent) {
      const message = `${child.name} refers to ${key.parentName}, which does not exist`;
      this.problems.warn(undefined, message, "every reference to it is a violation");
      return this.add(child, key.name, `${start} ${key.parentName}`, columns, { demand: "foreign", parentColumns: [] });
    }
    const parent = this.tableFor(child.source, key.parent);
    const parentColumns = referredTo(key, parent.schema);
    const text = `${start} ${parent.name} ${listOf(parent.schema, parentColumns)}`;
    if (parentColumns.length !== columns.length)
      throw refusal(`in ${child.name}, the two sides of ${text} differ in length`, "correct the schema");
    const pairs = columns.map((at, part) => [child.schema.columns[at], parent.schema.columns[parentColumns[part]]]);
    const loose = looseMatches(this.freeName(`${child.name}_means`), child, parent, pairs);
    const verdicts = loose && this.declare(loose);
    this.add(child, key.name, text, columns, { demand: "foreign", parent: parent.name, parentColumns, verdicts });
  }

  /** It has no `origin`, so that it is fetched whole, and once. */
  private declare(verdicts: SourceTable): string {
    this.inputs.push({ kind: "table", name: verdicts.name, read: () => verdicts.table() });
    return verdicts.name;
  }
}

function listOf({ columns }: TableSchema, positions: number[]): string {
  return `(${positions.map((at) => columns[at].name).join(", ")})`;
}

export function declaredConstraints(
  tables: TableInput[],
  offers: Offers,
  getsNewRows: (table: string) => boolean,
  problems: Problems,
): (TableInput | DeclaredConstraint)[] {
  const reader = new SchemaReader(tables, offers, getsNewRows, problems);
  reader.read();
  const { inputs, constraints } = reader;
  if (constraints.length === 0 && !problems.any) problems.warn(undefined, "the schema declares no constraint");
  const source = new Source("--declared", constraints.map(({ text }) => text).join("\n"));
  const placed = constraints.map(({ table, label, columns, demand }, at): DeclaredConstraint => {
    const span = { ...source.line(at + 1), label };
    return { kind: "declared", name: { text: table, span }, columns, span, ...demand };
  });
  return [...inputs, ...placed];
}
