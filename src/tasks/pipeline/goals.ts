/** Decides what a command is about: the query, the constraints or a diagnosis problem. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { CausesOptions } from "../../base/types.js";
import { nativeQuery } from "../../engines/native/query.js";
import { fixedPlan, planFor } from "../../engines/plan/plan.js";
import type { Value } from "../../model/values.js";
import { atomsOf, isGround, ruleOf, VIOLATION, type Query, type Rule } from "../../model/rules.js";
import type { Loaded } from "./load.js";

export interface Goals {
  rules: Rule[];
  /** Whether they come from the query. */
  isQuery: boolean;
  /** Whether they say that the query is false, as it is on the data. */
  isNegated?: boolean;
  nameOf(answer: Value[]): string;
}

export function refuseDiagnosisProblem({ theory }: Loaded, command: string): void {
  if (theory)
    throw refusal(
      `${command} has no meaning for a specification with ab, #component or disjunction`,
      "use diagnose or conflicts",
      theory.span,
    );
}

/** A false query is explained by the changes that make it true, if any change can help. */
function flipped(spec: Loaded, { rule }: Query, context: Context): Rule | undefined {
  if (!isGround(rule.head.args)) return undefined;
  const mayHelp =
    spec.db.firstCandidate < spec.db.size || spec.rules.some((body) => atomsOf(body).length > body.atoms.length);
  if (!mayHelp || !planFor(spec, [rule], { unit: "tuple", mostRules: -Infinity, insertions: true }).isGeneral)
    return undefined;
  const holds = nativeQuery(fixedPlan(spec.db, [rule], spec.rules), context).length > 0;
  return holds ? undefined : ruleOf(rule.head, [], rule.span, { negated: [rule.head] });
}

/** What `causes` and `contingencies` explain: the query, or else the violation of the constraints. */
export function explained(spec: Loaded, options: CausesOptions, context: Context, mayBeFalse = true): Goals {
  const { query, constraints, db } = spec;
  if (options.violations && options.query !== undefined)
    throw refusal("--violations and --query ask for different things", "give one of them");
  if (query && !options.violations) {
    const negation =
      !mayBeFalse || options.underConstraints || options.semantics === "null"
        ? undefined
        : flipped(spec, query, context);
    if (negation && constraints.length > 0)
      context.problems.warn(
        constraints[0].span,
        "the constraints play no part in these causes, so a change that makes the query true may violate them",
        `for the ways that keep them, use update --insert '${db.values.showAtom(query.name, negation.head.args as Value[])}'`,
      );
    else if (options.underConstraints && db.firstCandidate < db.size)
      context.problems.warn(
        undefined,
        "--under-constraints only deletes, so the candidates play no part",
        "update --insert uses them",
      );
    return {
      rules: [negation ?? query.rule],
      isQuery: true,
      isNegated: negation !== undefined,
      nameOf: (answer) => db.values.showAtom(query.name, answer),
    };
  }
  if (constraints.length > 0) return { rules: constraints, isQuery: false, nameOf: () => "violations" };
  if (options.violations)
    throw refusal(
      "--violations needs constraints, and there are none",
      "add one, or drop the flag to explain the query",
    );
  throw refusal(
    "there is no query and no constraint",
    'add  ?- q.  or  :- r(X), s(X).  to a .dl file, or give --query, --sql, --fd "a -> b" or --declared; whydl discover proposes constraints',
  );
}

/** What repairs must falsify: the constraints, or else the query, with all its answers. */
export function repaired(spec: Loaded, options: { query?: string }, context: Context): Goals {
  const hasConstraints = spec.constraints.length > 0 || spec.theory?.clauses.some(({ heads }) => heads.length === 0);
  if (spec.query && !hasConstraints)
    return { rules: [{ ...spec.query.rule, head: VIOLATION }], isQuery: true, nameOf: () => spec.query!.name };
  if (options.query !== undefined)
    context.problems.warn(
      undefined,
      "--query has no effect here: this command uses the constraints when there are any",
    );
  return spec.theory
    ? { rules: spec.constraints, isQuery: false, nameOf: () => "violations" }
    : explained(spec, { violations: Boolean(hasConstraints) }, context);
}
