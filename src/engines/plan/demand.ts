/**
 * Undoes, for provenance, a magic-set rewriting that was written by hand. A demand predicate only says where a view is
 * worth working out, yet through it every fact depends on every other that ever asked for the same thing:
 *   sub(C,C) :- init(C).   init(C) :- ex(_,C).   sub(E,Y) :- ex(E,C), sub(C,D), ...
 * Wherever sub(C,D) is used here, init(C) follows from the rest of the body, so its other derivations add nothing. Such
 * uses read a copy of the predicate whose facts count as given. The method is ours. It keeps the model, and on every
 * part of the data it keeps the answers: a fact of the new rules, together with its demand, is a fact of the old.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { range } from "../../base/collections/int-list.js";
import { NULL } from "../../model/values.js";
import {
  ANY,
  atomsOf,
  headOf,
  ruleOf,
  variablesFor,
  type Atom,
  type Predicate,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { byHead, strata } from "../../model/strata.js";
import type { Rules } from "./guards.js";

/** The search is quadratic in the views of a recursion, and exponential in these other two. */
const MOST = { views: 40, arity: 2, atomsOfDemandRule: 3 };

/** For some views, the columns for which the demand predicate holds of each of their facts. */
type Demanded = Map<Predicate, number[]>;

const keyOf = (terms: Term[]): string => JSON.stringify(terms);
const at = ({ args }: Atom, columns: number[]): Term[] => columns.map((column) => args[column]);

/** The heads that the demand rules give where these atoms of `body` hold. */
function demandsFrom(atoms: Atom[], { nonNull }: Rule, rules: Rule[]): string[] {
  const extend = (binding: Map<Term, Term>, { predicate, args }: Atom): Map<Term, Term>[] =>
    atoms.flatMap((atom) => {
      const own = new Map(binding);
      const fits = (term: Term, column: number): boolean =>
        term === ANY ||
        (typeof term === "number" ? term : getOrInsert(own, term, () => atom.args[column])) === atom.args[column];
      return atom.predicate === predicate && args.every(fits) ? [own] : [];
    });
  const isNoNull = (term: Term): boolean => (typeof term === "number" ? term !== NULL : nonNull.includes(term));
  return rules.flatMap((rule) =>
    rule.atoms
      .reduce((bindings, atom) => bindings.flatMap((binding) => extend(binding, atom)), [new Map<Term, Term>()])
      .filter((binding) => rule.nonNull.every((term) => isNoNull(binding.get(term) ?? term)))
      .map((binding) => keyOf(rule.head.args.map((term) => binding.get(term) ?? term))),
  );
}

/** Each `_` of an atom gets a name, so that equal terms are equal values. */
function named(rule: Rule): Rule {
  const atoms = rule.atoms.map((atom, position) => ({
    ...atom,
    args: atom.args.map((term, column) => (term === ANY ? `Any ${position} ${column}` : term)),
  }));
  return { ...rule, atoms };
}

/** A greatest fixpoint: a choice of columns goes once some rule's body does not imply the demand for them. */
function demandedColumns(demand: Predicate, stratum: Rule[], sources: Rule[]): Demanded {
  const choices = ({ arity }: Predicate): number[][] =>
    range(demand.arity).reduce<number[][]>(
      (starts) => starts.flatMap((start) => range(arity).map((column) => [...start, column])),
      [[]],
    );
  const open = new Map(
    stratum.map(({ head: { predicate } }) => [
      predicate,
      predicate === demand ? [range(demand.arity)] : choices(predicate),
    ]),
  );
  const rules = stratum.filter(({ head }) => head.predicate !== demand).map(named);
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const rule of rules) {
      const carried = rule.atoms.flatMap(
        (atom) => open.get(atom.predicate)?.map((columns) => keyOf(at(atom, columns))) ?? [],
      );
      const implied = new Set([...carried, ...demandsFrom(rule.atoms, rule, sources)]);
      const before = open.get(rule.head.predicate)!;
      const after = before.filter((columns) => implied.has(keyOf(at(rule.head, columns))));
      open.set(rule.head.predicate, after);
      isChanged ||= after.length < before.length;
    }
  }
  // Each choice that is left holds of every fact, so any one will do.
  return new Map([...open].flatMap(([view, [columns]]) => (columns ? [[view, columns]] : [])));
}

/** Asks for the demand of each atom, unless it follows from the head's or from the atoms that can come before. */
function rewritten(given: Rule, demand: Predicate, copy: Predicate, demanded: Demanded, sources: Rule[]): Rule {
  if (!given.atoms.some(({ predicate }) => demanded.has(predicate))) return given;
  const rule = named(given);
  const argsOf = (atom: Atom): Term[] => at(atom, demanded.get(atom.predicate)!);
  const known = new Set(
    demanded.has(rule.head.predicate) && rule.head.predicate !== demand ? [keyOf(argsOf(rule.head))] : [],
  );
  const [atoms, done]: Atom[][] = [[...rule.atoms], []];
  while (done.length < rule.atoms.length) {
    const left = rule.atoms.filter((atom) => !done.includes(atom));
    const ready = left.find((atom) => !demanded.has(atom.predicate) || known.has(keyOf(argsOf(atom))));
    const atom = ready ?? left[0];
    if (atom.predicate === demand && ready) atoms[rule.atoms.indexOf(atom)] = { ...atom, predicate: copy };
    if (atom.predicate !== demand && !ready) atoms.push({ predicate: demand, args: argsOf(atom) });
    if (!ready) known.add(keyOf(argsOf(atom)));
    done.push(atom);
    for (const key of demandsFrom(done, rule, sources)) known.add(key);
  }
  return { ...rule, atoms };
}

/** The rules with their demand predicates seen through, and those that define the copies. Pre: they are monotone. */
export function withoutDemand(rules: Rules): Rules & { given: Rule[] } {
  let [{ goals, views }, given] = [rules, [] as Rule[]];
  for (const [first] of strata(views).filter((stratum) => byHead(stratum).size > 1)) {
    const stratum = strata(views).find((own) => own.some(({ head }) => head.predicate === first.head.predicate))!;
    const definitions = byHead(stratum);
    for (const [demand, own] of definitions.size <= MOST.views ? definitions : []) {
      if (demand.arity === 0 || demand.arity > MOST.arity) continue;
      const isPlain = (rule: Rule): boolean =>
        atomsOf(rule).length === rule.atoms.length &&
        rule.comparisons.length + rule.formulas.length === 0 &&
        rule.atoms.length <= MOST.atomsOfDemandRule;
      const sources = own.filter(isPlain);
      const demanded = demandedColumns(demand, stratum, sources);
      const head = headOf(`given_${demand.name}`, variablesFor(demand));
      const rewrite = (rule: Rule): Rule => rewritten(rule, demand, head.predicate, demanded, sources);
      // It is a demand predicate only if that takes it out of the other rules of its recursion altogether.
      const others = stratum.filter((rule) => rule.head.predicate !== demand).map(rewrite);
      if (others.some(({ atoms }) => atoms.some(({ predicate }) => predicate === demand))) continue;
      [goals, views] = [goals.map(rewrite), views.map(rewrite)];
      given = [...given, ruleOf(head, [{ predicate: demand, args: head.args }], first.span)];
      break;
    }
  }
  return { goals, views, given };
}
