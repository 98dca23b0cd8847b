/** Actual causes: the tuples that some contingency set makes counterfactual for an answer or a violation. */
import { groupBy } from "../base/collections/group-by.js";
import type { Context, StopReason } from "../base/context.js";
import { failure, refusal } from "../base/diagnostics/problems.js";
import { lazy } from "../base/lazy.js";
import { LIMITS } from "../base/limits.js";
import { parseRational } from "../base/rational.js";
import type { Cause, CausesOptions, CausesResult, Explanation } from "../base/types.js";
import { findDerivation, tuplesIn } from "../engines/provenance/derivation.js";
import { fixedPlan } from "../engines/plan/plan.js";
import { mostResponsibleSpaces, suitsProofSearch } from "../engines/native/lightest-repairs.js";
import { criterionOf, usesAsp, type AnswerSpace, type Problem } from "../engines/problem.js";
import type { Space } from "../engines/space.js";
import type { Item, Unit } from "../model/database.js";
import { isGround } from "../model/rules.js";
import { isRecursive, strata } from "../model/strata.js";
import type { Value } from "../model/values.js";
import { closestOf } from "./explain/closest.js";
import { checked, compareMembers, compareValues, type Both } from "./pipeline/cross-check.js";
import { explained, refuseDiagnosisProblem, type Goals } from "./pipeline/goals.js";
import { MOST_IDS, resolveId, resolveItem } from "./pipeline/ids.js";
import type { Loaded } from "./pipeline/load.js";
import { option, refuseBoth, refuseIf, SOLVING, TUPLE, VIOLATIONS } from "./pipeline/options.js";
import { exogenousConflict, problemFor, spacesOf } from "./pipeline/spaces.js";
import type { Task } from "./pipeline/task.js";
import { contingencyOf, Ranker, type Located, type Ranked, type Wanted } from "./responsibility.js";

/** One answer's explanation, with what the terminal and the report need besides the public fields. */
export interface Explained {
  explanation: Explanation;
  answer: Value[];
  space?: Space;
  ranked: Ranked[];
}

export interface CausesOutcome {
  result: CausesResult;
  /** Empty unless asked for. They keep every answer's space alive, which slows the collector where there are thousands. */
  details: Explained[];
  goals: Goals;
  problem: Problem;
  /** What the listed causes are. */
  unit: Unit;
  /** What `--tuple` names. */
  asked?: Item[];
}

const NEEDS = { cause: "causes", bounds: "bounds", size: "sizes" } as const;

/** The largest size whose responsibility is strictly above the fraction. */
function cutoffAbove(text: string): number {
  const isWellFormed = /^(?:\d+\s*\/\s*\d+|\d*\.\d+|\d+)$/.test(text.trim());
  const [numerator, denominator] = isWellFormed ? parseRational(text.trim()) : [1n, 0n];
  if (numerator > denominator || denominator === 0n)
    throw refusal(`--above takes a responsibility between 0 and 1, not ${text}`, "write it like 1/3");
  return numerator === 0n ? Infinity : Number((denominator - 1n) / numerator);
}

function wantedBy(options: CausesOptions): Wanted {
  const { above, top = Infinity, semantics, approximate, responsibility } = options;
  const mostResponsible = Boolean(options.mostResponsible) || semantics === "cardinality";
  const cutoff = above === undefined ? Infinity : cutoffAbove(above);
  const needsSizes = responsibility !== false || mostResponsible || cutoff < Infinity || top < Infinity;
  return { cutoff, mostResponsible, top, depth: approximate ? "bounds" : needsSizes ? "size" : "cause" };
}

/** Under the null semantics a tuple stands for all its cells. */
function askedItems(spec: Loaded, id: string, unit: Unit, byTuple: boolean): Item[] {
  const { tuple, column } = resolveId(spec, id);
  if (unit === "cell" && column === undefined)
    return spec.db.relationOf[tuple].uses.map((_, index) => spec.db.cell(tuple, index));
  return [resolveItem(spec, id, byTuple ? "tuple" : unit)];
}

function locatedIn(space: Space, asked: Item[] | undefined, tupleOf?: (cell: Item) => number): Located[] {
  const located: Located[] = [];
  for (const item of asked ?? []) {
    const location = space.locate(item);
    if (location) located.push({ items: [item], locations: [location] });
  }
  for (const part of asked ? [] : space.parts)
    for (const [vertex, leader] of space.itemsOf(part).entries())
      located.push({ items: space.twins.members(leader), locations: [{ part, vertex }] });
  if (!tupleOf) return located;
  // Cells have no twins.
  const cells = located.map(({ items: [cell], locations: [location] }) => ({ ...location, cell }));
  return Array.from(
    groupBy(
      cells.sort((a, b) => a.cell - b.cell),
      ({ cell }) => tupleOf(cell),
    ),
    ([tuple, locations]) => ({ items: [tuple], locations }),
  );
}

export function refuseUnlessConsistent({ db, query, constraints, rules }: Loaded, context: Context): void {
  refuseIf(
    !query || constraints.length === 0,
    "--under-constraints needs both a query and constraints",
    "add what is missing, or drop the flag",
  );
  const steps = findDerivation(fixedPlan(db, constraints, rules), [], () => false, context);
  if (!steps) return;
  const ids = tuplesIn(steps)
    .slice(0, MOST_IDS)
    .map((tuple) => db.id(tuple));
  throw refusal(
    `--under-constraints needs data that satisfies the constraints, but this one is violated${ids.length > 0 ? ` by ${ids.join(", ")}` : ""}`,
    "repair the data first, with repairs --write",
    steps[0].rule.span,
  );
}

/** Finding out first whether the query is false would cost as much again as this search, which shows that too. */
function byProofs(
  spec: Loaded,
  options: CausesOptions,
  context: Context,
): { goals: Goals; problem: Problem; spaces: AnswerSpace[] } | undefined {
  const { mostResponsible, semantics = "subset", engine = "auto", tuple, underConstraints, approximate } = options;
  const isPlain = semantics === "subset" || semantics === "cardinality";
  if (!mostResponsible || !isPlain || usesAsp(engine) || tuple !== undefined || underConstraints || approximate)
    return undefined;
  if (!strata(spec.rules).some(isRecursive)) return undefined;
  const goals = explained(spec, options, context, false);
  const problem = problemFor(spec, goals.rules, "sizes", options, context);
  const spaces = suitsProofSearch(problem.plan) ? mostResponsibleSpaces(problem, context) : undefined;
  spaces?.sort((a, b) => spec.db.values.compareLists(a.answer, b.answer));
  return spaces?.length ? { goals, problem, spaces } : undefined;
}

function findCauses(withDetails: boolean, spec: Loaded, options: CausesOptions, context: Context): CausesOutcome {
  refuseDiagnosisProblem(spec, "causes");
  const { db } = spec;
  const wanted = wantedBy(options);
  const found = byProofs(spec, options, context);
  const goals = found?.goals ?? explained(spec, options, context);
  if (options.underConstraints) refuseUnlessConsistent(spec, context);
  const problem = found?.problem ?? problemFor(spec, goals.rules, NEEDS[wanted.depth], options, context);
  const { plan } = problem;
  const byTuple = options.by === "tuple" && plan.unit === "cell";
  const unit = byTuple ? "tuple" : plan.unit;
  const asked = options.tuple === undefined ? undefined : askedItems(spec, options.tuple, plan.unit, byTuple);
  const withContingency = options.responsibility !== false && (options.contingency || asked !== undefined);
  const publish = (ranked: Ranked): Cause => {
    const { item, size, lower } = ranked;
    const id = db.id(item, unit);
    if (options.responsibility === false) return { id };
    const cause: Cause = { id, size, responsibility: 1 / size, exact: size === lower };
    if (size !== lower) cause.sizeAtLeast = lower;
    if (ranked.mostResponsible && (stopped || options.approximate)) cause.mostResponsible = ranked.mostResponsible;
    if (withContingency) cause.contingency = contingencyOf(ranked, context).map((member) => db.id(member, plan.unit));
    return cause;
  };

  const [results, details]: [Explanation[], Explained[]] = [[], []];
  const add = (explained: Explained): void => {
    results.push(explained.explanation);
    if (withDetails) details.push(explained);
  };
  let stopped: StopReason | undefined;
  let certain = true;
  let contingencyIds = 0;
  const guarded = (work: () => void): void => void (stopped = context.untilStopped(work) ?? stopped);
  for (const { answer, space: open } of found?.spaces ?? spacesOf(problem, context)) {
    guarded(() => {
      const space = open();
      if (!space.violated) return;
      const ranker = new Ranker(
        space,
        locatedIn(space, asked, byTuple ? (cell) => db.tupleOf(cell, "cell") : undefined),
        wanted,
        context,
      );
      context.stage("solve");
      guarded(() => ranker.run());
      context.stage("collect");
      const ranking = ranker.result(stopped !== undefined);
      const ranked = lazy(() => Array.from(ranking.causes, ranking.rankedAs));
      certain &&= ranking.certain;
      if (
        withContingency &&
        (contingencyIds += ranked().reduce((sum, { size }) => sum + size, 0)) > LIMITS.contingencyIds
      ) {
        throw failure(
          "limit",
          `these contingency sets would hold over ${LIMITS.contingencyIds.toLocaleString("en")} ids`,
          "narrow the list with --top or --tuple",
        );
      }
      const reason = space.unrepairable && !goals.isNegated ? exogenousConflict(plan, answer, context) : undefined;
      const causes = Array.from(ranking.causes, (item) => publish(ranking.rankedAs(item)));
      const explanation = {
        query: goals.nameOf(answer),
        holds: !goals.isNegated,
        smallest: problem.constraints ? undefined : ranking.smallest,
        exogenousConflict: reason,
        causes,
      };
      add({
        explanation,
        answer,
        space,
        get ranked(): Ranked[] {
          return ranked();
        },
      });
      context.count("causes", ranking.causes.length);
    });
    context.release();
  }
  const head = goals.rules[0].head.args;
  if (results.length === 0 && !stopped && isGround(head))
    add({ answer: head, ranked: [], explanation: { query: goals.nameOf(head), holds: false, causes: [] } });
  return { result: { complete: certain && !stopped, stopped, results }, details, goals, problem, unit, asked };
}

/** Bounds agree if they overlap. Lists that bounds leave uncertain are compared on their common causes. */
function compareCauses([{ result: asp }, { result: native }]: Both<CausesOutcome>): void {
  const holding = ({ results }: CausesResult): string[] =>
    results.map(({ query, holds }) => (holds ? query : `not ${query}`));
  compareMembers("answer", [holding(asp), holding(native)]);
  const range = ({ size, sizeAtLeast }: Cause): string =>
    sizeAtLeast === undefined ? `${size}` : `between ${sizeAtLeast} and ${size}`;
  asp.results.forEach(({ query, causes }, at) => {
    const others = new Map(native.results[at].causes.map((cause) => [cause.id, cause]));
    if (asp.complete && native.complete)
      compareMembers(`cause of ${query}:`, [causes.map(({ id }) => id), [...others.keys()]]);
    for (const cause of causes) {
      const other = others.get(cause.id);
      const exceeds = (a: Cause, b: Cause): boolean => (a.sizeAtLeast ?? a.size ?? 0) > (b.size ?? 0);
      if (other && (exceeds(cause, other) || exceeds(other, cause)))
        compareValues(`the size of ${cause.id} for ${query}`, [range(cause), range(other)]);
    }
  });
}

export function runCauses(spec: Loaded, options: CausesOptions, context: Context, withDetails = true): CausesOutcome {
  const outcome = checked(findCauses.bind(undefined, withDetails), compareCauses)(spec, options, context);
  const { result, goals } = outcome;
  if (goals.isQuery && !result.stopped && !result.results.some(({ holds }) => holds)) {
    const closest = closestOf(spec, context);
    if (closest) (result.results.at(0) ?? result).closest = closest;
  }
  return outcome;
}

export function refuseUnderConstraints({ underConstraints, violations, semantics = "subset" }: CausesOptions): void {
  refuseBoth(
    underConstraints && violations,
    "--under-constraints explains the query, but --violations explains the constraints",
  );
  refuseIf(
    underConstraints && semantics !== "subset",
    `a contingency set under constraints is no repair, so the ${semantics} semantics has no meaning for it`,
    "drop --semantics",
  );
}

function refuse(options: CausesOptions): void {
  const { semantics = "subset", approximate } = options;
  const preferred = criterionOf(semantics) !== undefined;
  const onlyCauses = options.responsibility === false;
  refuseUnderConstraints(options);
  refuseIf(
    options.by !== undefined && semantics !== "null",
    "--by chooses between cells and tuples, but only the null semantics changes cells",
    "add --semantics null",
  );
  refuseIf(
    options.oncePerTuple && semantics !== "null",
    "--once-per-tuple counts changed cells, but only the null semantics changes cells",
    "add --semantics null",
  );
  refuseIf(
    approximate && (preferred || options.oncePerTuple),
    `--approximate has no polynomial guarantee ${preferred ? "under priorities" : "with --once-per-tuple"}`,
    "use --timeout to get bounds",
  );
  refuseIf(
    approximate && semantics === "cardinality",
    "--approximate cannot tell which tuples are in a smallest repair",
    "drop --semantics cardinality",
  );
  refuseBoth(
    onlyCauses && (approximate || options.contingency),
    `--no-responsibility computes no sizes, so ${approximate ? "--approximate" : "--contingency"} has nothing to work on`,
  );
  refuseTopOfOne(options);
}

export function refuseTopOfOne({ tuple, top }: CausesOptions): void {
  refuseBoth(tuple !== undefined && top !== undefined, "--top ranks all causes, but --tuple asks about one");
}

export const APPROXIMATE = option("--approximate", "proved bounds in polynomial time");
export const ONCE_PER_TUPLE = option(
  "--once-per-tuple",
  "under the null semantics, count several changes in one tuple once",
);

export const UNDER_CONSTRAINTS_OPTION = option(
  "--under-constraints",
  "only contingency sets that keep the constraints true",
);

export const causesTask: Task<CausesOptions, CausesResult> = {
  options: {
    ...SOLVING,
    violations: VIOLATIONS,
    tuple: TUPLE,
    mostResponsible: option("--most-responsible", "only the most responsible causes"),
    above: option("--above <1/K>", "only causes with a responsibility strictly above this", "text"),
    top: option("--top <n>", "only the first n causes", "whole"),
    contingency: option("--contingency", "add a smallest contingency set to each cause"),
    responsibility: option("--no-responsibility", "list the causes only, in polynomial time"),
    approximate: APPROXIMATE,
    by: option("--by <unit>", "under the null semantics, rank by cell (default) or tuple", ["cell", "tuple"]),
    oncePerTuple: ONCE_PER_TUPLE,
    underConstraints: UNDER_CONSTRAINTS_OPTION,
  },
  refuse,
  solve: (spec, options, context) => runCauses(spec, options, context, false).result,
  nothing: { results: [] },
};
