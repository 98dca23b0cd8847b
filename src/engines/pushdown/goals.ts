/** Brings a goal into the form that can be pushed down: rules over stored tables, which negate one table at a time. */
import { ANY, ruleOf, variablesFor, type Atom, type Rule, type Term } from "../../model/rules.js";
import { isRecursive, neededRules, strata } from "../../model/strata.js";
import { withoutEqualities } from "../../model/substitute.js";
import { unfold } from "../plan/unfold.js";

/** One way for a negated atom to be true: `rule` has one atom, and matches with each pair of terms equal. */
export interface Obstacle {
  rule: Rule;
  links: [outer: Term, inner: Term][];
}

export interface FlatGoal {
  rule: Rule;
  obstacles: Obstacle[];
}

/** Each rule costs a query for each of its atoms. */
const MOST_RULES = 64;

function flattened(rule: Rule, views: Rule[]): Rule[] | undefined {
  const needed = neededRules(views, [rule]);
  return unfold([rule], needed, ({ relation }) => !relation, MOST_RULES)?.flatMap(
    (own) => withoutEqualities(own) ?? [],
  );
}

function obstaclesOf({ predicate, args }: Atom, { span }: Rule, views: Rule[]): Obstacle[] | undefined {
  const probe = { predicate, args: variablesFor(predicate).map((name, at) => (args[at] === ANY ? ANY : name)) };
  const rules = flattened(ruleOf(probe, [probe], span), views);
  if (!rules?.every(({ atoms, negated }) => atoms.length === 1 && negated.length === 0)) return undefined;
  return rules.map((rule) => ({
    rule,
    links: args.flatMap((term, at): Obstacle["links"] => (term === ANY ? [] : [[term, rule.head.args[at]]])),
  }));
}

/** Or what keeps the goal from being pushed down. */
export function flatGoals(goal: Rule, views: Rule[]): FlatGoal[] | string {
  const needed = neededRules(views, [goal]);
  if (strata(needed).some(isRecursive)) return "recursion";
  if ([goal, ...needed].some(({ aggregates }) => aggregates.length > 0)) return "an aggregate";
  const rules = flattened(goal, views);
  if (!rules) return "too many cases";
  const goals: FlatGoal[] = [];
  for (const rule of rules) {
    const obstacles = rule.negated.map((atom) => obstaclesOf(atom, rule, views));
    if (obstacles.includes(undefined)) return "a negated join or negation";
    goals.push({ rule, obstacles: obstacles.flatMap((own) => own!) });
  }
  return goals;
}
