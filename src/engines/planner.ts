/** The one place that chooses how a problem is represented, from the task and from the data. `--stats` shows its choices. */
import type { Context } from "../base/context.js";
import { refusal } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import type { CausesOptions } from "../base/types.js";
import type { Item } from "../model/database.js";
import type { Rule, Spec } from "../model/rules.js";
import { testsForNull } from "../model/terms.js";
import { criterionOf, usesAsp, type Problem, type Strategy } from "./problem.js";
import { isFlat, type Plan } from "./plan/plan.js";
import { chooseViews } from "./choose-views.js";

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
  /** Look at all coalitions of the stored tuples, and at no repair. */
  | "scores"
  /** Ask many times whether some repair keeps or breaks a witness. */
  | "answers"
  /** Judge one set of changes. */
  | { judge: ReadonlySet<Item> };

/**
 * What the expansion of a circuit may cost, set by trial. For a task that needs the list, in steps for each allowed
 * witness. For others, as a multiple of `expansionWork`.
 */
const EXPANSION = { needed: 100, beforeClingo: 4, lightestOfNetwork: 0.01, allOfCore: 25 };

/** The first statement that makes the plan general. None is left if unfolding shows that no rule can match. */
function generalSpan({ goals, views }: Plan): Span | undefined {
  const rules = [...goals, ...views];
  return (rules.find(({ negated, aggregates }) => negated.length + aggregates.length > 0) ?? rules.at(0))?.span;
}

function refuseNulling(plan: Plan): void {
  if (plan.isGeneral || [...plan.goals, ...plan.views].some(({ aggregates }) => aggregates.length > 0))
    throw refusal(
      "the null semantics is not defined for aggregates, or for negation on data that can change",
      "use the subset or the cardinality semantics",
      generalSpan(plan),
    );
  const test = [...plan.goals, ...plan.views].find(testsForNull);
  if (test)
    throw refusal(
      "the null semantics is not defined for a condition that a null can satisfy",
      "use the subset or the cardinality semantics",
      test.span,
    );
}

function refuseWithoutHypergraph(plan: Plan, need: Need, { semantics = "subset" }: CausesOptions): void {
  const [what, hint] = criterionOf(semantics)
    ? [
        `the ${semantics} semantics compares tuples that share a minimal conflict`,
        "state preferences with #weight, and use --semantics cardinality",
      ]
    : need === "conflicts"
      ? ["conflicts are sets of tuples that cannot all stay, whatever else does", "repairs and causes work here"]
      : need === "bounds"
        ? ["the guarantee of --approximate rests on the minimal conflicts", "use --timeout to get bounds"]
        : [];
  if (what)
    throw refusal(
      `${what}, but with this negation, aggregate or insertion there is no conflict hypergraph`,
      hint,
      generalSpan(plan),
    );
}

export function planProblem(spec: Spec, goals: Rule[], need: Need, options: CausesOptions, context: Context): Problem {
  const { semantics = "subset", engine = "auto" } = options;
  const { shortcuts } = context;
  context.stage("plan");
  const unit = semantics === "null" ? "cell" : "tuple";
  const byAsp = usesAsp(engine);
  const preferred = Boolean(criterionOf(semantics));
  const oncePerTuple = Boolean(options.oncePerTuple);
  const listsConflicts = preferred || (!byAsp && (oncePerTuple || need === "answers"));
  const views = { byAsp, listsConflicts: listsConflicts || need === "conflicts" || (need === "scores" && byAsp) };
  const planOf = (rules: Rule[], insertions?: boolean): Plan =>
    chooseViews(spec, rules, { ...views, unit, insertions, check: () => context.check() }, context);
  // A contingency set under constraints only deletes. Deleting keeps denial constraints true, so those can be left out.
  const plan = planOf(goals, options.underConstraints || need === "scores" ? false : undefined);
  const kept = options.underConstraints ? planOf(spec.constraints, false) : undefined;
  const constraints = kept && (kept.isGeneral || plan.isGeneral) ? kept : undefined;
  const query = need === "answers" ? planOf([spec.query!.rule], plan.isGeneral) : undefined;
  const isGeneral = plan.isGeneral || constraints !== undefined;
  for (const own of [plan, constraints, query]) if (own && unit === "cell") refuseNulling(own);
  if (isGeneral) refuseWithoutHypergraph(constraints?.isGeneral ? constraints : plan, need, options);
  const judged = typeof need === "object" ? need.judge : undefined;
  const conflictsSuffice =
    isFlat(plan) &&
    !isGeneral &&
    !preferred &&
    (need === "conflicts" || need === "scores" || need === "causes" || need === "bounds");
  // Inserting one of two like candidates is enough, so they are no twins.
  const apart = (tuple: number): number => (spec.db.isCandidate(tuple) ? tuple + 2 : Number(judged?.has(tuple) ?? 0));
  // One maximum flow shows all most responsible causes of a network, so only a tiny one is then worth expanding.
  const onlyLightest = options.mostResponsible || semantics === "cardinality";
  const networkWork = shortcuts.expansionWork * (onlyLightest && need === "sizes" ? EXPANSION.lightestOfNetwork : 1);
  const strategy: Strategy = {
    // Priorities tell twins apart, and twins need not have the same cell nulled.
    twins: !byAsp &&
      shortcuts.mergeRows &&
      unit === "tuple" &&
      !preferred && { apart: judged || isGeneral ? apart : undefined },
    dependants: shortcuts.mergeRows && !judged,
    keyGroups: shortcuts.groupDependencies && !isGeneral && !judged && need !== "conflicts" && need !== "answers",
    // Under auto, clingo takes over the answers where the conflicts are too many, so there is no point in trying long.
    expansionWork: listsConflicts
      ? (engine === "auto" && need === "answers" && !preferred ? EXPANSION.beforeClingo : EXPANSION.needed) *
        context.maxWitnesses
      : networkWork,
    networkWork,
    // Conflicts on demand soon give the lightest repairs, but are very slow to give the others.
    coreWork: (onlyLightest ? 1 : EXPANSION.allOfCore) * shortcuts.expansionWork,
    listsConflicts,
    askClingo: conflictsSuffice
      ? "conflicts"
      : need === "sets" || need === "answers"
        ? "repairs"
        : "repairs with bounds",
  };
  context.choose(byAsp ? `clingo finds the ${conflictsSuffice ? "conflicts" : "repairs"}` : "native joins");
  if (strategy.twins) context.choose("twins merged");
  return { spec, plan, constraints, query, engine, semantics, oncePerTuple, strategy };
}
