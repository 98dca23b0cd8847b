import { LIMITS } from "../../base/limits.js";
import { atomsOf, united, type Predicate, type Rule } from "../../model/rules.js";
import { byHead, isRecursive, strata } from "../../model/strata.js";
import { mapTerms } from "../../model/terms.js";
import { equate } from "../../model/substitute.js";

/** A definition that cannot match adds no rule, so the tries are limited too: to so many for each rule allowed. */
const TRIES_PER_RULE = 20;

/**
 * Replaces each view in the goals by its definitions, which gives a union of conjunctive queries.
 *   q :- v(X), s(X).  v(Y) :- r(Y,_).   becomes   q :- r(X,_), s(X).
 * Returns undefined if a view is recursive, or if unfolding would add more than `most` rules.
 */
export function unfold(
  goals: Rule[],
  views: Rule[],
  isView: (predicate: Predicate) => boolean,
  most: number,
): Rule[] | undefined {
  if (strata(views).some(isRecursive)) return undefined;
  const definitions = byHead(views);
  const done: Rule[] = [];
  const pending = goals.toReversed();
  let copies = 0;
  for (let rule; (rule = pending.pop());) {
    const position = rule.atoms.findIndex(({ predicate }) => isView(predicate));
    if (position < 0) {
      done.push(rule);
      continue;
    }
    for (const definition of (definitions.get(rule.atoms[position].predicate) ?? []).toReversed()) {
      const copy = ++copies;
      const renamed = mapTerms(definition, (variable) => `${variable} ${copy}`);
      const inlined = inline(rule, position, renamed);
      if (inlined && inlined.atoms.length > LIMITS.bodyLiterals) return undefined;
      if (inlined) pending.push(inlined);
    }
    if (done.length + pending.length > goals.length + views.length + most || copies > TRIES_PER_RULE * most)
      return undefined;
  }
  return done;
}

/** A goal that only names a view is best explained by the view's own rule, unless it has a name to be known by. */
function isMereAlias(rule: Rule): boolean {
  return !rule.span.label && atomsOf(rule).length === 1 && rule.comparisons.length + rule.formulas.length === 0;
}

function inline(rule: Rule, position: number, view: Rule): Rule | undefined {
  const { args } = rule.atoms[position];
  const merged: Rule = {
    ...united(rule, view),
    head: rule.head,
    atoms: rule.atoms.toSpliced(position, 1, ...view.atoms),
    span: isMereAlias(rule) ? view.span : rule.span,
  };
  return equate(
    merged,
    args.map((term, column) => [term, view.head.args[column]]),
  );
}
