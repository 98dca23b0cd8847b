import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Span } from "../../base/diagnostics/source.js";
import { headOf, ruleOf, variablesFor, type Atom, type Predicate, type Rule } from "../../model/rules.js";
import type { Rules } from "./guards.js";

/**
 * Lets rules see the tuples that a repair may insert.
 *   :- r(X), not s(X).   becomes   :- any_r(X), not s(X), not +s(X).   any_r(X) :- r(X).   any_r(X) :- +r(X).
 */
export function withCandidates({ goals, views }: Rules): Rules {
  const unions = new Map<Predicate, Rule[]>();
  const unionOf = (stored: Predicate, span: Span): Predicate =>
    getOrInsert(unions, stored, () => {
      const args = variablesFor(stored);
      const head = headOf(`any_${stored.name}`, args);
      return [stored, stored.candidates!].map((predicate) => ruleOf(head, [{ predicate, args }], span));
    })[0].head.predicate;
  const both = (atom: Atom): Atom[] =>
    atom.predicate.candidates ? [atom, { ...atom, predicate: atom.predicate.candidates }] : [atom];
  const rewrite = (rule: Rule): Rule[] => {
    // A view has no row to stand for, so an atom that names its row doubles the rule instead.
    const choices = rule.atoms.map((atom) =>
      atom.row || !atom.predicate.candidates
        ? both(atom)
        : [{ ...atom, predicate: unionOf(atom.predicate, rule.span) }],
    );
    const bodies = choices.reduce<Atom[][]>(
      (starts, own) => starts.flatMap((start) => own.map((atom) => [...start, atom])),
      [[]],
    );
    return bodies.map((atoms) => ({ ...rule, atoms, negated: rule.negated.flatMap(both) }));
  };
  const rewritten = { goals: goals.flatMap(rewrite), views: views.flatMap(rewrite) };
  return { ...rewritten, views: [...rewritten.views, ...[...unions.values()].flat()] };
}
