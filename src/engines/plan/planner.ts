/** The one place that chooses how a problem is represented, from the task and from the data. `--stats` shows its choices. */
import type { Context } from "../../base/context.js";
import type { CausesOptions } from "../../base/types.js";
import type { Item } from "../../spec/data/database.js";
import type { Rule, Spec } from "../../spec/model.js";
import { criterionOf, usesAsp, type Problem, type Strategy } from "../problem.js";
import { isFlat } from "./plan.js";
import { chooseViews } from "./views.js";

/** What a task will do with the repairs. */
export type Need =
  /** List or count them. */
  | "sets"
  /** Find the causes, with no sizes, polynomial bounds on them, or exact ones. */
  | "causes"
  | "bounds"
  | "sizes"
  /** List the conflicts. */
  | "conflicts"
  /** Ask many times whether some repair keeps or breaks a witness. */
  | "answers"
  /** Judge one set of changes. */
  | { judge: ReadonlySet<Item> };

export function planProblem(spec: Spec, goals: Rule[], need: Need, options: CausesOptions, context: Context): Problem {
  const { semantics = "subset", engine = "auto" } = options;
  const { shortcuts } = context;
  context.stage("plan");
  const unit = semantics === "null" ? "cell" : "tuple";
  const [byAsp, preferred, oncePerTuple] = [
    usesAsp(engine),
    Boolean(criterionOf(semantics)),
    Boolean(options.oncePerTuple),
  ];
  const listsConflicts = preferred || (!byAsp && (oncePerTuple || need === "answers"));
  const plan = chooseViews(
    spec,
    goals,
    unit,
    { byAsp, listsConflicts: listsConflicts || need === "conflicts" },
    context,
  );
  const judged = typeof need === "object" ? need.judge : undefined;
  const conflictsSuffice =
    isFlat(plan) && !preferred && (need === "conflicts" || need === "causes" || need === "bounds");
  const strategy: Strategy = {
    // Priorities tell twins apart, and twins need not have the same cell nulled.
    twins: !byAsp &&
      shortcuts.mergeRows &&
      unit === "tuple" &&
      !preferred && { apart: judged && ((tuple) => Number(judged.has(tuple))) },
    keyGroups: shortcuts.groupDependencies && !judged && need !== "conflicts" && need !== "answers",
    // Under auto, clingo takes over the answers where the conflicts are too many, so there is no point in trying long.
    expansionWork: listsConflicts
      ? (engine === "auto" && need === "answers" && !preferred ? 4 : 100) * context.maxWitnesses
      : shortcuts.expansionWork,
    listsConflicts,
    askClingo: conflictsSuffice
      ? "conflicts"
      : need === "sets" || need === "answers"
        ? "repairs"
        : "repairs with bounds",
  };
  context.choose(byAsp ? `clingo finds the ${conflictsSuffice ? "conflicts" : "repairs"}` : "native joins");
  if (strategy.twins) context.choose("twins merged");
  return { spec, plan, engine, semantics, oncePerTuple, strategy };
}
