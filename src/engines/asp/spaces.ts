/** The ASP engines: the rules themselves are translated, and clingo grounds and solves them. */
import { firstAtLeast } from "../../base/collections/halving.js";
import { mapped } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../../algorithms/hypergraph/bounds.js";
import { LocalSearch } from "../../algorithms/hitting-set/bound/local-search.js";
import { roughBounds } from "../../algorithms/hitting-set/bound/rough-bounds.js";
import type { Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import type { ClingoSession } from "../../solvers/clingo.js";
import type { Item } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import { orderOn, WitnessList } from "../conflict-graph.js";
import { FinderPart } from "../finder-part.js";
import { ContingencyPart } from "../general-part.js";
import { Evaluator } from "../eval/evaluator.js";
import { PriorityResolver, type Preferences } from "../eval/priority-pairs.js";
import type { ConflictSource } from "../part.js";
import { Twins } from "../plan/twins.js";
import { SpaceBuilder } from "../parts/space-builder.js";
import { groundAnswer, isFlat, unchanged, type Plan } from "../plan/plan.js";
import { criterionOf, isGeneral, type AnswerSpace, type Problem } from "../problem.js";
import { Space } from "../space.js";
import { ChangeSession } from "../clingo/changes.js";
import { AspConflicts, literalsByItem } from "./conflicts.js";
import { AspFinder } from "../clingo/finder.js";
import { OBJECTIVE } from "../clingo/encodings.js";
import { writeRepairs, writeUnderConstraints, type Priorities } from "./translate/programs.js";
import { answerRules, type Goal } from "./translate/rules.js";
import { Writer } from "./translate/writer.js";

/** clingo would ground until its memory ran out. This count only guards; no result depends on it. */
export function refuseOversized(plan: Plan, context: Context): void {
  const evaluator = new Evaluator(plan.db, [...plan.fixed, ...plan.views], context);
  for (const goal of plan.goals) evaluator.refuseIfTooMany(goal);
}

export function aspSpaces(problem: Problem, context: Context): AnswerSpace[] {
  const { spec, plan, semantics } = problem;
  context.stage("ground");
  refuseOversized(plan, context);
  const resolver = criterionOf(semantics) && new PriorityResolver(spec, context);
  const spaces = answersOnAllData(plan, problem.constraints !== undefined, context).map((answer) => {
    const goal = { plan, answer };
    if (isGeneral(problem)) return { answer, space: () => generalSpace(problem, goal, context) };
    const conflicts = new AspConflicts(goal, context);
    const preferences = resolver?.resolve(conflicts.all());
    return { answer, space: () => aspSpace(problem, goal, conflicts, preferences, context) };
  });
  resolver?.warnOfIdleStatements();
  return spaces;
}

/** A goal with no variable in its head is taken as it stands; its space tells whether it holds. */
function answersOnAllData(plan: Plan, alwaysAsks: boolean, context: Context): Value[][] {
  // Under constraints, a space cannot tell that.
  const ground = alwaysAsks ? undefined : groundAnswer(plan);
  return ground ? [ground] : aspQuery(unchanged(plan), context);
}

/** The answers of a plan in which nothing changes. */
export function aspQuery(plan: Plan, context: Context): Value[][] {
  if (plan.goals.length === 0) return [];
  refuseOversized(plan, context);
  const writer = new Writer(plan.db, plan.unit, context);
  answerRules(writer, plan, plan.goals[0].head.args.length);
  const session = writer.ground();
  const answers = answersIn(session, "brave", writer);
  session.close();
  return answers;
}

function changesIn(writer: Writer, guessed: boolean): ChangeSession {
  return new ChangeSession(writer.ground(), writer.itemOf, guessed, (item) => writer.db.weightOf(item));
}

function generalSpace({ constraints, cause }: Problem, goal: Goal, context: Context): Space {
  const { db } = goal.plan;
  context.stage("ground");
  const writer = new Writer(db, "tuple", context);
  if (constraints) writeUnderConstraints(writer, goal, constraints);
  if (cause !== undefined) writer.add(`:- not cause(${writer.item(cause)}).`);
  const minimal = !constraints && writeRepairs(writer, goal, { byDiagnosis: false, testMinimality: false });
  writer.include(...OBJECTIVE);
  const changes = changesIn(writer, !minimal);
  const part =
    constraints && cause === undefined
      ? new ContingencyPart(changes.weights, (v) => changes.lightestCausing(v))
      : changes.part();
  return part instanceof Space ? part : new Space(new Map([[part, changes.items]]), Twins.unmerged(db, "tuple"));
}

function answersIn(session: ClingoSession, mode: "brave" | "cautious", writer: Writer): Value[][] {
  return session.consequences(mode).map((atom) => writer.codec.read(atom.slice("answer(".length, -1)));
}

export function prioritiesFor(
  { semantics }: Problem,
  conflicts: () => Item[][],
  preferences?: Preferences,
): Priorities | undefined {
  const pairs = [...(preferences ?? [])].flatMap(([item, better]) =>
    Array.from(better.keys(), (other): [Item, Item] => [other, item]),
  );
  return preferences && { criterion: criterionOf(semantics)!, pairs, conflicts: conflicts() };
}

/** Those between the tuples of the constraints' conflicts. */
export function groundPriorities(problem: Problem, context: Context): Priorities | undefined {
  if (!criterionOf(problem.semantics)) return undefined;
  const conflicts = new AspConflicts({ plan: problem.plan, answer: [] }, context);
  const resolver = new PriorityResolver(problem.spec, context);
  const preferences = resolver.resolve(conflicts.all());
  resolver.warnOfIdleStatements();
  return prioritiesFor(problem, conflicts.all, preferences);
}

function aspSpace(
  problem: Problem,
  goal: Goal,
  conflicts: AspConflicts,
  preferences: Preferences | undefined,
  context: Context,
): Space {
  const { db, unit } = goal.plan;
  const flat = isFlat(goal.plan);
  context.stage("ground");
  if (problem.strategy.askClingo === "conflicts")
    return new SpaceBuilder(problem, Twins.unmerged(db, unit), context).fromWitnesses(WitnessList.of(conflicts.all()));
  const writer = new Writer(db, unit, context);
  const priorities = prioritiesFor(problem, conflicts.all, preferences);
  const minimal = writeRepairs(writer, goal, {
    byDiagnosis: problem.engine === "diagnosis",
    priorities,
    testMinimality: problem.oncePerTuple,
  });
  writer.include(problem.oncePerTuple ? "once-per-tuple" : "c-repairs", "one-per-repair");
  const listed =
    preferences || (flat && problem.strategy.askClingo === "repairs with bounds") ? conflicts.all() : undefined;
  const session = writer.ground();
  const { items, literals: deleted } = literalsByItem(session, "del", writer.itemOf);
  const needed = minimal ? undefined : literalsByItem(session, "cause", writer.itemOf).literals;
  if (session.any(deleted.map((literal) => -literal)).model) return Space.CONSISTENT;
  if (listed?.[0].length === 0 || (!listed && !session.any([]).model)) return Space.UNREPAIRABLE;

  const vertices = (conflict: Item[]): number[] => conflict.map((item) => firstAtLeast(items, item));
  const source: ConflictSource = {
    conflicts: () => mapped(conflicts.stream(), vertices),
    conflictAvoiding: (removed) => {
      const conflict = conflicts.avoiding(new Set(removed.map((v) => items[v])));
      return conflict && vertices(conflict);
    },
  };
  const weights = Int32Array.from(items, (item) => db.weightOf(item, unit));
  const finder = new AspFinder(session, { deleted, weights, minimal, needed });
  const graph = listed && WitnessList.of(listed).graph((item) => db.weightOf(item, unit), items).graph;
  const weighTuples = (repair: number[]): number =>
    [...new Set(repair.map((v) => db.tupleOf(items[v], unit)))].reduce((sum, tuple) => sum + db.weightOf(tuple), 0);
  const part = new FinderPart(weights, finder, {
    conflicts: source,
    graph,
    order: preferences && orderOn({ graph: graph!, items }, preferences, context),
    fallback: graph && !preferences && !problem.oncePerTuple ? fallbackBounds(graph, context) : undefined,
    weigh: problem.oncePerTuple ? weighTuples : undefined,
  });
  return new Space(new Map([[part, items]]), Twins.unmerged(db, unit));
}

function fallbackBounds(graph: Hypergraph, context: Context): Bounds {
  const bounds = roughBounds(graph);
  new LocalSearch(graph, bounds, context).reroute([...graph.weights.keys()]);
  return bounds;
}

/** The repairs' program with the query on top. Returns whether its cautious consequences are the consistent answers. */
export function writeAnswers(
  writer: Writer,
  problem: Problem,
  priorities: Priorities | undefined,
  arity: number,
): boolean {
  const byCardinality = problem.semantics === "cardinality";
  const goal = { plan: problem.plan, answer: [] };
  const testMinimality = !byCardinality || problem.plan.isGeneral;
  const minimal = writeRepairs(writer, goal, {
    byDiagnosis: problem.engine === "diagnosis",
    priorities,
    testMinimality,
  });
  if (byCardinality) writer.include("c-repairs");
  answerRules(writer, problem.query!, arity);
  return minimal || byCardinality;
}

/** Where an answer set need not be a repair, each answer needs a search for a repair that has it, or lacks it. */
function answersOneByOne(writer: Writer, arity: number, possible: boolean): Value[][] | undefined {
  writer.include("c-repairs");
  const changes = changesIn(writer, true);
  if (!changes.session.any([]).model) return undefined;
  return changes.session
    .atoms("answer", arity)
    .filter(({ literal }) => (changes.satisfying([possible ? literal : -literal]) !== undefined) === possible)
    .map(({ args }) => writer.codec.read(args));
}

/** Undefined if there is no repair. */
export function aspAnswers(
  problem: Problem,
  arity: number,
  possible: boolean,
  context: Context,
): Value[][] | undefined {
  const { plan } = problem;
  context.stage("ground");
  for (const grounded of [plan, problem.query!]) refuseOversized(grounded, context);
  const priorities = groundPriorities(problem, context);
  const writer = new Writer(plan.db, plan.unit, context);
  if (!writeAnswers(writer, problem, priorities, arity)) return answersOneByOne(writer, arity, possible);
  const session = writer.ground();
  context.stage("solve");
  return session.any([]).model && answersIn(session, possible ? "brave" : "cautious", writer);
}
