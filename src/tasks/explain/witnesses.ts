/** The witnesses that show a tuple to be a cause, or to be needless. */
import type { Context } from "../../base/context.js";
import type { Plan } from "../../engines/plan/plan.js";
import { findDerivation, tuplesIn, type Step } from "../../engines/provenance/derivation.js";
import type { Item } from "../../model/database.js";
import { ruleOf } from "../../model/rules.js";
import type { Subject } from "./involvements.js";

/** What still derives the answer after the changes. With `isNegated`, the goal says that the query is false. */
export function witnessAfter(
  { plan, answer }: Subject,
  changed: Set<Item>,
  isNegated: boolean,
  context: Context,
): Step[] {
  const [{ negated, span, head }] = plan.goals;
  const asked: Plan = isNegated ? { ...plan, goals: [ruleOf(head, [negated[0]], span)] } : plan;
  return findDerivation(asked, answer, (item) => changed.has(item), context)?.slice(Number(isNegated)) ?? [];
}

/** The other tuples of a match that are a witness without `tuple`, if some are. */
export function witnessWithout(
  { plan, answer }: Subject,
  match: Step,
  tuple: number,
  context: Context,
): number[] | undefined {
  const others = new Set(tuplesIn([match]).filter((other) => other !== tuple));
  const smaller = plan.unit === "tuple" && findDerivation(plan, answer, (item) => !others.has(item), context);
  return smaller ? tuplesIn(smaller) : undefined;
}
