/** HoloClean's denial constraints: one a line, as in `t1&t2&EQ(t1.Zip,t2.Zip)&IQ(t1.City,t2.City)`. */
import type { AtomNode, LiteralNode, Operator, TermNode } from "../../../grammar/syntax.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import type { Source, Span } from "../../base/diagnostics/source.js";
import { tidy } from "./table.js";

const OPERATORS: Record<string, Operator> = { EQ: "=", IQ: "!=", LT: "<", GT: ">", LTE: "<=", GTE: ">=" };
const OPERAND = String.raw`\s*("[^"]*"|'[^']*'|“[^”]*”|t\d+\.[^&]+?|-?[\d.]+)\s*`;
const PART = new RegExp(String.raw`\s*(?:(t\d+)|([A-Z]+)\(${OPERAND},${OPERAND}\))\s*(?:&|$)`, "y");
const FORM = 'write it like t1&t2&EQ(t1.Zip,t2.Zip)&IQ(t1.City,"Paris"), with EQ, IQ, LT, GT, LTE or GTE';

/** A denial constraint whose atoms stand for different rows. */
export interface RowConstraint {
  kind: "rows";
  body: LiteralNode[];
  span: Span;
}

export function isHoloClean(text: string): boolean {
  return /^\s*t\d+\s*&/.test(text.replace(/^[ \t]*#.*$/gm, ""));
}

export function readHoloClean(source: Source, table: string, problems: Problems): RowConstraint[] {
  return [...source.text.matchAll(/\S[^\r\n]*/g)].flatMap(({ 0: line, index: start }) => {
    if (line.startsWith("#")) return [];
    return problems.attempt(() => readConstraint({ source, start, end: start + line.trimEnd().length }, table)) ?? [];
  });
}

function readConstraint(span: Span, table: string): RowConstraint {
  const line = span.source.text.slice(span.start, span.end);
  const atoms = new Map<string, Required<AtomNode>>();
  const comparisons: LiteralNode[] = [];
  const operand = (text: string, at: Span): TermNode => {
    const reference = /^(t\d+)\.(.+)$/.exec(text);
    if (!reference) return { kind: "literal", text: tidy(/^["'“]/.test(text) ? text.slice(1, -1) : text), span: at };
    const [, row, column] = reference;
    const atom = atoms.get(row);
    if (!atom) throw refusal(`${row} is not declared`, `start the line with ${row}&`, at);
    const term: TermNode = { kind: "variable", text: `${column}_${row}`, span: at };
    if (!atom.columns.some((name) => name.text === column)) {
      atom.columns.push({ text: column, span: at });
      atom.args.push(term);
    }
    return term;
  };
  for (let offset = 0; offset < line.length; offset = PART.lastIndex) {
    PART.lastIndex = offset;
    const match = line.length < 20_000 ? PART.exec(line) : null;
    const at = { ...span, start: span.start + offset };
    if (!match || (match[2] && !OPERATORS[match[2]]))
      throw refusal("this is not part of a HoloClean constraint", FORM, at);
    const [, row, operator, left, right] = match;
    if (row)
      atoms.set(
        row,
        atoms.get(row) ?? { kind: "atom", name: { text: table, span: at }, args: [], columns: [], span: at },
      );
    else
      comparisons.push({
        kind: "comparison",
        operator: OPERATORS[operator],
        left: operand(left, at),
        right: operand(right, at),
        span: at,
      });
  }
  if (comparisons.length === 0) throw refusal("this constraint has no condition", FORM, span);
  return { kind: "rows", body: [...atoms.values(), ...comparisons], span };
}
