/** `--declared`: the constraints that the schemas state, and the further tables that they need. */
import type { Name } from "../../../../grammar/syntax.js";
import { refusal, type Problems } from "../../../base/diagnostics/problems.js";
import { Source, type Span } from "../../../base/diagnostics/source.js";
import type { Declaration, TableInput } from "../files.js";
import { aliasFor, identifier, reference } from "./dialects/dialect.js";
import { predicateOf, type Offers } from "./offers.js";
import { named, type Column, type ForeignKey, type TableSchema } from "./schema.js";
import { SourceTable } from "./source.js";

/** Columns count from 0. A `verdicts` table is the database's own word on what our rules cannot mirror. */
type Demand =
  | { demand: "unique" | "not null" }
  /** `verdicts` holds the stored values that fail. Where new rows are made, `condition` is there to be tried on them. */
  | { demand: "check"; condition?: Span; verdicts: string }
  /** `verdicts` pairs the values that the database takes as equal although they differ, as 'a' and 'A' may be. */
  | { demand: "foreign"; parent?: Name; parentColumns: number[]; verdicts?: string };

export type DeclaredConstraint = { kind: "declared"; name: Name; columns: number[]; span: Span } & Demand;

const [CHILD, PARENT] = ["child", "parent"].map(aliasFor);

export function positionsIn({ columns, name: table }: TableSchema, names: string[]): number[] {
  return names.map((name) => {
    const column = named(columns, name, (own) => own.name);
    if (column) return columns.indexOf(column);
    throw refusal(`a foreign key names the column ${name} of ${table}, which has none such`, "correct the schema");
  });
}

export function referredTo({ parentColumns }: ForeignKey, parent: TableSchema): number[] {
  return parentColumns.length > 0 ? positionsIn(parent, parentColumns) : parent.key;
}

/** The columns whose names stand in the condition. One too many does no harm. */
function mentionedIn(condition: string, columns: Column[]): number[] {
  const text = condition.toLowerCase();
  const words = new Set(text.split(/[^\w$\u0080-\uffff]+/));
  const isMentioned = (name: string): boolean =>
    /^\w+$/.test(name) ? words.has(name) : name.split(/["'`]/).every((piece) => text.includes(piece));
  const found = [...columns.keys()].filter((at) => isMentioned(columns[at].name.toLowerCase()));
  return found.length > 0 ? found : [...columns.keys()];
}

class SchemaReader {
  readonly inputs: TableInput[] = [];
  readonly lines: string[] = [];
  /** Each waits for the place of its line. */
  readonly constraints: ((span: Span) => DeclaredConstraint)[] = [];
  /** Grows with the tables that foreign keys refer to. */
  private readonly tables: SourceTable[];
  private readonly taken: Set<string>;

  constructor(
    declarations: Declaration[],
    private readonly offers: Offers,
    private readonly getsNewRows: (table: string) => boolean,
    private readonly problems: Problems,
  ) {
    const inputs = declarations.filter((declaration) => declaration.kind === "table");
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

  private tableFor(source: SourceTable["source"], listed: ForeignKey["child"]): SourceTable {
    const known = this.tables.find((table) => table.source === source && table.schema.from === listed.from);
    if (known) return known;
    const input = this.offers.take(source, listed, this.freeName(predicateOf(listed)));
    this.inputs.push(input);
    this.tables.push(input.origin!()!);
    return this.tables.at(-1)!;
  }

  private add(table: SourceTable, text: string, columns: number[], demand: (span: Span) => Demand): void {
    this.lines.push(`${table.name}: ${text}`.replace(/\s+/g, " "));
    this.constraints.push((span) => ({
      kind: "declared",
      name: { text: table.name, span },
      columns,
      span,
      ...demand(span),
    }));
  }

  private constraintsOf(table: SourceTable): void {
    const { schema, source } = table;
    const { columns, key, uniques, checks } = schema;
    for (const unique of key.length > 0 ? [key, ...uniques] : uniques)
      this.add(table, `${unique === key ? "PRIMARY KEY" : "UNIQUE"} ${listOf(schema, unique)}`, unique, () => ({
        demand: "unique",
      }));
    columns.forEach(
      ({ name, notNull }, at) => notNull && this.add(table, `${name} NOT NULL`, [at], () => ({ demand: "not null" })),
    );
    for (const condition of checks) {
      const used = mentionedIn(condition, columns);
      const query = `SELECT ${used.map((at) => identifier(columns[at].name)).join(", ")} FROM ${schema.from} WHERE NOT (${condition})`;
      const verdicts = this.offer(
        this.verdicts(
          table,
          "fails",
          query,
          used.map((at) => columns[at]),
        ),
      );
      const own = new Source("--declared", condition);
      const tried = this.getsNewRows(table.name) ? { source: own, start: 0, end: condition.length } : undefined;
      this.add(table, `CHECK (${condition})`, used, () => ({ demand: "check", condition: tried, verdicts }));
    }
    for (const foreign of source.foreignKeys.filter(({ child }) => child.from === schema.from))
      this.foreignKey(table, foreign);
  }

  private foreignKey(child: SourceTable, key: ForeignKey): void {
    const columns = positionsIn(child.schema, key.columns);
    const parent = key.parent && this.tableFor(child.source, key.parent);
    const parentColumns = parent ? referredTo(key, parent.schema) : [];
    const text = `FOREIGN KEY ${listOf(child.schema, columns)} REFERENCES ${parent ? `${parent.name} ${listOf(parent.schema, parentColumns)}` : key.parentName}`;
    if (!parent)
      this.problems.warn(
        undefined,
        `${child.name} refers to ${key.parentName}, which does not exist`,
        "every reference to it is a violation",
      );
    else if (parentColumns.length !== columns.length)
      throw refusal(`in ${child.name}, the two sides of ${text} differ in length`, "correct the schema");
    const verdicts = parent && this.looseMatches(child, columns, parent, parentColumns);
    this.add(child, text, columns, (span) => ({
      demand: "foreign",
      parent: parent && { text: parent.name, span },
      parentColumns,
      verdicts,
    }));
  }

  /** A foreign key compares by the parent's type and collation. In SQLite, + takes the child's away. */
  private looseMatches(
    child: SourceTable,
    columns: number[],
    parent: SourceTable,
    parentColumns: number[],
  ): string | undefined {
    const { dialect } = child.source;
    const pairs = columns.map((at, part) => [child.schema.columns[at], parent.schema.columns[parentColumns[part]]]);
    const isPlain = ([own, other]: Column[]): boolean =>
      !other.collated &&
      (other.type === own.type || (other.kind === own.kind && !["any", "opaque"].includes(own.kind)));
    if (pairs.every(isPlain)) return undefined;
    const sides = pairs.map(([own, other]) => [reference(CHILD, own), reference(PARENT, other)]);
    const equal = sides.map(([own, other]) => `${other} = ${dialect.name === "SQLite" ? "+" : ""}${own}`);
    const differ = sides.map((pair) => pair.map(dialect.bytewise).join(" <> "));
    const query = `SELECT ${sides
      .flat()
      .map((cell, at) => `${cell} AS "${at + 1}"`)
      .join(", ")}
      FROM ${child.schema.from} AS ${CHILD} JOIN ${parent.schema.from} AS ${PARENT} ON ${equal.join(" AND ")} WHERE ${differ.join(" OR ")}`;
    const verdicts = this.verdicts(
      child,
      "means",
      query,
      pairs.flat().map((column, at) => ({ ...column, name: String(at + 1) })),
    );
    return verdicts.allRows().size > 0 ? this.offer(verdicts) : undefined;
  }

  private verdicts(
    { name, source, options }: SourceTable,
    verb: string,
    query: string,
    columns: Column[],
  ): SourceTable {
    const schema = { name, from: `(${query})`, columns, key: [], uniques: [], checks: [], isVerdict: true };
    return new SourceTable(this.freeName(`${name}_${verb}`), source, schema, options);
  }

  /** No repair changes a verdict, and no later query needs to work it out again. */
  private offer(table: SourceTable): string {
    this.inputs.push({ kind: "table", name: table.name, read: () => table.table() });
    return table.name;
  }
}

function listOf({ columns }: TableSchema, positions: number[]): string {
  return `(${positions.map((at) => columns[at].name).join(", ")})`;
}

export function declaredConstraints(
  declarations: Declaration[],
  offers: Offers,
  changesCells: boolean,
  problems: Problems,
): Declaration[] {
  const extended = new Set(declarations.flatMap((one) => (one.kind === "candidate" ? one.head.name.text : [])));
  const reader = new SchemaReader(declarations, offers, (table) => changesCells || extended.has(table), problems);
  reader.read();
  if (reader.lines.length === 0 && !problems.any) problems.warn(undefined, "the schema declares no constraint");
  const source = new Source("--declared", reader.lines.join("\n"));
  return [...reader.inputs, ...reader.constraints.map((constraint, at) => constraint(source.line(at + 1)))];
}
