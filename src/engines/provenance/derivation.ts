/** One concrete way in which a plan's goal holds, for showing to people. */
import { ascending, IntList, range, sortUnique } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import type { Value } from "../../model/values.js";
import { testedVariables, type Predicate, type Rule, type Term } from "../../model/rules.js";
import type { Plan } from "../plan/plan.js";
import type { Evaluator, EvaluatorHooks } from "../eval/evaluator.js";
import { STOP, type ValueOf } from "../eval/join.js";
import { Provenance } from "./provenance.js";
import { changeableItems } from "./witnesses.js";

/** Up to so many tuples, insertion sorts them sooner than a set is made. A rough figure. */
const FEW_TUPLES = 16;

export interface Step {
  rule: Rule;
  /** By atom: the matched tuple, or -1 for a view. */
  tuples: number[];
  /** Of the variables that the rule tests. Some are in no tuple, such as the results of arithmetic. */
  values?: Map<Term, Value>;
}

export function testedValues(rule: Rule, valueOf?: ValueOf): Step["values"] {
  return valueOf && new Map(testedVariables(rule).map((variable) => [variable, valueOf(variable)]));
}

export interface Match {
  rule: Rule;
  rows: ArrayLike<number>;
  values?: Step["values"];
}

/** Each fact is annotated with its first derivation, which uses only earlier facts. */
export class FirstDerivations {
  readonly evaluator: Evaluator;
  /** Where the fact's record starts in `log`. That is the number of its rule, and then its atoms' rows. */
  private readonly starts: Provenance<number>;
  private readonly log = new IntList();
  private readonly rules: Rule[];

  constructor({ db, fixed, views }: Plan, context: Context, hooks?: EvaluatorHooks) {
    const { log } = this;
    this.rules = [...fixed, ...views];
    const numbers = new Map(this.rules.map((rule, number) => [rule, number]));
    const record = (_: unknown, rule: Rule, rows: Int32Array): number => {
      log.push(numbers.get(rule)!);
      for (let at = 0; at < rows.length; at++) log.push(rows[at]);
      return log.length - rows.length - 1;
    };
    this.starts = new Provenance({ db, fixed: [], views: this.rules }, record, context, { ...hooks, firstOnly: true });
    this.evaluator = this.starts.evaluator;
  }

  first(view: Predicate, row: number): Match {
    const start = this.starts.of(view)![row];
    const rule = this.rules[this.log.data[start]];
    return { rule, rows: this.log.data.subarray(start + 1, start + 1 + rule.atoms.length) };
  }

  /** The match, and below it the derivation of each fact that it rests on, once. */
  steps(match: Match): Step[] {
    const matches = new Map([[-1, match]]);
    return Array.from(matches.values(), ({ rule, rows, values }) => {
      const tuples = rule.atoms.map((atom, at) => {
        if (atom.predicate.relation) return this.evaluator.tuple(atom, rows[at]);
        const start = this.starts.of(atom.predicate)![rows[at]];
        if (!matches.has(start)) matches.set(start, this.first(atom.predicate, rows[at]));
        return -1;
      });
      return { rule, tuples, values };
    });
  }
}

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
  const derivations = new FirstDerivations(plan, context, {
    rowsOf: everyMatchIsGuarded ? survivors : undefined,
    accepts,
  });
  const { evaluator } = derivations;
  let steps: Step[] | undefined;
  for (const rule of plan.goals) {
    evaluator.heads(rule, (head, rows, valueOf) => {
      if (!answer.every((value, at) => head[at] === value) || !accepts(rule, rows)) return undefined;
      steps = derivations.steps({ rule, rows, values: testedValues(rule, valueOf) });
      return STOP;
    });
    if (steps) break;
  }
  return steps;
}

export function tuplesIn(steps: Step[]): number[] {
  const all: number[] = [];
  for (const { tuples } of steps) for (const tuple of tuples) if (tuple >= 0) all.push(tuple);
  return all.length > FEW_TUPLES ? [...new Set(all)].sort(ascending) : all.slice(0, sortUnique(all, all.length));
}
