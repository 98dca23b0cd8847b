/** Finds divisions by zero, for a database in which they have a value. */
import { bindable } from "../../check/safety.js";
import {
  ANY,
  headOf,
  keysOf,
  termsIn,
  type Body,
  type Expression,
  type Formula,
  type Rule,
  type Term,
} from "../../../model/rules.js";
import type { DataCheck, SqlLowering } from "./lowering.js";

/** It has a match where the body does with this divisor zero. */
export function zeroCheck(body: Body, divisor: Expression, { views, byZero }: SqlLowering): DataCheck {
  return {
    ...body,
    formulas: [
      ...body.formulas,
      {
        operator: "=",
        left: { operation: "*", left: divisor, right: views.values.of("1") },
        right: views.values.of("0"),
      },
    ],
    head: headOf("zero", []),
    finding: () => ({
      kind: "difference",
      message: `this divides by zero, which gives null here, but ${byZero} in the database`,
      hint: "divide by NULLIF(..., 0)",
    }),
  };
}

/** For each division in the rule, the conditions that can be judged without it. */
export function zeroChecks(rule: Rule, sql: SqlLowering): DataCheck[] {
  const divisorsIn = (part: Expression | Formula): Expression[] => {
    if (typeof part !== "object") return [];
    const isOwn =
      "operation" in part &&
      (part.operation === "/" || part.operation === "floatDivide") &&
      typeof part.right !== "number" &&
      !sql.views.isNonZero(part.right);
    return [...(isOwn ? [part.right] : []), ...divisorsIn(part.left), ...divisorsIn(part.right)];
  };
  // An empty table has no match, and may only be waiting for its rows to be chosen.
  const divisors = rule.atoms.some(({ predicate }) => predicate.relation?.size === 0)
    ? []
    : rule.formulas.flatMap(divisorsIn);
  if (divisors.length === 0) return [];
  const formulas = rule.formulas.filter((formula) => divisorsIn(formula).length === 0);
  const bound = bindable({ ...rule, formulas });
  const isKnown = (term: Term): boolean => typeof term === "number" || term === ANY || bound.has(term);
  const body: Body = {
    ...rule,
    formulas: formulas.filter((formula) => termsIn(formula).every(isKnown)),
    comparisons: rule.comparisons.filter((test) => termsIn(test).every(isKnown)),
    negated: rule.negated.filter(({ args }) => args.every(isKnown)),
    aggregates: rule.aggregates.filter((aggregate) => keysOf(aggregate).every(isKnown)),
    nonNull: rule.nonNull.filter(isKnown),
  };
  return divisors.filter((divisor) => termsIn(divisor).every(isKnown)).map((divisor) => zeroCheck(body, divisor, sql));
}
