import { range } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Value } from "../../model/values.js";
import type { Plan } from "../plan/plan.js";
import { checkWitnessCount, Evaluator } from "../eval/evaluator.js";

/** The answers of a plan in which nothing changes. */
export function nativeQuery(
  { db, goals, fixed }: Plan,
  context: Context,
  evaluator = new Evaluator(db, fixed, context),
): Value[][] {
  const found = new SequenceSet();
  for (const goal of goals) evaluator.heads(goal, (head) => checkWitnessCount(found.add(head), goal, context));
  return range(found.size).map((at) => found.get(at));
}
