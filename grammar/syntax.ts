/** The syntax tree of a `.dl` file. It holds no Chevrotain types and has not been checked. */
import type { Span } from "../src/base/diagnostics/source.js";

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

export type LiteralNode =
  | AtomNode
  | { kind: "not"; atom: AtomNode; span: Span }
  | { kind: "comparison"; operator: Operator; left: TermNode; right: TermNode; span: Span };

export type Statement = StatementBody & { span: Span };

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export type StatementBody =
  /** A fact has one head and no body; a denial constraint has no head. */
  | { kind: "rule"; heads: AtomNode[]; body: LiteralNode[] }
  | { kind: "query"; atom: AtomNode }
  | { kind: "input"; name: Name; path: Name; options: { name: Name; value: Name }[] }
  | { kind: "relation"; name: Name; columns: Name[] }
  | { kind: "text"; name: Name; columns: Name[] }
  | { kind: "exogenous"; pattern: AtomNode; arity?: Name; body: LiteralNode[] }
  /** Without `right`, a key: `left` determines every other column. */
  | { kind: "dependency"; name: Name; left: Name[]; right?: Name[] }
  | { kind: "priority"; keep: AtomNode; rather: AtomNode; body: LiteralNode[] }
  | { kind: "component"; term: TermNode | AtomNode; body: LiteralNode[] };
