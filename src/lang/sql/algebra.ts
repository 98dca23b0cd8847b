/** A SQL query with its names resolved and its many spellings reduced to a few operations. */
import type { AggregateName, Operator } from "../../../grammar/syntax.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Operation } from "../../base/rational.js";
import { sha256 } from "../../base/sha256.js";
import type { FunctionName } from "../../model/functions.js";
import type { Predicate } from "../../model/rules.js";

/**
 * The cells of an `any` column are numbers or text, each for itself. `spelled` is text that the query itself makes, which
 * equals the number in such a cell if it is spelled alike. An `open` literal takes the type of what it meets.
 */
export type Type = "text" | "spelled" | "number" | "boolean" | "any" | "open";

/** Whether numbers are integers, which makes `/` drop the remainder. The least certain operand decides. */
export enum Whole {
  No,
  AsCellsAre,
  Yes,
}

export interface Typed {
  type: Type;
  /** It may have to look at the cells, so it is asked only for a division. */
  whole(): Whole;
}

export type Scalar = Typed & { span: Span } & (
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
  /** IS TRUE, which is never unknown. Nor are the next two. */
  | { kind: "certain"; part: Condition }
  | { kind: "null"; operand: Scalar }
  | { kind: "same"; left: Scalar; right: Scalar }
  | { kind: "compare"; operator: Operator; left: Scalar; right: Scalar }
  /** The OR of `condition` over all rows. The `operands` do not depend on the row. */
  | { kind: "some"; id: number; source: Rows; condition: Condition; operands: Scalar[] };

export interface Aggregation {
  name: AggregateName | "avg";
  argument: Scalar;
  isDistinct: boolean;
  filter: Condition;
  result: ColumnReference;
}

/** One query of a WITH, or a list of constants. Its `source` gives `columns` their values. */
export interface NamedQuery {
  name: string;
  columns: ColumnReference[];
  source: Rows;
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
  /** Without `keys` there is one group, even of no rows. */
  | { kind: "group"; source: Rows; identity: Scalar[]; keys?: Scalar[]; aggregations: Aggregation[]; span: Span };

export interface SelectQuery {
  source: Rows;
  columns: { name: string; value: Scalar }[];
  /** Rules derive sets. These values tell the rows apart, so that equal rows can be counted. */
  identity: Scalar[];
  /** How many there are, where the query's form says so. */
  rows?: "one" | "at most one";
  span: Span;
}

export const ALWAYS: Condition = { kind: "and", parts: [] };

export function negation(part: Condition): Condition {
  return part.kind === "not" ? part.part : { kind: "not", part };
}

export function and(parts: Condition[]): Condition {
  return { kind: "and", parts: parts.flatMap((part) => (part.kind === "and" ? part.parts : [part])) };
}

export function or(parts: Condition[]): Condition {
  return negation(and(parts.map(negation)));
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
      field === "span" ? undefined : typeof part === "object" && part !== node ? keyOf(part!) : part;
    const key = JSON.stringify(node, essence);
    keys.set(node, key.length > LONGEST_KEY ? sha256(key).digest("base64") : key);
  }
  return keys.get(node)!;
}
