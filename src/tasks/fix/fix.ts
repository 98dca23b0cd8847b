/** Corrections to cells. Unlike every other task this is a heuristic; docs/fixing.md says what it does promise. */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context, StopReason } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { CellChange, FixOptions, FixResult } from "../../base/api/fix.js";
import { asDependency } from "../../engines/eval/dependencies.js";
import type { Database, Item } from "../../model/database.js";
import { refuseDiagnosisProblem } from "../pipeline/goals.js";
import type { Loaded } from "../pipeline/load.js";
import { LIMITING, option } from "../pipeline/options.js";
import type { Task } from "../pipeline/task.js";
import { agreementsOf } from "./agreements.js";
import { conflictsOf, constraintsOf } from "./conflicts.js";
import { safeCorrections, withCorrections } from "./guard.js";
import { Profile } from "./profile.js";
import { propose, type Correction } from "./proposals.js";

export const MIN_CONFIDENCE = 0.8;
const LISTED_CONFLICTS = 100_000;

export interface Fixes {
  /** In the order of the input. */
  corrections: Correction[];
  /** How many were confident enough, but would have added conflicts. */
  withheld: number;
  /** Conflicts, as tuples. */
  remaining: number[][];
  /** Whether the limit cut `remaining`. */
  cut: boolean;
  stopped?: StopReason;
}

export function cellOf(db: Database, { relation, row, column }: Correction): Item {
  return db.cell(relation.tuples[row], column);
}

/** If the run is stopped there are no corrections, or else all, but then no list of what remains. */
export function findFixes(spec: Loaded, options: FixOptions, context: Context): Fixes {
  const { minConfidence = MIN_CONFIDENCE, limit = LISTED_CONFLICTS } = options;
  const { db } = spec;
  refuseDiagnosisProblem(spec, "fix");
  if (spec.constraints.length === 0)
    throw refusal(
      "fix needs constraints, and there are none",
      'give --fd "a -> b", or let whydl discover propose some',
    );
  const fixes: Fixes = { corrections: [], withheld: 0, remaining: [], cut: false };
  fixes.stopped = context.untilStopped(() => {
    context.stage("solve");
    const plan = constraintsOf(spec, spec.constraints, context);
    const agreements = agreementsOf(plan, context);
    const proposed = [...groupBy(agreements, ({ relation }) => relation)]
      .filter(([relation]) => !db.isFixed(relation))
      .flatMap(([relation, own]) => propose(new Profile(relation, own, db, context), minConfidence))
      .sort((a, b) => cellOf(db, a) - cellOf(db, b));
    context.stage("verify");
    const unheard = plan.goals.filter((goal) => !asDependency(goal) && !agreements.some(({ rule }) => rule === goal));
    fixes.corrections = safeCorrections(proposed, plan, unheard, context);
    fixes.withheld = proposed.length - fixes.corrections.length;
    context.count("changes", fixes.corrections.length);
    context.stage("collect");
    const remaining = withCorrections(fixes.corrections, () => conflictsOf(plan, undefined, limit + 1, context));
    [fixes.remaining, fixes.cut] = [remaining.slice(0, limit), remaining.length > limit];
  });
  return fixes;
}

export function changeOf(db: Database, correction: Correction): CellChange {
  const { relation, row, column, to, confidence, evidence } = correction;
  return {
    cell: db.id(cellOf(db, correction), "cell"),
    column: relation.columnName(column),
    from: relation.shown(row)[column],
    to: relation.spell(column, to),
    confidence,
    evidence,
  };
}

export function fixResult(db: Database, { corrections, remaining, cut, stopped }: Fixes): FixResult {
  return {
    complete: !stopped && !cut,
    stopped,
    changes: corrections.map((correction) => changeOf(db, correction)),
    remaining: remaining.map((conflict) => conflict.map((tuple) => db.id(tuple))),
  };
}

export const fix: Task<FixOptions, FixResult> = {
  reads: "all cells",
  options: {
    minConfidence: option(
      "--min-confidence <p>",
      `change only what is this sure (default: ${MIN_CONFIDENCE})`,
      "share",
    ),
    limit: option("--limit <n>", `list this many of the remaining conflicts (default: ${LISTED_CONFLICTS})`, "whole"),
    ...LIMITING,
  },
  solve: (spec, options, context) => fixResult(spec.db, findFixes(spec, options, context)),
  nothing: { changes: [], remaining: [] },
};
