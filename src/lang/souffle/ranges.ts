/**
 * Soufflé's `range` as a recursive view, whose facts are its three arguments and then a value:
 *   range(A, B, S, A) :- ..., A != B, (B - A) * S >= 0.
 *   range(A, B, S, Y) :- range(A, B, S, X), Y = X + S, (B - Y) * S > 0.
 */
import type { Span } from "../../base/diagnostics/source.js";
import { headOf, ruleOf, type Atom, type Body, type Expression, type Rule, type Term } from "../../model/rules.js";
import type { Values } from "../../model/values.js";
import { withKeysBound } from "../check/safety.js";

export interface RangeFunctor {
  keys: [from: Term, to: Term, step: Term];
  result: string;
  isFloat: boolean;
  span: Span;
}

/** Pre: `outer` binds the keys. */
export function rangeView(
  { keys, result, isFloat, span }: RangeFunctor,
  outer: Body,
  values: Values,
): { atom: Atom; rules: Rule[] } {
  const atom = headOf("range", [...keys, result]);
  const at = (...args: Term[]): Atom => ({ ...atom, args });
  const ahead = (left: Term, to: Term, step: Term): Expression => ({
    operation: "*",
    left: { operation: "-", left: to, right: left },
    right: step,
  });
  const [[from, to, step], zero] = [keys, values.integer(0)];
  const first = ruleOf(at(...keys, from), [], span, {
    comparisons: [{ operator: "!=", left: from, right: to }],
    formulas: [{ operator: ">=", left: ahead(from, to, step), right: zero }],
  });
  const next = ruleOf(at("From", "To", "Step", "Next"), [at("From", "To", "Step", "Last")], span, {
    formulas: [
      { operator: "=", left: "Next", right: { operation: isFloat ? "float +" : "+", left: "Last", right: "Step" } },
      { operator: ">", left: ahead("Next", "To", "Step"), right: zero },
    ],
  });
  return { atom, rules: [withKeysBound(first, outer), next] };
}
