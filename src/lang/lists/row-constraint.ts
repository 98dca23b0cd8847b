import type { AtomNode, LiteralNode, Operator, TermNode } from "../../../grammar/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { tidy } from "../../io/table.js";

/** Longer lines are refused, since the patterns that take them apart may backtrack. */
export const LONGEST_CONSTRAINT = 20_000;

/** A denial constraint whose atoms stand for different rows of one table. */
export interface RowConstraint {
  kind: "rows";
  body: LiteralNode[];
  span: Span;
  /** The tool that it is written for ignores letter case. */
  caseless?: boolean;
}

export class RowConstraintBuilder {
  private readonly atoms = new Map<string, Required<AtomNode>>();
  private readonly comparisons: LiteralNode[] = [];

  constructor(private readonly table: string) {}

  row(name: string, span: Span): Required<AtomNode> {
    if (!this.atoms.has(name))
      this.atoms.set(name, { kind: "atom", name: { text: this.table, span }, args: [], columns: [], span });
    return this.atoms.get(name)!;
  }

  cell(row: string, column: string, span: Span): TermNode {
    const atom = this.row(row, span);
    const term: TermNode = { kind: "variable", text: `${column}_${row}`, span };
    if (!atom.columns.some((name) => name.text === column)) {
      atom.columns.push({ text: column, span });
      atom.args.push(term);
    }
    return term;
  }

  constant(text: string, span: Span): TermNode {
    return { kind: "literal", text: tidy(/^["'“]/.test(text) ? text.slice(1, -1) : text), span };
  }

  compare(operator: Operator, left: TermNode, right: TermNode, span: Span): void {
    this.comparisons.push({ kind: "comparison", operator, left, right, span });
  }

  /** `form` says how such a constraint is written. */
  finish(span: Span, form: string): RowConstraint {
    if (this.comparisons.length === 0 || this.atoms.size === 0)
      throw refusal("this constraint has no condition on a row", form, span);
    return { kind: "rows", body: [...this.atoms.values(), ...this.comparisons], span };
  }
}
