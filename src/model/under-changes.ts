import type { Rule } from "./rules.js";

/** The rule, with each view that has a form for the search for changes replaced by that form. */
export function underChanges(rule: Rule): Rule {
  if (!rule.atoms.some(({ predicate }) => predicate.underChanges)) return rule;
  const atoms = rule.atoms.map((atom) => ({ ...atom, predicate: atom.predicate.underChanges ?? atom.predicate }));
  return { ...rule, atoms };
}
