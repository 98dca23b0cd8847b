/** Marks what a repair can change in each atom, after which tuples and cells are handled alike. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Atom, Predicate, Rule } from "../../model/rules.js";
import { byHead } from "../../model/strata.js";

export interface Rules {
  goals: Rule[];
  views: Rule[];
}

type Test = (predicate: Predicate) => boolean;

export function guardTuples({ goals, views }: Rules, canChange: Test): Rules {
  const guardAtom = (atom: Atom): Atom =>
    atom.predicate.relation && canChange(atom.predicate) ? { guard: "tuple", ...atom } : atom;
  const guardRule = (rule: Rule): Rule => ({
    ...rule,
    atoms: rule.atoms.map(guardAtom),
    negated: rule.negated.map(guardAtom),
  });
  return { goals: goals.map(guardRule), views: views.map(guardRule) };
}

/**
 * A match survives nulling unless it loses a cell that it tests or reports. Which of a view's cells are tested
 * depends on who uses it, so a view gets one copy for each set of columns that its users test.
 */
export function guardCells({ goals, views }: Rules, canChange: Test): Rules {
  const definitions = byHead(views);
  const copies = new Map<Predicate, Map<string, Predicate>>();
  const pending: [Rule, number[]][] = [];
  const copyOf = (view: Predicate, columns: number[]): Predicate => {
    const own = getOrInsert(copies, view, () => new Map());
    return getOrInsert(own, columns.join(), () => {
      const copy = { name: [view.name, ...columns.map((column) => column + 1)].join("_"), arity: view.arity };
      for (const rule of definitions.get(view) ?? [])
        pending.push([{ ...rule, head: { ...rule.head, predicate: copy } }, columns]);
      return copy;
    });
  };
  const guardRule = (rule: Rule, headColumns: number[]): Rule => {
    const tested = new Set([...rule.nonNull, ...headColumns.map((column) => rule.head.args[column])]);
    const atoms = rule.atoms.map((atom): Atom => {
      if (!canChange(atom.predicate)) return atom;
      const columns = atom.args.flatMap((term, column) =>
        typeof term === "number" || tested.has(term) ? [column] : [],
      );
      return atom.predicate.relation
        ? { ...atom, guard: columns }
        : { ...atom, predicate: copyOf(atom.predicate, columns) };
    });
    return { ...rule, atoms };
  };
  const guarded: Rules = { goals: goals.map((goal) => guardRule(goal, [...goal.head.args.keys()])), views: [] };
  for (const [rule, columns] of pending) guarded.views.push(guardRule(rule, columns));
  return guarded;
}
