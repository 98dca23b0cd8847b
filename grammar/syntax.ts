/** The syntax tree of a `.dl` file. It holds no Chevrotain types and has not been checked. */
import type { Span } from "../src/base/diagnostics/source.js";
import type { Operation } from "../src/base/rational.js";

export interface Name {
  text: string;
  span: Span;
}

export interface TermNode extends Name {
  /** `word` is a bare constant, `literal` a quoted or numeric one. `text` has its escapes resolved. */
  kind: "variable" | "word" | "literal" | "null";
}

export interface AtomNode {
  kind: "atom";
  name: Name;
  args: (TermNode | AtomNode)[];
  /** Present for `p{column: X}`, parallel to `args`. */
  columns?: Name[];
  span: Span;
}

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

export const AGGREGATES = ["count", "sum", "min", "max"] as const;
export type AggregateName = (typeof AGGREGATES)[number];

export interface AggregateNode {
  kind: "aggregate";
  name: AggregateName;
  terms: TermNode[];
  body: LiteralNode[];
  span: Span;
}

/** It stands only in comparisons. The parser reads `p(X + 1)` as `p(V), V = X + 1`, with a space in V's name. */
export type ExpressionNode =
  | TermNode
  | AggregateNode
  | { kind: "operation"; operation: Operation; left: ExpressionNode; right: ExpressionNode; span: Span };

export function isWritten(variable: string): boolean {
  return !variable.includes(" ");
}

export type LiteralNode =
  | AtomNode
  | { kind: "not"; atom: AtomNode; span: Span }
  | { kind: "comparison"; operator: Operator; left: ExpressionNode; right: ExpressionNode; span: Span };

export type Statement = StatementBody & { span: Span };

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export type StatementBody =
  /** A fact has one head and no body; a denial constraint has no head. */
  | { kind: "rule"; heads: AtomNode[]; body: LiteralNode[] }
  | { kind: "query"; body: LiteralNode[] }
  | { kind: "input"; name: Name; path: Name; options: { name: Name; value: Name }[] }
  | { kind: "relation"; name: Name; columns: Name[] }
  | { kind: "text"; name: Name; columns: Name[] }
  | { kind: "exogenous"; pattern: AtomNode; arity?: Name; body: LiteralNode[] }
  /** Without `right`, a key: `left` determines every other column. */
  | { kind: "dependency"; name: Name; left: Name[]; right?: Name[] }
  | { kind: "foreign"; name: Name; columns: Name[]; parent: Name; parentColumns: Name[] }
  | { kind: "candidate"; head: AtomNode; body: LiteralNode[] }
  | { kind: "weight"; pattern: AtomNode; weight: TermNode; body: LiteralNode[] }
  | { kind: "priority"; keep: AtomNode; rather: AtomNode; body: LiteralNode[] }
  | { kind: "component"; term: TermNode | AtomNode; body: LiteralNode[] };
