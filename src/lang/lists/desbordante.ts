/** Desbordante's denial constraints, as it takes them, `!(t.a == s.a and t.b != s.b)`, and as it prints them, `¬{ ... ∧ ... }`. */
import type { Operator } from "../../../grammar/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LONGEST_CONSTRAINT, RowConstraintBuilder, type RowConstraint } from "./row-constraint.js";

const OPERATORS: Record<string, Operator> = {
  ...{ "==": "=", "=": "=", "!=": "!=", "<>": "!=", "≠": "!=" },
  ...{ "<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">=" },
};
const OPERAND = String.raw`("[^"]*"|'[^']*'|[^<>=!≠≤≥∧"]+?)`;
const CONDITION = new RegExp(
  String.raw`${OPERAND}\s*(==|!=|<>|<=|>=|[=<>≠≤≥])\s*${OPERAND}(?:\s+and\s+|\s*(?:∧|&&)\s*|\s*$)`,
  "iy",
);
const FORM = "write it like !(t.zip == s.zip and t.city != s.city), where t and s are two rows";

export function isDesbordante(line: string): boolean {
  return /^(?:!|¬|not\s)\s*[({]/.test(line);
}

export function readDesbordante(span: Span, table: string): RowConstraint {
  const line = span.source.text.slice(span.start, span.end);
  const opening = /^(?:!|¬|not)\s*[({]\s*/.exec(line)![0].length;
  const inside = line.replace(/[)}][.;]?$/, "");
  if (inside === line || line.length > LONGEST_CONSTRAINT) throw refusal("this constraint is not closed", FORM, span);
  const constraint = new RowConstraintBuilder(table);
  for (let offset = opening; offset < inside.length; offset = CONDITION.lastIndex) {
    CONDITION.lastIndex = offset;
    const at = { ...span, start: span.start + offset };
    const [, left, operator, right] = CONDITION.exec(inside) ?? [];
    const cells = [left, right].map((text) => /^([st]\d?)\.(.+)$/.exec(text?.trim() ?? ""));
    // Any other name with a dot would be a constant, and match nothing.
    const isStray = (text: string, side: number): boolean => !cells[side] && /^[A-Za-z]\d?\.\w/.test(text.trim());
    if (!operator || !cells.some(Boolean) || [left, right].some(isStray))
      throw refusal("this is not a comparison of cells of t and s", FORM, at);
    const [first, second] = [left, right].map((text, side) =>
      cells[side] ? constraint.cell(cells[side][1], cells[side][2], at) : constraint.constant(text.trim(), at),
    );
    constraint.compare(OPERATORS[operator], first, second, at);
  }
  return constraint.finish(span, FORM);
}
