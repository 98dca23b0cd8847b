/**
 * The facts of a view whose columns aggregates compute. A sum over n rows can take 2^n values, but a group has one fact
 * at a time. So it can only lose the fact that it has, and gain one other, whose values are worked out when it does.
 */
import { not, type Circuit, type Literal } from "../../algorithms/circuit/circuit.js";
import { Evaluation } from "../../algorithms/circuit/evaluation.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { headOf, type Rule, type Spec } from "../../model/rules.js";
import type { Value } from "../../model/values.js";
import { Grounder } from "../ground/grounder.js";
import { planFor } from "../plan/plan.js";
import { accumulatorTotal } from "../totals/accumulators.js";
import { totalsOf } from "../totals/cases.js";
import { computedColumns } from "../totals/columns.js";
import { datumOf, interned } from "../totals/expressions.js";
import { groundingIn } from "../totals/grounding.js";
import { applies, areExclusive, possibleGroups, readerOf, type Group } from "../totals/groups.js";
import type { SideEffect } from "../updates.js";

/** A side effect that some update may have. */
export interface PossibleEffect {
  happens: Literal;
  /** Pre: it happens under this evaluation. */
  read(evaluation: Evaluation): SideEffect;
}

function hasOneFact({ cases }: Group): boolean {
  const kinds = [...groupBy(cases, ({ columns }) => JSON.stringify(columns)).values()];
  return kinds.every((kind, at) =>
    kinds.slice(0, at).every((others) => kind.every((one) => others.every((other) => areExclusive([one, other])))),
  );
}

/** Undefined if the view has no such columns, or a group may have several facts at once. */
export function groupedEffects(
  spec: Spec,
  everyFact: Rule,
  named: Value[][],
  circuit: Circuit,
  context: Context,
): PossibleEffect[] | undefined {
  const { values } = spec.db;
  const { name } = everyFact.head.predicate;
  const query = { name, rule: everyFact };
  if (computedColumns(spec, query).own.length === 0) return undefined;
  const totals = totalsOf(spec, query);
  const { computed } = totals;
  const groups: Group[] = [];
  const grounding = groundingIn({ circuit, insertions: true }, spec, totals, context);
  for (const group of possibleGroups(totals, grounding, values, context))
    if (hasOneFact(group)) groups.push(group);
    else return undefined;

  const factOf = (group: Group, { holds }: Evaluation): Value[] | undefined => {
    const outcome = group.accumulators.map((accumulator) => accumulatorTotal(accumulator, holds));
    const read = readerOf(group, outcome, values);
    const columns = group.cases.find((one) => applies(one, outcome, read, values))?.columns;
    const computedAt = (at: number): Value => interned(datumOf(columns![computed.indexOf(at)], read, values), values);
    return columns && group.answer.map((value, at) => (computed.includes(at) ? computedAt(at) : value));
  };
  const keyOf = <T>(args: T[]): T[] => args.filter((_, at) => !computed.includes(at));
  const ground = (rule: Rule, facts: Value[][]): ReturnType<Grounder["answers"]> => {
    const plan = planFor(spec, [rule], { unit: "tuple", insertions: true, mostRules: context.shortcuts.unfoldedRules });
    return new Grounder(plan, { circuit }, context).answers(facts);
  };
  const asGiven = new Evaluation(circuit);
  const given = groups.map((group) => factOf(group, asGiven)).filter((fact) => fact !== undefined);
  const known = ground(everyFact, [...given, ...named]);
  const spared = new Set(named.map(String));
  const lost = known
    .filter((fact) => !spared.has(String(fact.values)))
    .map(({ values, holds }) => ({ happens: not(holds), read: () => ({ name, values, becomes: false }) }));
  const knownOf = groupBy(known, (fact) => String(keyOf(fact.values)));
  const anyFact = ground(
    { ...everyFact, head: headOf(name, keyOf(everyFact.head.args)) },
    groups.map(({ answer }) => keyOf(answer)),
  );
  const gained = groups.map((group, at): PossibleEffect => {
    const { values: key, holds } = anyFact[at];
    return {
      happens: circuit.and([holds, ...(knownOf.get(String(key)) ?? []).map((fact) => not(fact.holds))]),
      read: (evaluation) => ({ name, values: factOf(group, evaluation)!, becomes: true }),
    };
  });
  return [...lost, ...gained];
}
