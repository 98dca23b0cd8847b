/** HoloClean's denial constraints: one a line, as in `t1&t2&EQ(t1.Zip,t2.Zip)&IQ(t1.City,t2.City)`. */
import type { Operator, TermNode } from "../../../grammar/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { LONGEST_CONSTRAINT, RowConstraintBuilder, type RowConstraint } from "./row-constraint.js";

const OPERATORS: Record<string, Operator> = { EQ: "=", IQ: "!=", LT: "<", GT: ">", LTE: "<=", GTE: ">=" };
const OPERAND = String.raw`\s*("[^"]*"|'[^']*'|“[^”]*”|t\d+\.[^&]+?|-?[\d.]+)\s*`;
const PART = new RegExp(String.raw`\s*(?:(t\d+)|([A-Z]+)\(${OPERAND},${OPERAND}\))\s*(?:&|$)`, "y");
const FORM = 'write it like t1&t2&EQ(t1.Zip,t2.Zip)&IQ(t1.City,"Paris"), with EQ, IQ, LT, GT, LTE or GTE';

export function isHoloClean(line: string): boolean {
  return /^t\d+\s*&/.test(line);
}

export function readHoloClean(span: Span, table: string): RowConstraint {
  const line = span.source.text.slice(span.start, span.end);
  const constraint = new RowConstraintBuilder(table);
  const declared = new Set<string>();
  const operand = (text: string, at: Span): TermNode => {
    const [, row, column] = /^(t\d+)\.(.+)$/.exec(text) ?? [];
    if (row === undefined) return constraint.constant(text, at);
    if (!declared.has(row)) throw refusal(`${row} is not declared`, `start the line with ${row}&`, at);
    return constraint.cell(row, column, at);
  };
  for (let offset = 0; offset < line.length; offset = PART.lastIndex) {
    PART.lastIndex = offset;
    const match = line.length < LONGEST_CONSTRAINT ? PART.exec(line) : null;
    const at = { ...span, start: span.start + offset };
    if (!match || (match[2] && !OPERATORS[match[2]]))
      throw refusal("this is not part of a HoloClean constraint", FORM, at);
    const [, row, operator, left, right] = match;
    if (row) {
      declared.add(row);
      constraint.row(row, at);
    } else constraint.compare(OPERATORS[operator], operand(left, at), operand(right, at), at);
  }
  // HoloClean puts every cell in lower case as it loads a table.
  return { ...constraint.finish(span, FORM), caseless: true };
}
