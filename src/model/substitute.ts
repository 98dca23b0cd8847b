import { NULL } from "./values.js";
import { ANY, isVariable, type Rule, type Term } from "./rules.js";
import { mapTerms, repeatedVariables, termsOfConditions } from "./terms.js";

/** The rule with each pair of terms made one, or undefined if it can then never hold. The left names survive. */
export function equate(rule: Rule, pairs: [Term, Term][]): Rule | undefined {
  const bindings = new Map<string, Term>();
  const resolve = (start: Term): Term => {
    let term = start;
    while (typeof term === "string" && bindings.has(term)) term = bindings.get(term)!;
    return term;
  };
  for (const pair of pairs) {
    const [left, right] = pair.map(resolve);
    if (left === right || left === ANY || right === ANY) continue;
    if (typeof right === "string") bindings.set(right, left);
    else if (typeof left === "string") bindings.set(left, right);
    else return undefined;
  }
  const result = mapTerms(rule, resolve);
  return result.nonNull.includes(NULL)
    ? undefined
    : { ...result, nonNull: [...new Set(result.nonNull.filter(isVariable))] };
}

/** The rule, held to a head with these terms. */
export function withHead(rule: Rule, terms: readonly Term[]): Rule | undefined {
  return equate(
    rule,
    rule.head.args.map((term, at) => [terms[at], term]),
  );
}

/** `r(X), s(Y), X = Y` becomes `r(X), s(X)`, which an index can answer. */
export function withoutEqualities(rule: Rule, among = rule.comparisons): Rule | undefined {
  const equalities = among.filter(({ operator }) => operator === "=");
  const comparisons = rule.comparisons.filter((test) => !equalities.includes(test));
  return equate(
    { ...rule, comparisons },
    equalities.map(({ left, right }) => [left, right]),
  );
}

/** The variables whose values matter to the rule's result. */
export function significantVariables(rule: Rule): Set<Term> {
  const { head, nonNull, read = [] } = rule;
  return new Set([...head.args, ...nonNull, ...read, ...repeatedVariables(termsOfConditions(rule))]);
}
