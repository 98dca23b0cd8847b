/** A SQL query with its names resolved and its many spellings reduced to a few operations. */
import type { AggregateName, Operator } from "../../../grammar/syntax.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Operation } from "../../base/rational.js";
import { sha256 } from "../../base/sha256.js";
import type { FunctionName, IN_FLOATS } from "../../model/functions.js";
import type { Predicate } from "../../model/rules.js";
import type { SortKey } from "../../model/sorting.js";

/**
 * The cells of an `any` column are numbers or text, each for itself. `spelled` is text that the query itself makes, which
 * equals the number in such a cell if it is spelled alike. An `open` literal takes the type of what it meets.
 * Moments and times are ISO 8601 text, in one spelling for each type. An interval is a number of seconds.
 */
export type Type = "text" | "spelled" | "number" | "boolean" | "any" | "open" | MomentType | "time" | "interval";

/** An `instant` is a timestamp with a zone. */
export type MomentType = "date" | "timestamp" | "instant";

/** Whether numbers are integers, which makes `/` drop the remainder. The least certain operand decides. */
export enum Whole {
  No,
  /** Some are, and the value does not tell which. */
  Untold,
  /** Those without a fraction are. */
  ByValue,
  AsCellsAre,
  Yes,
}

export interface Typed {
  type: Type;
  /** It may have to look at the cells, so it is asked only for a division. */
  whole(): Whole;
  /** The database holds it in floating point, with so many bytes. */
  float?: 4 | 8;
  /** It has no fraction and no trailing zeros, even if its type is a decimal. */
  isIntegral?: boolean;
  /** An interval between two moments, in which hours are carried over into days. */
  isDifference?: boolean;
  /** A 64-bit integer. */
  isBig?: boolean;
  /** It rests on a sum or a count, whose values under changes are too many to go through. */
  isTotal?: boolean;
  /** It rests on a sum that is exact here, and that the database rounds at each step. */
  isFloatSum?: boolean;
  /** PostgreSQL's, which loses its trailing spaces where it meets a char(n). */
  isVarchar?: boolean;
  /** SQLite's. A `blob` column converts nothing, and is not converted to text. */
  affinity?: "text" | "numeric" | "blob";
  collation?: Collation;
  /** For a column of a file: whether its cells are dates. It has to look at them. */
  moment?(): MomentType | undefined;
  /** The database's name for a type that is only compared by its text here. */
  foreignType?: string;
}

export type Arithmetic = keyof typeof IN_FLOATS;

export interface Collation {
  /** What is done to texts before they are compared. */
  folds: FunctionName[];
  /** Orders them, and leaves equality as it is. */
  locale?: string;
  /** Only ASCII letters have a case. */
  isAscii?: boolean;
  /** COLLATE in the query beats a column's own. */
  isExplicit?: boolean;
  /** How the database's order may differ from ours. */
  caveat?: string;
  /** Whether two cells may differ and yet count as equal. It has to look at them. */
  hasVariants?(): boolean;
}

/** `written` is the whole expression, where the query spells it out. An interval has its `months` apart. */
export type Scalar = Typed & { span: Span; written?: Span; months?: Scalar } & (
    | { kind: "column"; name: string; id: number }
    /** Null has no text. */
    | { kind: "literal"; text?: string }
    | { kind: "operation"; operation: Operation | FunctionName; left: Scalar; right: Scalar }
    | { kind: "case"; arms: { when: Condition; then: Scalar }[]; otherwise: Scalar }
    | { kind: "subquery"; id: number; source: Rows; value: Scalar; rows: SelectQuery["rows"] }
  );

export type ColumnReference = Extract<Scalar, { kind: "column" }>;

/** True, false or unknown. */
export type Condition =
  | { kind: "and"; parts: Condition[] }
  | { kind: "not"; part: Condition }
  /** The same as its part, which the query has in these words. */
  | { kind: "written"; part: Condition; span: Span }
  /** IS TRUE, which is never unknown. Nor are the next two. */
  | { kind: "certain"; part: Condition }
  | { kind: "null"; operand: Scalar }
  | { kind: "same"; left: Scalar; right: Scalar }
  | { kind: "compare"; operator: Operator; left: Scalar; right: Scalar }
  /** The OR of `condition` over all rows. The `operands` do not depend on the row. `onUnknown` is told if false and unknown count differently. */
  | { kind: "some"; id: number; source: Rows; condition: Condition; operands: Scalar[]; onUnknown?(): void };

export interface Aggregation {
  name: AggregateName | "avg";
  argument: Scalar;
  isDistinct: boolean;
  filter: Condition;
  /** For a MIN or MAX that is better taken as the first value in an order. */
  ordering?: Ordering;
  result: Scalar;
}

export interface Ordering {
  values: Scalar[];
  order: SortKey[];
  /** Present if a value is a total. `before` says that the `other` values sort before the `own`. */
  pair?: { own: ColumnReference[]; other: ColumnReference[]; before: Condition };
}

/** Without `keys` there is one group, even of no rows. */
export interface Grouping {
  kind: "group";
  source: Rows;
  identity: Scalar[];
  keys?: Scalar[];
  aggregations: Aggregation[];
  /** The columns that are read outside the keys and the aggregates. A group has each value that one of its rows has. */
  bare: Scalar[];
  /** It stands for DISTINCT, and `bare` for what only ORDER BY reads. */
  isDistinct?: boolean;
  /** If given, only the rows that have this minimum or maximum count for `bare`. */
  extreme?: Aggregation;
  span: Span;
}

/** The rows whose place, the number of rows strictly before them in their partition, is at least `from` and below `to`. */
export interface Window {
  kind: "window";
  source: Rows;
  ordering: Ordering;
  partition: Scalar[];
  identity: Scalar[];
  /** Values of a row that an answer may name. */
  shown: Scalar[];
  from: bigint;
  to?: bigint;
  /** The query asks for the rows that tie with the last. */
  withTies?: boolean;
  /** Of the clause. */
  span: Span;
}

/** One query of a WITH, or a list of constants. Its `source` gives `columns` their values. */
export interface NamedQuery {
  name: string;
  columns: ColumnReference[];
  source: Rows;
  isList?: boolean;
  isRecursive?: boolean;
  /** A recursion with UNION ALL. Its last column stands for the identity of its rows, which is not known. */
  isUncounted?: boolean;
  span: Span;
}

/** Each `span` is that of the SELECT that the rows stand in. */
export type Rows =
  | { kind: "one"; span: Span }
  | { kind: "table"; predicate: Predicate; columns: ColumnReference[]; row?: ColumnReference; span: Span }
  | { kind: "named"; query: NamedQuery; columns: ColumnReference[]; span: Span }
  | { kind: "with"; query: NamedQuery; source: Rows }
  | { kind: "filter"; source: Rows; condition: Condition }
  /** An outer join names the columns that are null where the left side, or the right, has no row to pair. */
  | {
      kind: "join";
      left: Rows;
      right: Rows;
      on: Condition;
      isLateral: boolean;
      leftNulls?: ColumnReference[];
      rightNulls?: ColumnReference[];
    }
  /** The rows of all arms. Each gives `columns` its own `values`. */
  | { kind: "union"; arms: { source: Rows; values: Scalar[]; span?: Span }[]; columns: ColumnReference[] }
  | Grouping
  | Window
  /** The rows of `source`, in which the bare columns of `grouping` should have one value each. */
  | { kind: "determined"; source: Rows; grouping: Grouping };

export interface SelectQuery {
  source: Rows;
  columns: { name: string; value: Scalar }[];
  /** Rules derive sets. These values tell the rows apart, so that equal rows can be counted. */
  identity: Scalar[];
  /** How many there are, where the query's form says so. Under LIMIT 1, there are more only by a tie. */
  rows?: "one" | "at most one" | "the first";
  span: Span;
}

export const NO_CONDITION: Condition = { kind: "and", parts: [] };

export function negation(part: Condition): Condition {
  return part.kind === "not" ? part.part : { kind: "not", part };
}

export function and(parts: Condition[]): Condition {
  return { kind: "and", parts: parts.flatMap((part) => (part.kind === "and" ? part.parts : [part])) };
}

export function or(parts: Condition[]): Condition {
  return negation(and(parts.map(negation)));
}

/** Where a node stands in the text is no part of what it means. */
const isPlace = (field: string): boolean => field === "span" || field === "written";

/** The nodes right below an expression, a condition or rows, and the lists that hold such nodes. */
export function nodesIn(node: object): object[] {
  return Object.entries(node).flatMap(([field, part]) =>
    !isPlace(field) && typeof part === "object" && part ? [part] : [],
  );
}

const LONGEST_KEY = 200;
const keys = new WeakMap<object, string>();

/**
 * Equal for two expressions that are written alike, as in SELECT and in GROUP BY. A part may stand twice in its parent, as
 * in COALESCE, so a long key is replaced by its hash, or nesting would double it at each level.
 */
export function keyOf(node: object): string {
  if ("id" in node) return String(node.id);
  if (!keys.has(node)) {
    const essence = (field: string, part: unknown): unknown =>
      isPlace(field) ? undefined : typeof part === "object" && part !== node ? keyOf(part!) : part;
    const key = JSON.stringify(node, essence);
    keys.set(node, key.length > LONGEST_KEY ? sha256(key).digest("base64") : key);
  }
  return keys.get(node)!;
}
