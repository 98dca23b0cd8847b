/** From goals to the space of their repairs, by the engine that was asked for. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { SolveOptions } from "../../base/types.js";
import { aspSpaces } from "../../engines/asp/spaces.js";
import { generalSpaces } from "../../engines/native/general/spaces.js";
import { findDerivation, tuplesIn } from "../../engines/provenance/derivation.js";
import { nativeSpaces } from "../../engines/native/spaces.js";
import type { Plan } from "../../engines/plan/plan.js";
import { planProblem, type Need } from "../../engines/planner.js";
import { criterionOf, isGeneral, usesAsp, type AnswerSpace, type Problem } from "../../engines/problem.js";
import { Space } from "../../engines/space.js";
import type { Item } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import type { Rule } from "../../model/rules.js";
import type { Goals } from "./goals.js";
import type { Loaded } from "./load.js";

export function problemFor(spec: Loaded, goals: Rule[], need: Need, options: SolveOptions, context: Context): Problem {
  const { semantics = "subset" } = options;
  const [priority] = spec.priorities;
  if (priority && !criterionOf(semantics)) {
    context.problems.warn(
      priority.span,
      `priorities have no effect under the ${semantics} semantics`,
      "add --semantics global, pareto or completion",
    );
  } else if (!priority && criterionOf(semantics)) {
    context.problems.warn(
      undefined,
      `there are no priorities, so the ${semantics} semantics is the subset semantics`,
      "state them with #prefer or #blame",
    );
  }
  return planProblem(spec, goals, need, options, context);
}

export function spacesOf(problem: Problem, context: Context): AnswerSpace[] {
  const { values } = problem.spec.db;
  return (usesAsp(problem.engine) ? aspSpaces : isGeneral(problem) ? generalSpaces : nativeSpaces)(
    problem,
    context,
  ).sort((a, b) => values.compareLists(a.answer, b.answer));
}

/** The tuples of a violation that no repair can touch. In a general plan, where changes may undo each other, of some violation. */
export function exogenousConflict(plan: Plan, answer: Value[], context: Context): string[] {
  return tuplesIn(findDerivation(plan, answer, () => !plan.isGeneral, context) ?? []).map((tuple) => plan.db.id(tuple));
}

/** A space with the names of its items. */
export interface NamedSpace {
  space: Space;
  goals: Goals;
  /** Absent in general diagnosis. */
  problem?: Problem;
  id(item: Item): string;
  weightOf(item: Item): number;
  exogenousConflict?: string[];
}

export function openSpace(spec: Loaded, goals: Goals, problem: Problem, context: Context): NamedSpace {
  const { plan } = problem;
  const spaces = spacesOf(problem, context);
  if (spaces.length > 1) {
    throw refusal(
      `the query has ${spaces.length} answers, and this command explains one`,
      `choose it, as in --query '${goals.nameOf(spaces[0].answer)}'`,
      spec.query!.rule.span,
    );
  }
  const space = spaces[0]?.space() ?? Space.CONSISTENT;
  const reason = space.unrepairable ? exogenousConflict(plan, spaces[0].answer, context) : undefined;
  context.stage("solve");
  return {
    space,
    goals,
    problem,
    id: (item) => spec.db.id(item, plan.unit),
    weightOf: (item) => spec.db.weightOf(item, plan.unit),
    exogenousConflict: reason,
  };
}
