/** What a database says about its tables, in words that suit every kind. */
import { refusal } from "../../base/diagnostics/problems.js";

/**
 * `instant` is a timestamp with a zone. `opaque` is any other type, such as JSON or an interval, which is compared by
 * its text. In an `any` column each cell has a type of its own.
 */
export type ColumnKind = "number" | "text" | "boolean" | "date" | "timestamp" | "instant" | "time" | "opaque" | "any";

export interface SchemaColumn {
  name: string;
  /** In the database's own words. */
  type: string;
  kind: ColumnKind;
  notNull?: boolean;
  /** The database works it out, and takes no value for it. */
  generated?: boolean;
  /** The database draws it from a sequence, and takes a value for it only when told to. */
  identity?: boolean;
  /** Its type or collation may make the database take different texts as equal. */
  collated?: boolean;
  /**
   * Absent where text goes by code point. A name in lower case, such as `nocase`. In PostgreSQL it is `citext`, or a
   * locale such as `icu:en-US` or `libc:en_US.UTF-8`, after `nondeterministic:` where that applies, or `c` where text
   * goes by code point and only ASCII has letter case.
   */
  collation?: string;
}

export interface ListedTable {
  name: string;
  schema?: string;
  /** What follows FROM. */
  from: string;
  isView?: boolean;
  /** Only `schema.name` reaches it. */
  isHidden?: boolean;
  /** Another table holds its rows, or stands for it. */
  isPart?: boolean;
  /** PostgreSQL's number for it. */
  oid?: string;
  /** Its partitions, or the tables that inherit from it. `from` reads their rows too. */
  below?: ListedTable[];
  /** Where tables inherit from it: what follows FROM for its own rows, which are all that its constraints speak of. */
  only?: string;
}

export interface SchemaConstraint {
  name?: string;
  /** A partition has it because the table above does. */
  isInherited?: boolean;
}

export interface UniqueKey extends SchemaConstraint {
  /** Empty if one of its parts is an expression. */
  columns: number[];
  /** SQL for each part, which the database compares as the index does. */
  parts: string[];
  /** The parts as the schema has them. */
  written: string;
  isPrimary?: boolean;
  /** The condition of a partial index. */
  where?: string;
  nullsAreEqual?: boolean;
  /** It may take different texts as equal. */
  isLoose?: boolean;
}

export interface Check extends SchemaConstraint {
  /** In the database's own SQL. Absent for a constraint that the database cannot hold a violation of. */
  condition?: string;
  /** If that is not `CHECK (condition)`. */
  written?: string;
}

/** Columns count from 0. */
export interface TableSchema extends ListedTable {
  columns: SchemaColumn[];
  /** Empty without a primary key that holds for all rows of `from`. */
  key: number[];
  /** SQL for a number that tells the rows apart, to follow an alias and a dot. */
  rowNumber?: string;
  /** Its rows lie in several tables, and equal ones need not be alike. Each is fetched with its `tableoid` and `ctid`. */
  hasPlaces?: boolean;
  /** The primary key is among them. */
  uniques: UniqueKey[];
  checks: Check[];
  /** The constraints that no query can try. */
  untestable?: { name: string; reason: string }[];
  /** `events` has the words INSERT, UPDATE and DELETE. */
  triggers?: { name: string; events: string }[];
  /** The tables beneath it whose row security applies to us. */
  secured?: string[];
  /** We may not query it, though perhaps the table above. */
  isForbidden?: boolean;
  /** Some of its rows are on another server. */
  isRemote?: boolean;
  /** Its schema tells SQLite to replace or ignore a row that clashes. */
  resolvesConflicts?: boolean;
  /** Somewhere in the database, SQLite is told to FAIL. A change that gets there is an error, and yet stays. */
  mayStopHalfway?: boolean;
}

/** How one column of a foreign key is compared: `parent(cell) operator child(cell)`. */
export interface KeyMatch {
  parent(cell: string): string;
  operator: string;
  child(cell: string): string;
  /** It may take different texts as equal, whatever the columns do. */
  isLoose?: boolean;
}

export interface ForeignKey extends SchemaConstraint {
  child: ListedTable;
  columns: string[];
  parentName: string;
  /** SQLite lets a key refer to a table that does not exist. */
  parent?: ListedTable;
  /** Empty for the parent's primary key. */
  parentColumns: string[];
  matches: KeyMatch[];
  /** What the database does to the children when their parent goes or changes: CASCADE, SET NULL or SET DEFAULT. */
  onDelete?: string;
  onUpdate?: string;
  /** Why no query of ours can try it. */
  untestable?: string;
}

export function isSameTable(a: ListedTable, b: ListedTable | undefined): boolean {
  return a.name === b?.name && a.schema === b.schema;
}

/** The table and all below it, each once. */
export function familyOf(table: ListedTable): ListedTable[] {
  return [...new Set([table, ...(table.below ?? []).flatMap(familyOf)])];
}

/** Whether the database may take two of the column's cells as equal although they are different values to us. */
export function isLoose({ collated, kind, type }: SchemaColumn): boolean {
  return Boolean(collated) || (kind === "opaque" && type !== "uuid");
}

export function positionsIn({ columns, name: table }: TableSchema, names: string[]): number[] {
  return names.map((name) => {
    const column = named(columns, name, (own) => own.name);
    if (column) return columns.indexOf(column);
    throw refusal(`a foreign key names the column ${name}, which ${table} does not have`, "correct the schema");
  });
}

export function referredTo({ parentColumns }: ForeignKey, parent: TableSchema): number[] {
  return parentColumns.length > 0 ? positionsIn(parent, parentColumns) : parent.key;
}

export function holdsText({ kind }: SchemaColumn): boolean {
  return kind === "text" || kind === "opaque";
}

export function holdsMoments({ kind }: Pick<SchemaColumn, "kind">): boolean {
  return kind === "date" || kind === "timestamp" || kind === "instant";
}

/** By exact name, and else in any letter case if that leaves no doubt. */
export function named<Thing>(things: Thing[], name: string, nameOf: (thing: Thing) => string): Thing | undefined {
  const like = things.filter((thing) => nameOf(thing).toLowerCase() === name.toLowerCase());
  return like.length === 1 ? like[0] : like.find((thing) => nameOf(thing) === name);
}
