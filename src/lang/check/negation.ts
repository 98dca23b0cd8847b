/** Where negation and aggregates may stand, so that every database has one set of derived facts. */
import type { Problems } from "../../base/diagnostics/problems.js";
import {
  calculates,
  isVariable,
  type Atom,
  type Body,
  type Predicate,
  type Rule,
  type Spec,
} from "../../model/rules.js";
import { dependents, strata, usedBy } from "../../model/strata.js";
import { bindable } from "./safety.js";

/** Also marks the views that `mayGrow`. */
export function checkStratified(rules: Rule[], problems: Problems): void {
  for (const stratum of strata(rules)) {
    const heads = new Set(stratum.map(({ head }) => head.predicate));
    const onCycle = ({ predicate }: Atom): boolean => heads.has(predicate);
    for (const rule of stratum) {
      for (const { predicate } of rule.negated.filter(onCycle))
        problems.error(
          rule.span,
          `${predicate.name} depends on its own negation`,
          "negation must be stratified: negate only what is defined without this rule",
        );
      for (const { name, span } of rule.aggregates.filter(({ elements }) => onCycle(elements)))
        problems.error(
          span,
          `this #${name} depends on ${rule.head.predicate.name}, which depends on it`,
          "aggregates must be stratified: take them over what is defined without this rule",
        );
      if (rule.atoms.some(onCycle) && computesHead(rule)) rule.head.predicate.mayGrow = true;
    }
  }
}

/** On a cycle of rules, a value that is worked out could be new in every round. */
function computesHead(rule: Rule): boolean {
  if (rule.formulas.length === 0) return false;
  const given = bindable({ ...rule, formulas: [] });
  return rule.head.args.some((term) => isVariable(term) && !given.has(term));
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

/**
 * In a diagnosis problem, only what no diagnosis can change may be negated or aggregated. `conditions` are the bodies
 * of directives, which are evaluated once, on the data as given.
 */
export function checkTheory(spec: Spec, conditions: Body[], problems: Problems): void {
  if (!spec.theory) return;
  const bodies: Body[] = [...spec.rules, ...spec.constraints, ...spec.theory.clauses];
  const open = undetermined(spec);
  const deletable = spec.theory.components.length > 0 ? undefined : changeable(spec, bodies);
  const { clauses } = spec.theory;
  for (const clause of bodies.some(calculates) ? clauses : []) {
    const bound = bindable(clause);
    const loose = clause.abnormal
      .flatMap(({ args }) => args.filter(isVariable))
      .find((variable) => !bound.has(variable));
    if (loose)
      problems.error(
        clause.span,
        `only ab gives ${loose} a value, which is not enough beside arithmetic`,
        "also use it in another atom",
      );
  }
  for (const { negated, aggregates, span } of bodies) {
    if (aggregates.some(({ elements }) => open.has(elements.predicate) || deletable?.has(elements.predicate)))
      problems.error(
        span,
        "in a diagnosis problem, an aggregate can range only over what no diagnosis changes",
        "declare its relations #exogenous",
      );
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
          `in a diagnosis problem, negation needs exogenous data; if ${reason.name} is not in doubt, add  #exogenous ${reason.name}.`,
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
