/**
 * Lowering carries every column and every row's identity along. This drops what no answer depends on, so that a column
 * is not read and rows are not told apart without need, and the rules come out as one would write them.
 */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import {
  ANY,
  atomsOf,
  isCall,
  isVariable,
  type Atom,
  type Predicate,
  type Rule,
  type Term,
} from "../../../model/rules.js";
import { mapTerms, repeatedVariables, termsOfConditions } from "../../../model/terms.js";

export interface Tidied {
  rules: Rule[];
  /** The columns of each view that are left, by their former numbers. */
  kept: Map<Predicate, Set<number>>;
}

/** Substitutes the equations that `applies` to: their right side for the variable on their left. */
function substituted(rule: Rule, applies: (variable: string, term: Term) => boolean): Rule {
  const same = new Map<Term, Term>();
  const resolve = (term: Term): Term => (same.has(term) ? resolve(same.get(term)!) : term);
  const comparisons = rule.comparisons.filter(({ operator, left, right }) => {
    const [a, b] = [resolve(left), resolve(right)];
    if (operator !== "=" || !isVariable(a) || !applies(a, b)) return true;
    if (a !== b) same.set(a, b);
    return false;
  });
  const result = mapTerms({ ...rule, comparisons }, resolve);
  return { ...result, nonNull: [...new Set(result.nonNull)] };
}

/** `r(X), s(Y), X = Y` becomes `r(Y), s(Y)`. A constant stays apart from a column, since it is yet to be read like it. */
function withJoins(given: Rule): Rule {
  const rule = substituted(given, (_, term) => isVariable(term));
  const results = new Set(rule.formulas.flatMap(({ left, right }) => (isCall(right) ? [left] : [])));
  for (const { args } of atomsOf(rule)) for (const term of args) results.delete(term);
  // The formula takes the place of the test, and so its words.
  const formulas = rule.formulas.map((formula) => {
    const test = rule.comparisons.find(
      ({ operator, left }) => operator === "=" && left === formula.left && results.has(left),
    );
    return test?.written ? { ...formula, written: test.written } : formula;
  });
  return substituted({ ...rule, formulas }, (variable) => results.has(variable));
}

/** An equation whose variable stands nowhere else only names a value, and a variable that stands once matches anything. */
function trimmed(rule: Rule, head: Term[]): Rule {
  const rows = rule.atoms.flatMap(({ row }) => row ?? []);
  const needed = repeatedVariables([...head, ...rule.nonNull, ...rows, ...termsOfConditions(rule)]);
  const formulas = rule.formulas.filter(({ left }) => typeof left !== "string" || needed.has(left));
  if (formulas.length < rule.formulas.length) return trimmed({ ...rule, formulas }, head);
  const atoms = rule.atoms.map(({ predicate, args, row }) => ({
    predicate,
    args: args.map((term) => (isVariable(term) && !needed.has(term) ? ANY : term)),
    row: row && needed.has(row) ? row : undefined,
  }));
  return { ...rule, atoms, head: { ...rule.head, args: head } };
}

/** Returns the `roots` first, and then the rules of `views` that they need. Changes the arity of those views. */
export function prunedViews(roots: Rule[], views: Rule[]): Tidied {
  const all = [...roots, ...views.toReversed()].map(withJoins);
  const kept = new Map(roots.map(({ head }) => [head.predicate, new Set(head.args.keys())]));
  const left = <Thing>(predicate: Predicate, things: Thing[]): Thing[] =>
    things.filter((_, column) => kept.get(predicate)!.has(column));
  const current = (): Rule[] =>
    all.flatMap((rule) => {
      if (!kept.has(rule.head.predicate)) return [];
      const own = trimmed(rule, left(rule.head.predicate, rule.head.args));
      for (const atom of atomsOf(own).filter(({ predicate }) => predicate.mayGrow)) {
        const columns = getOrInsert(kept, atom.predicate, () => new Set<number>());
        const isAggregated = own.aggregates.some(({ elements }) => elements === atom);
        atom.args.forEach((term, column) => (isAggregated || term !== ANY) && columns.add(column));
      }
      return [own];
    });
  const size = (): number => [...kept.values()].reduce((sum, columns) => sum + 1 + columns.size, 0);
  let rules: Rule[] = [];
  for (let before = -1; before !== size();) [before, rules] = [size(), current()];

  for (const [predicate, columns] of kept) {
    predicate.arity = columns.size;
    predicate.sql &&= { ...predicate.sql, columns: left(predicate, predicate.sql.columns) };
  }
  const narrowed = (atom: Atom): Atom =>
    atom.predicate.mayGrow ? { ...atom, args: left(atom.predicate, atom.args) } : atom;
  const final = rules.map((rule) => ({
    ...rule,
    atoms: rule.atoms.map(narrowed),
    negated: rule.negated.map(narrowed),
  }));
  return { rules: [...final.slice(0, roots.length), ...final.slice(roots.length).reverse()], kept };
}
