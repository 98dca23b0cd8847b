/** One concrete way in which a plan's goal holds, for showing to people. */
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Value } from "../../model/values.js";
import { testedVariables, type Predicate, type Rule, type Term } from "../../model/rules.js";
import type { Plan } from "../plan/plan.js";
import { Evaluator } from "../eval/evaluator.js";
import { changeableItems } from "./witnesses.js";

export interface Step {
  rule: Rule;
  /** By atom: the matched tuple, or -1 for a view. */
  tuples: number[];
  /** Of the variables that the rule tests. Some are in no tuple, such as the results of arithmetic. */
  values?: Map<Term, Value>;
}

export function testedValues(rule: Rule, valueOf?: (term: Term) => Value): Step["values"] {
  return valueOf && new Map(testedVariables(rule).map((variable) => [variable, valueOf(variable)]));
}

type Match = [Rule, number[], Step["values"]?];

class Found extends Error {}

/** A derivation that holds once the `removed` items are changed, goal first; undefined if none does. */
export function findDerivation(
  plan: Plan,
  answer: Value[],
  removed: (item: Item) => boolean,
  context: Context,
): Step[] | undefined {
  const { db } = plan;
  const everyMatchIsGuarded =
    plan.unit === "tuple" &&
    [...plan.goals, ...plan.views].every(({ atoms }) => atoms.every(({ guard }) => !Array.isArray(guard)));
  const survivors = ({ size, tuples }: Relation): number[] =>
    range(size).filter((row) => db.exogenous[tuples[row]] || removed(tuples[row]) === db.isCandidate(tuples[row]));
  const accepts = (rule: Rule, rows: Int32Array): boolean =>
    everyMatchIsGuarded || !changeableItems(plan, evaluator, rule, rows, []).some(removed);
  const reasons = new Map<Predicate, Match[]>();
  const evaluator: Evaluator = new Evaluator(db, [...plan.fixed, ...plan.views], context, {
    rowsOf: everyMatchIsGuarded ? survivors : undefined,
    accepts,
    onDerivation: (rule, fact, rows) => {
      const { predicate } = rule.head;
      (reasons.get(predicate) ?? reasons.set(predicate, []).get(predicate)!)[fact] ??= [rule, [...rows]];
    },
  });
  const matches = new Set<Match>();
  try {
    for (const goal of plan.goals) {
      evaluator.heads(goal, (head, rows, valueOf) => {
        if (!answer.every((value, at) => head[at] === value) || !accepts(goal, rows)) return;
        matches.add([goal, [...rows], testedValues(goal, valueOf)]);
        throw new Found();
      });
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof Found)) throw error;
  }
  const steps: Step[] = [];
  for (const [rule, rows, values] of matches) {
    rule.atoms.forEach(
      ({ predicate }, position) => predicate.relation ?? matches.add(reasons.get(predicate)![rows[position]]),
    );
    steps.push({
      rule,
      values,
      tuples: rule.atoms.map((atom, position) =>
        atom.predicate.relation ? evaluator.tuple(atom, rows[position]) : -1,
      ),
    });
  }
  return steps;
}

export function tuplesIn(steps: Step[]): number[] {
  return [...new Set(steps.flatMap(({ tuples }) => tuples))].filter((tuple) => tuple >= 0).sort((a, b) => a - b);
}
