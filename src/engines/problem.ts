import type { Engine, Semantics } from "../base/types.js";
import type { Criterion } from "../hitting/list/priorities.js";
import type { Value } from "../spec/data/values.js";
import type { Spec } from "../spec/model.js";
import type { Plan } from "./plan/plan.js";
import type { Space } from "./space.js";

/** What an engine is asked to turn into spaces of repairs. */
export interface Problem {
  spec: Spec;
  plan: Plan;
  engine: Engine;
  semantics: Semantics;
  oncePerTuple?: boolean;
  /** The task needs every part to list its conflicts. */
  needsConflicts?: boolean;
  /** The task needs the conflicts of a dependency one by one, however many values a key has. */
  needsPairs?: boolean;
  /** The task needs nothing but the conflicts and polynomial work on them. */
  conflictsSuffice?: boolean;
  /** The task reports bounds for every cause if it is stopped. */
  needsFallback?: boolean;
  /** Rows to which this gives different numbers are never merged. */
  apart?: (tuple: number) => number;
}

/** One answer of the plan's goal, with the repairs that end it. A goal that does not hold has none. */
export interface AnswerSpace {
  answer: Value[];
  space(): Space;
}

export function criterionOf(semantics: Semantics): Criterion | undefined {
  return semantics === "global" || semantics === "pareto" || semantics === "completion" ? semantics : undefined;
}

export function usesAsp(engine: Engine): boolean {
  return engine === "asp" || engine === "diagnosis";
}
