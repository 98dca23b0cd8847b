/** The form in which both back ends receive a query or a set of constraints. */
import { changeable } from "../../spec/check/negation.js";
import type { Database, Unit } from "../../spec/data/database.js";
import type { Predicate, Rule, Spec } from "../../spec/model.js";
import { neededRules } from "../../spec/strata.js";
import { guardCells, guardTuples } from "./guards.js";
import { linearise, pushConstants } from "./specialise.js";
import { withoutEqualities } from "./substitute.js";
import { unfold } from "./unfold.js";

export interface Plan {
  db: Database;
  unit: Unit;
  /** Each head holds an answer's values; for constraints it is empty. */
  goals: Rule[];
  /** Views that repairs can change. Without any, the plan is flat: each match of a goal is a witness. */
  views: Rule[];
  /** Views over exogenous tuples only, which hold alike in every repair. */
  fixed: Rule[];
  /** Whether the goals had their views replaced by the views' definitions. */
  isUnfolded: boolean;
}

export function isFlat(plan: Plan): boolean {
  return plan.views.length === 0;
}

/** Views are unfolded if that adds at most `mostRules` rules. */
export function planFor(spec: Spec, asked: Rule[], unit: Unit, mostRules: number): Plan {
  const simplify = (rules: Rule[]): Rule[] => rules.flatMap((rule) => withoutEqualities(rule) ?? []);
  const goals = simplify(asked);
  const rules = pushConstants(linearise(simplify(neededRules(spec.rules, goals))), goals);
  const changing = changeable({ ...spec, rules }, goals);
  const canChange = (predicate: Predicate): boolean => changing.has(predicate);
  const views = rules.filter(({ head }) => canChange(head.predicate));
  const flat = unfold(goals, views, (predicate) => canChange(predicate) && !predicate.relation, mostRules);
  const guarded = (unit === "cell" ? guardCells : guardTuples)(
    flat ? { goals: flat, views: [] } : { goals, views },
    canChange,
  );
  const fixed = rules.filter(({ head }) => !canChange(head.predicate));
  return { db: spec.db, unit, ...guarded, fixed, isUnfolded: flat !== undefined };
}
