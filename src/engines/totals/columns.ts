/** Which columns of a query are computed by aggregates. The others name a *group*. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import {
  isVariable,
  keysOf,
  termsIn,
  type Predicate,
  type Query,
  type Rule,
  type Spec,
  type Term,
} from "../../model/rules.js";
import { isRecursive, neededRules, strata } from "../../model/strata.js";
import { assignmentsIn } from "../../model/terms.js";
import type { Value, Values } from "../../model/values.js";

/** The variables that take their values from aggregates. One by which the rule groups again names a group. */
function computedVariables(rule: Rule, columns: Map<Predicate, Set<number>>): Set<Term> {
  const keys = rule.aggregates.flatMap(keysOf);
  const computed = new Set<Term>([
    ...rule.aggregates.map(({ result }) => result).filter(isVariable),
    ...rule.atoms.flatMap(({ predicate, args }) =>
      args.filter((term, at) => isVariable(term) && columns.get(predicate)?.has(at) && !keys.includes(term)),
    ),
  ]);
  const found = new Set(rule.atoms.flatMap(({ args }) => args));
  const isBound = (term: Term): boolean => !isVariable(term) || computed.has(term) || found.has(term);
  for (const [variable, value] of assignmentsIn([...rule.comparisons, ...rule.formulas], isBound))
    if (termsIn(value).some((term) => computed.has(term))) computed.add(variable);
  return computed;
}

/** The positions of the query's computed columns, and the views that pass such values on and are not recursive. */
export function computedColumns({ rules }: Spec, { rule }: Query): { own: number[]; views: Set<Predicate> } {
  const columns = new Map<Predicate, Set<number>>();
  const positionsIn = (one: Rule): number[] => {
    const computed = computedVariables(one, columns);
    return one.head.args.flatMap((term, at) => (computed.has(term) ? [at] : []));
  };
  const views = new Set<Predicate>();
  for (const stratum of strata(neededRules(rules, [rule]))) {
    const loops = isRecursive(stratum);
    const count = (): number => stratum.reduce((sum, { head }) => sum + (columns.get(head.predicate)?.size ?? 0), 0);
    for (let before = -1; before !== count();) {
      before = count();
      for (const one of stratum)
        for (const at of positionsIn(one)) {
          const { predicate } = one.head;
          getOrInsert(columns, predicate, () => new Set()).add(at);
          if (!loops) views.add(predicate);
        }
    }
  }
  return { own: positionsIn(rule), views };
}

/** As in `answer(oslo,_)`. What stands in the computed columns is ignored. */
export function groupName({ name }: Query, answer: readonly Value[], computed: number[], values: Values): string {
  return `${name}(${answer.map((value, at) => (computed.includes(at) ? "_" : values.show(value))).join(",")})`;
}

/** A column goes by its name in SQL or in its table, else by its variable, else by its position. */
export function columnNames({ columns, rule }: Query): string[] {
  return rule.head.args.map(
    (term, at) => columns?.[at] || (isVariable(term) && !term.includes(" ") ? term : String(at + 1)),
  );
}
