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
   * locale such as `icu:en-US` or `libc:en_US.UTF-8`, after `nondeterministic:` where that applies.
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
}

/** Columns count from 0. */
export interface TableSchema extends ListedTable {
  columns: SchemaColumn[];
  /** Empty without a primary key. */
  key: number[];
  /** SQL for a number that tells the rows apart, to follow an alias and a dot. */
  rowNumber?: string;
  /** The primary key is among them. */
  uniques: { name?: string; columns: number[] }[];
  /** Each condition is in the database's own SQL. */
  checks: { name?: string; condition: string }[];
  /** It is no table of the user's, but the database's verdict on a constraint of the schema. */
  isVerdict?: boolean;
}

export interface ForeignKey {
  name?: string;
  child: ListedTable;
  columns: string[];
  parentName: string;
  /** SQLite lets a key refer to a table that does not exist. */
  parent?: ListedTable;
  /** Empty for the parent's primary key. */
  parentColumns: string[];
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
