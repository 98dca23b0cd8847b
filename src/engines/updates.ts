/**
 * The view update problem, as both engines receive it. With deletions it is deletion propagation, and with insertions
 * abduction. An update is a repair of the constraints together with one more for each named atom.
 */
import type { Item } from "../model/database.js";
import type { Rule, Spec } from "../model/rules.js";
import type { Value } from "../model/values.js";
import type { Plan } from "./plan/plan.js";

export interface ViewFact {
  name: string;
  values: Value[];
}

export interface SideEffect extends ViewFact {
  becomes: boolean;
}

export interface UpdateProblem {
  /** Its goals match while a constraint is violated, or a named atom is not as it should be. */
  demands: Plan;
  spec: Spec;
  /** Their heads are all facts of the named atoms' predicates, under those predicates' names. */
  watched: Rule[];
  planOf(goals: Rule[]): Plan;
  /** The named atoms, whose change is no side effect. */
  named: ViewFact[];
  /** Which of the two objectives comes first. */
  first: "side-effects" | "size";
}

export interface UpdateSearch {
  /** Every update that is best by the first objective, and then by the other. Call it once. */
  best(): Iterable<Item[]>;
  /** Of any update. For one that this search has found it never looks at the clock, so it serves a stopped run too. */
  sideEffects(update: Item[]): SideEffect[];
  /** True at every moment: the best update so far, and a lower bound on the first objective. */
  readonly incumbent?: Item[];
  readonly lower: number;
}
