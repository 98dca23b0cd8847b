/** `--declared`: the constraints that the schemas state, and the further tables that they need. */
import { groupBy } from "../../base/collections/group-by.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import type { DeclaredConstraint, Demand, ConstraintMeaning } from "./declared-constraint.js";
import { identifier } from "./dialects/dialect.js";
import { predicateOf, type Offers, type TableInput } from "./offers.js";
import { familyOf, isSameTable, positionsIn, referredTo } from "./schema.js";
import type { ForeignKey, ListedTable, SchemaColumn, SchemaConstraint, TableSchema } from "./schema.js";
import type { DatabaseSource, SourceTable } from "./source.js";
import { duplicates, failing, References, type ConstrainedRows } from "./verdicts.js";

/** A constraint without a name is called as PostgreSQL would call it. */
const ENDINGS = { unique: "key", "not null": "not_null", check: "check", foreign: "fkey" };
const MOST_NAMED = 5;

/** The columns whose names stand in the condition. They only name and explain it, so one too many does no harm. */
function mentionedIn(condition: string, columns: SchemaColumn[]): number[] {
  const text = condition.toLowerCase();
  const words = new Set(text.split(/[^\w$\u0080-\uffff]+/));
  const isMentioned = (name: string): boolean =>
    /^\w+$/.test(name) ? words.has(name) : name.split(/["'`]/).every((piece) => text.includes(piece));
  const found = [...columns.keys()].filter((at) => isMentioned(columns[at].name.toLowerCase()));
  return found.length > 0 ? found : [...columns.keys()];
}

const nameOf = ({ table, schema }: ConstrainedRows): string =>
  isSameTable(schema, table.schema) ? table.name : predicateOf(schema);

/** Whether the scope has all rows of its table, and no others. */
const isWhole = ({ table, schema }: ConstrainedRows): boolean =>
  isSameTable(schema, table.schema) && !table.schema.hasPlaces;

/** A table below may have its columns in another order, and further ones, which are left out. */
function columnsIn({ table, schema }: ConstrainedRows, positions: number[]): number[] {
  const names = table.schema.columns.map(({ name }) => name);
  return positions.map((at) => names.indexOf(schema.columns[at].name)).filter((at) => at >= 0);
}

function listOf({ columns }: TableSchema, positions: number[]): string {
  return `(${positions.map((at) => columns[at].name).join(", ")})`;
}

class SchemaReader {
  readonly inputs: TableInput[] = [];
  readonly constraints: { table: string; label: string; text: string; meaning: ConstraintMeaning }[] = [];
  /** Grows with the tables that foreign keys refer to, and those that inherit. */
  private readonly tables: SourceTable[];
  private readonly taken: Set<string>;

  constructor(
    inputs: TableInput[],
    private readonly offers: Offers,
    private readonly problems: Problems,
  ) {
    this.taken = new Set(inputs.map(({ name }) => name));
    this.tables = inputs.flatMap(({ origin }) => (origin && problems.attempt(origin)) ?? []);
  }

  read(): void {
    const { offers, tables, problems } = this;
    for (const source of offers.databases) {
      source.expect(offers.mainTablesOf(source));
      for (const table of offers.mainTablesOf(source)) problems.attempt(() => this.holderOf(source, table));
    }
    if (!problems.any && offers.databases.length === 0 && tables.every(({ source }) => source.isParquet))
      throw refusal("--declared needs a database", "give a SQLite or DuckDB file, or --db");
    const seen = new Set<ListedTable>();
    for (const { source, schema } of tables) {
      const listed = source.tables.find((table) => isSameTable(table, schema));
      for (const member of listed ? familyOf(listed) : []) {
        const isBare = member !== listed && member.isPart && source.constraintNames(member).length === 0;
        if (seen.size < seen.add(member).size && !isBare)
          problems.attempt(() => this.constraintsOf(this.scopeOf(source, member)));
      }
    }
    for (const source of offers.databases) this.noteOtherSchemas(source, seen);
    for (const source of new Set([...offers.databases, ...tables.map(({ source }) => source)]))
      this.warnOfUnchecked(source);
  }

  /**
   * The table whose rows are those of `listed`, or include them. Each row should be one tuple, so the widest goes first.
   * A table that no rule names is read without the tables that inherit from it, as its constraints mean it.
   */
  private holderOf(source: DatabaseSource, listed: ListedTable): SourceTable {
    const [known] = this.tables
      .filter((table) => table.source === source && familyOf(table.schema).some((own) => isSameTable(own, listed)))
      .sort((a, b) => familyOf(b.schema).length - familyOf(a.schema).length);
    if (known) return known;
    let name = predicateOf(listed);
    for (let copy = 2; this.taken.has(name); copy++) name = `${predicateOf(listed)}_${copy}`;
    const input = this.offers.take(source, listed.only ? { ...listed, from: listed.only, below: [] } : listed, name);
    this.taken.add(name);
    this.inputs.push(input);
    this.tables.push(input.origin!()!);
    return this.tables.at(-1)!;
  }

  private scopeOf(source: DatabaseSource, listed: ListedTable): ConstrainedRows {
    return { table: this.holderOf(source, listed), schema: source.describe(listed) };
  }

  private noteOtherSchemas(source: DatabaseSource, seen: Set<ListedTable>): void {
    for (const table of this.offers.tablesOf(source).filter((own) => (own.isHidden || own.isPart) && !seen.has(own))) {
      const reason = table.isHidden
        ? `no table of the schema ${table.schema} is read unless it is named`
        : "it is a partition of a table in another schema";
      for (const name of source.constraintNames(table))
        source.unchecked.push({ name, table: `${table.schema}.${table.name}`, reason });
    }
  }

  private warnOfUnchecked({ unchecked }: DatabaseSource): void {
    for (const [reason, own] of groupBy(unchecked, ({ reason }) => reason)) {
      const names = own.slice(0, MOST_NAMED).map(({ name, table }) => `${name} of ${table}`);
      const more = own.length > MOST_NAMED ? ` and ${own.length - MOST_NAMED} more` : "";
      this.problems.warn(undefined, `--declared does not check ${names.join(", ")}${more}`, reason);
    }
  }

  /** `own` are the columns in the scope's schema. */
  private add(
    scope: ConstrainedRows,
    name: string | undefined,
    text: string,
    own: number[],
    given: Demand & Partial<ConstraintMeaning>,
    why?: string,
  ): void {
    const { table, schema } = scope;
    const { dialect, connection, unchecked } = table.source;
    const label = name ?? [nameOf(scope), ...own.map((at) => schema.columns[at].name), ENDINGS[given.demand]].join("_");
    const reason =
      why ??
      (schema.isForbidden && !isSameTable(schema, table.schema) ? "its table may not be queried" : undefined) ??
      (given.judgement && dialect.objectionTo?.(connection, given.judgement.probe));
    if (reason) return void unchecked.push({ name: label, table: nameOf(scope), reason });
    const meaning: ConstraintMeaning = {
      ...given,
      columns: columnsIn(scope, own),
      goesByValues: () => isWhole(scope) && !given.obstacle && Boolean(given.goesByValues?.()),
      obstacle: isSameTable(schema, table.schema) ? given.obstacle : `it holds for ${schema.name} alone`,
    };
    this.constraints.push({
      table: table.name,
      label,
      text: `${nameOf(scope)}: ${text}`.replace(/\s+/g, " "),
      meaning,
    });
  }

  private constraintsOf(scope: ConstrainedRows): void {
    const { table, schema } = scope;
    const { source } = table;
    // The constraints of a partitioned table speak of all its partitions, unlike those of a table with heirs.
    const isAbove = ({ below }: ListedTable): boolean => Boolean(below?.some((own) => isSameTable(own, schema)));
    const above = schema.isPart ? familyOf(table.schema).find(isAbove) : undefined;
    const isOwn = ({ isInherited }: SchemaConstraint): boolean => !(above && isInherited);
    for (const key of schema.uniques.filter(isOwn)) {
      const { name, columns, written, isPrimary, where, nullsAreEqual, isLoose } = key;
      const kind = isPrimary ? "PRIMARY KEY" : `UNIQUE${nullsAreEqual ? " NULLS NOT DISTINCT" : ""}`;
      this.add(
        scope,
        name ?? (isPrimary ? `${table.name}_pkey` : undefined),
        `${kind} (${written})${where ? ` WHERE ${where}` : ""}`,
        columns,
        {
          demand: "unique",
          nullsAreEqual,
          isLoose,
          judgement: duplicates(scope, key),
          goesByValues: () => !isLoose && !nullsAreEqual,
          obstacle: where ? "its index is partial" : columns.length === 0 ? "its index has an expression" : undefined,
        },
      );
    }
    for (const [at, { name, notNull }] of schema.columns.entries()) {
      if (!notNull || (above && source.describe(above).columns.some((own) => own.name === name && own.notNull)))
        continue;
      const judgement = failing(scope, `NOT (${source.dialect.isNull(identifier(name))})`);
      this.add(scope, undefined, `${name} NOT NULL`, [at], { demand: "not null", judgement, goesByValues: () => true });
    }
    for (const { name, condition, written = `CHECK (${condition})` } of schema.checks.filter(isOwn))
      this.add(scope, name, written, mentionedIn(condition ?? written, schema.columns), {
        demand: "check",
        condition,
        ...(condition ? { judgement: failing(scope, condition) } : { obstacle: "it is an exclusion constraint" }),
      });
    for (const key of source.foreignKeys) if (isSameTable(key.child, schema) && isOwn(key)) this.foreignKey(scope, key);
    for (const { name, reason } of schema.untestable ?? [])
      source.unchecked.push({ name, table: nameOf(scope), reason });
  }

  private foreignKey(child: ConstrainedRows, key: ForeignKey): void {
    const { source } = child.table;
    const columns = positionsIn(child.schema, key.columns);
    const start = `FOREIGN KEY ${listOf(child.schema, columns)} REFERENCES`;
    if (!key.parent) {
      const message = `${nameOf(child)} refers to ${key.parentName}, which does not exist`;
      this.problems.warn(undefined, message, "every reference to it is a violation");
      const judgement = failing(child, key.columns.map((name) => source.dialect.isNull(identifier(name))).join(" OR "));
      return this.add(child, key.name, `${start} ${key.parentName}`, columns, {
        demand: "foreign",
        parentColumns: [],
        judgement,
      });
    }
    const parent = this.scopeOf(source, key.parent);
    const parentColumns = referredTo(key, parent.schema);
    const text = `${start} ${nameOf(parent)} ${listOf(parent.schema, parentColumns)}`;
    if (parentColumns.length !== columns.length)
      throw refusal(`in ${nameOf(child)}, the two sides of ${text} differ in length`, "correct the schema");
    const pairs = columns.map((at, part) => [child.schema.columns[at], parent.schema.columns[parentColumns[part]]]);
    const { children, parents, isLoose, goesByValues } = new References(key, child, parent, pairs);
    const meaning = {
      demand: "foreign" as const,
      parent: parent.table.name,
      parentColumns: columnsIn(parent, parentColumns),
      judgement: children,
      parents,
      isLoose,
      goesByValues: () => isWhole(parent) && goesByValues(),
      obstacle: isSameTable(parent.schema, parent.table.schema)
        ? undefined
        : `it refers to ${parent.schema.name} alone`,
    };
    // A child whose parent is out of sight would look like an orphan.
    const isBlind = parent.schema.secured?.length || (parent.schema.isForbidden && meaning.obstacle);
    const why = isBlind ? `rows of ${nameOf(parent)} may be hidden from this user` : key.untestable;
    this.add(child, key.name, text, columns, meaning, why);
    if (!why) source.checkedKeys.add(key);
  }
}

export function declaredConstraints(
  tables: TableInput[],
  offers: Offers,
  getsNewRows: (table: string) => boolean,
  problems: Problems,
  changesCells: boolean,
): (TableInput | DeclaredConstraint)[] {
  const reader = new SchemaReader(tables, offers, problems);
  reader.read();
  const { inputs, constraints } = reader;
  if (constraints.length === 0 && !problems.any) problems.warn(undefined, "the schema declares no constraint");
  const source = new Source("--declared", constraints.map(({ text }) => text).join("\n"));
  const placed = constraints.map(({ table, label, meaning }, at): DeclaredConstraint => {
    const span = { ...source.line(at + 1), label };
    return { kind: "declared", name: { text: table, span }, span, getsNewRows, changesCells, ...meaning };
  });
  return [...inputs, ...placed];
}
