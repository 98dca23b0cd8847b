/** Whole programs. The engines solve exactly these, and `emit` prints them with a few lines that show results by id. */
import type { Criterion } from "../../../algorithms/hitting-set/list/priorities.js";
import type { Item } from "../../../model/database.js";
import { criterionFiles, groundRepairs, GUESS_AND_TEST } from "../../clingo/encodings.js";
import { isFlat, type Plan } from "../../plan/plan.js";
import {
  abnormalityRules,
  endogenousOnly,
  fixedViews,
  isDisjunctive,
  QUERY_VIEWS,
  repairRules,
  witnessRules,
  worldRules,
  type Goal,
} from "./rules.js";
import type { Writer } from "./writer.js";

export interface Priorities {
  criterion: Criterion;
  /** The preferred item first. */
  pairs: [Item, Item][];
  /** Needed where a plan is not flat, since its witnesses cannot be written as rules. */
  conflicts: Item[][];
}

export interface RepairProgram {
  /** Section 5's Ab predicates instead of deletions. */
  byDiagnosis: boolean;
  priorities?: Priorities;
  /** For a recursive plan: test minimality within the program, at the cost of one copy of the views for each item. */
  testMinimality: boolean;
}

/** Returns whether every answer set is a repair. If not, it is a consistent set of deletions, and asp/counterfactual.lp is in. */
export function writeRepairs(
  writer: Writer,
  goal: Goal,
  { byDiagnosis, priorities, testMinimality }: RepairProgram,
): boolean {
  if (goal.plan.isGeneral) return writeGeneral(writer, goal, testMinimality);
  const flat = isFlat(goal.plan);
  if (priorities && !flat) {
    for (const view of [...goal.plan.views, ...goal.plan.goals])
      for (const { predicate, guard } of view.atoms) if (guard) writer.mayChange(predicate.relation!);
    writer.section("The minimal conflicts");
    writer.add(groundRepairs(priorities.conflicts.map((conflict) => conflict.map(writer.item))));
    writer.include("hitting-sets");
  } else {
    fixedViews(writer, goal.plan);
    if (flat) (byDiagnosis ? abnormalityRules : repairRules)(writer, goal);
    else worldRules(writer, goal);
    if (byDiagnosis) endogenousOnly(writer, !flat);
    else if (!flat) writer.include("guess");
    if (!flat) writer.include("worlds", testMinimality ? "minimal" : "counterfactual");
    if (priorities) witnessRules(writer, goal);
  }
  writer.add("#defined del/1.");
  if (priorities) {
    writer.section("The priorities, between items that share a minimal conflict");
    for (const pair of priorities.pairs) writer.add(`prefer(${pair.map(writer.item).join(",")}).`);
    writer.include(...criterionFiles(priorities.criterion));
  }
  return flat || testMinimality || priorities !== undefined;
}

/** With negated views or aggregates, no rule can test minimality, so it is left to clingo's heuristic or to the engine. */
function writeGeneral(writer: Writer, goal: Goal, forStockClingo: boolean): boolean {
  fixedViews(writer, goal.plan);
  const minimal = isDisjunctive(goal.plan);
  if (minimal) repairRules(writer, goal);
  else worldRules(writer, goal);
  if (!minimal) writer.include(...(forStockClingo ? ["guess", "worlds"] : GUESS_AND_TEST));
  writer.add("#defined del/1. #defined ins/1.");
  return minimal;
}

export function writeUnderConstraints(writer: Writer, goal: Goal, constraints: Plan): void {
  fixedViews(writer, goal.plan, QUERY_VIEWS);
  worldRules(writer, goal, "holds");
  fixedViews(writer, constraints);
  worldRules(writer, { plan: constraints, answer: [] });
  writer.include("guess", "worlds", "under-constraints");
}

/** With `oneSetEach`, the answer sets are the minimal conflicts. Otherwise they are left for the engine to extract. */
export function writeConflicts(writer: Writer, goal: Goal, oneSetEach: boolean): void {
  fixedViews(writer, goal.plan);
  if (isFlat(goal.plan)) {
    witnessRules(writer, goal);
    if (oneSetEach) writer.include("conflicts");
  } else {
    worldRules(writer, goal);
    writer.include(oneSetEach ? "minimal-conflicts" : "recursive-conflicts");
  }
}
