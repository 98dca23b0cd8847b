/** View updates: what `update` takes and returns. */
import type { Engine, RunOptions } from "./options.js";
import type { Result } from "./results.js";

/** What is to be least: the side effects and then the weight, the weight and then the side effects, or the set. */
export type UpdateOrder = "side-effects" | "size" | "subset";

export interface UpdateRequest {
  /** Facts of views that are to be false. */
  delete?: readonly string[];
  /** Facts of views that are to be true. */
  insert?: readonly string[];
  /** The default is `side-effects`. */
  least?: UpdateOrder;
}

export interface UpdateOptions extends UpdateRequest, Omit<RunOptions, "query"> {
  engine?: Engine;
  check?: boolean;
  /** The default is 1,000; `Infinity` lists all. */
  limit?: number;
}

export interface Update {
  /** The tuples to delete, and after `+` the candidates to insert. */
  set: string[];
  /** The weight of the set. */
  size: number;
  /** The other facts of the named atoms' predicates that become false, after `-`, or true, after `+`. */
  sideEffects: string[];
}

export interface UpdateResult extends Result {
  updates: Update[];
  /** If the search was stopped before it proved any: the best one found, and a proved lower bound on what comes first. */
  best?: Update & { sideEffectsAtLeast?: number; sizeAtLeast?: number };
  /** Why there is no update. */
  reason?: string;
}
