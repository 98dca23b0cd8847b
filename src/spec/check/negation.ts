/** Negation is allowed only where no repair or diagnosis can change it, so that every query stays monotone. */
import type { Problems } from "../../base/diagnostics/problems.js";
import type { Body, Predicate, Rule, Spec } from "../model.js";
import { dependents, strata, usedBy } from "../strata.js";

export function checkStratified(rules: Rule[], problems: Problems): void {
  for (const stratum of strata(rules)) {
    const heads = new Set(stratum.map(({ head }) => head.predicate));
    for (const { negated, span } of stratum) {
      for (const { predicate } of negated.filter((atom) => heads.has(atom.predicate))) {
        problems.error(
          span,
          `${predicate.name} depends on its own negation`,
          "negation must be stratified, and rest on exogenous tuples only",
        );
      }
    }
  }
}

/** The predicates that deleting a tuple can change, each with a stored predicate that is the reason. */
export function changeable({ db, rules }: Spec, bodies: Body[]): Map<Predicate, Predicate> {
  const stored = new Set([...rules, ...bodies].flatMap(usedBy).filter(({ relation }) => relation));
  return dependents(
    rules,
    [...stored].filter(({ relation }) => !db.isFixed(relation!)),
  );
}

/** The predicates that differ between the models of a diagnosis problem. */
function undetermined({ rules, theory }: Spec): Map<Predicate, Predicate> {
  return dependents(rules, theory?.clauses.flatMap(({ heads }) => heads.map(({ predicate }) => predicate)) ?? []);
}

/** `conditions` are the bodies of directives, which are evaluated once, on the data as given. */
export function checkMonotone(spec: Spec, conditions: Body[], problems: Problems): void {
  const bodies: Body[] = [...spec.rules, ...spec.constraints, ...(spec.theory?.clauses ?? [])];
  const open = undetermined(spec);
  const deletable =
    spec.theory?.components.length || bodies.every(({ negated }) => negated.length === 0)
      ? undefined
      : changeable(spec, bodies);
  for (const { negated, span } of bodies) {
    for (const { predicate } of negated) {
      const reason = deletable?.get(predicate);
      if (open.has(predicate)) {
        problems.error(
          span,
          `${predicate.name} cannot be negated: it depends on ab or on a disjunction`,
          "only ab and what rests on exogenous facts can; state the opposite as a predicate of its own",
        );
      } else if (reason) {
        const message = `${predicate.name} cannot be negated: deleting a tuple of ${reason.name} could make this rule true`;
        problems.error(
          span,
          message,
          `negation needs exogenous data; if ${reason.name} is not in doubt, add  #exogenous ${reason.name}.`,
        );
      }
    }
  }
  for (const body of conditions) {
    const used = usedBy(body).find((predicate) => open.has(predicate));
    if (used)
      problems.error(
        body.span,
        `${used.name} depends on ab or on a disjunction, so a directive cannot use it`,
        "use facts and plain rules",
      );
  }
}
