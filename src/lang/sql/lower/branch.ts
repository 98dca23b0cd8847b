/**
 * Rows are lowered to a list of branches, each a rule's body, whose union they are. A branch never changes; a step makes
 * a new one, or none where it can tell that nothing would match. That keeps a query monotone where its WHERE rules out
 * the nulls of an outer join or of a subquery.
 */
import type { Span } from "../../../base/diagnostics/source.js";
import type { WrittenTest } from "../../../model/sql-wording.js";
import { NULL } from "../../../model/values.js";
import {
  bodyOf,
  isCall,
  isVariable,
  termsIn,
  united,
  type Body,
  type Expression,
  type Formula,
  type Term,
} from "../../../model/rules.js";

export interface Branch {
  body: Body;
  /** By the key of a SQL expression: a term, or arithmetic on terms. */
  values: ReadonlyMap<string, Expression>;
  /** In a subquery, the branch that asks for it. The branches of one list all have the same. */
  outer?: Branch;
}

export function emptyBranch(span: Span, outer?: Branch): Branch {
  return { body: bodyOf([], span), values: new Map(), outer };
}

export function extended(branch: Branch, more: Partial<Body>): Branch {
  return { ...branch, body: united(branch.body, more) };
}

/** A test between two terms is a comparison, which joins can use. */
export function tested(branch: Branch, test: Formula): Branch {
  const { left, right } = test;
  const arePlain = typeof left !== "object" && typeof right !== "object";
  return extended(branch, arePlain ? { comparisons: [{ ...test, left, right }] } : { formulas: [test] });
}

export function withValues(branch: Branch, values: Iterable<readonly [string, Expression]>): Branch {
  return { ...branch, values: new Map([...branch.values, ...values]) };
}

export function lookUp({ values, outer }: Branch, key: string): Expression | undefined {
  return values.get(key) ?? (outer && lookUp(outer, key));
}

/** All that holds where the branch does, the conditions of the queries around it included. */
export function wholeBody({ body, outer }: Branch): Body {
  return outer ? united(body, wholeBody(outer)) : body;
}

export function isNeverNull(branch: Branch | undefined, term: Term): boolean {
  if (typeof term === "number") return term !== NULL;
  return branch !== undefined && (branch.body.nonNull.includes(term) || isNeverNull(branch.outer, term));
}

export function whereNull(branch: Branch, term: Term, written?: WrittenTest): Branch[] {
  if (term === NULL) return [branch];
  return isNeverNull(branch, term)
    ? []
    : [extended(branch, { comparisons: [{ operator: "=", left: term, right: NULL, written }] })];
}

/** A function gives null for null, so its operands are not null either. */
export function whereNotNull(branch: Branch, terms: Term[]): Branch[] {
  if (terms.includes(NULL)) return [];
  const nonNull = new Set<Term>(terms.filter(isVariable));
  for (const { left, right } of branch.body.formulas.toReversed())
    if (nonNull.has(left as Term) && isCall(right))
      for (const term of termsIn(right).filter(isVariable)) nonNull.add(term);
  return [extended(branch, { nonNull: [...nonNull] })];
}
