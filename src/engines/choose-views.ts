/** Decides from the data whether views are unfolded into one rule for each kind of witness, or kept as a circuit. */
import type { Context } from "../base/context.js";
import { withinLimits } from "../base/diagnostics/problems.js";
import type { Rule, Spec } from "../model/rules.js";
import { checkWitnessCount, Evaluator } from "./eval/evaluator.js";
import { Provenance } from "./provenance/provenance.js";
import { changingViewsOf, planFor, type Plan, type PlanOptions } from "./plan/plan.js";

/** Up to so many matches, and a few for each tuple, a flat plan is cheap whatever the circuit would cost. */
const FEW_MATCHES = { fixed: 100_000, perTuple: 4 };
/** Conflicts that are listed are ranked much faster, so a circuit must be many times smaller to be worth it. */
const GAIN = { asp: 20, native: 200, nativeAtAMillion: 20 };

/** Only a view that is joined with something else has its derivations multiplied. */
function joinsViews(plan: Plan): boolean {
  const defined = changingViewsOf(plan);
  return [...plan.goals, ...plan.views].some(
    ({ atoms }) => atoms.length > 1 && atoms.some(({ predicate }) => defined.has(predicate)),
  );
}

function hasFewMatches({ db, goals, views, fixed }: Plan, context: Context): boolean {
  const evaluator = new Evaluator(db, [...fixed, ...views], context);
  const most = Math.min(context.maxWitnesses, FEW_MATCHES.fixed + FEW_MATCHES.perTuple * db.size);
  return withinLimits(() => evaluator.hasMoreMatches(goals, most)) === false;
}

/** The circuit's size and, by counting derivations instead of forming them, the matches of the unfolded plan. */
function measure(plan: Plan, context: Context): { gates: number; matches: number } | undefined {
  let [gates, matches] = [0, 0];
  const plus = (sum = 0, rule: Rule, rows: Int32Array): number => {
    checkWitnessCount(++gates, rule, context);
    return (
      sum + rule.atoms.reduce((product, { predicate }, at) => product * (counts.of(predicate)?.[rows[at]] ?? 1), 1)
    );
  };
  const counts: Provenance<number> = new Provenance(plan, plus, context);
  const count = (goal: Rule): void => counts.evaluator.heads(goal, (_, rows) => (matches = plus(matches, goal, rows)));
  return withinLimits(() => {
    plan.goals.forEach(count);
    return { gates, matches };
  });
}

/** With `listsConflicts`, the task needs every conflict anyway, so the views are unfolded unless that would be refused. */
export function chooseViews(
  spec: Spec,
  goals: Rule[],
  { byAsp, listsConflicts, ...options }: Omit<PlanOptions, "mostRules"> & { byAsp: boolean; listsConflicts: boolean },
  context: Context,
): Plan {
  const unfolded = planFor(spec, goals, { ...options, mostRules: context.shortcuts.unfoldedRules });
  if (!unfolded.isUnfolded) {
    context.choose("views kept as a circuit");
    return unfolded;
  }
  const circuit = planFor(spec, goals, { ...options, mostRules: -Infinity });
  const sizes = joinsViews(circuit) && !hasFewMatches(unfolded, context) && measure(circuit, context);
  if (sizes) {
    const { gates, matches } = sizes;
    const gain = byAsp ? GAIN.asp : matches > 1e6 ? GAIN.nativeAtAMillion : GAIN.native;
    if (matches > context.maxWitnesses || (!listsConflicts && matches > gain * gates)) {
      context.choose(`views kept as a circuit of ${gates} gates, instead of ${matches} matches`);
      return circuit;
    }
  }
  if (circuit.views.length > 0) context.choose("views unfolded");
  return unfolded;
}
