/** The ASP engines: the rules themselves are translated, and clingo grounds and solves them. */
import { mapped } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import type { Bounds } from "../../hitting/bound/bounds.js";
import { LocalSearch } from "../../hitting/bound/local-search.js";
import { roughBounds } from "../../hitting/bound/rough-bounds.js";
import type { Hypergraph } from "../../hitting/hypergraph.js";
import { ClingoSession } from "../../solvers/clingo.js";
import type { Item } from "../../spec/data/database.js";
import type { Value } from "../../spec/data/values.js";
import { orderOn, positionOf, WitnessList } from "../conflict-graph.js";
import { FinderPart } from "../finder-part.js";
import { Evaluator } from "../native/join/evaluator.js";
import { PriorityResolver, type Preferences } from "../native/join/priority-pairs.js";
import { Twins } from "../native/join/twins.js";
import { SpaceBuilder } from "../native/spaces.js";
import { isFlat, type Plan } from "../plan/plan.js";
import { criterionOf, type AnswerSpace, type Problem } from "../problem.js";
import { Space } from "../space.js";
import { AspConflicts, literalsByItem } from "./conflicts.js";
import { AspFinder, type ConflictSource } from "./finder.js";
import { writeRepairs, type Priorities } from "./translate/programs.js";
import { answerRules, type Goal } from "./translate/rules.js";
import { itemsIn } from "./translate/terms.js";
import { Writer } from "./translate/writer.js";

/** clingo would ground until its memory ran out. This count only guards; no result depends on it. */
function refuseOversized(plan: Plan, context: Context): void {
  const evaluator = new Evaluator(plan.db, [...plan.fixed, ...plan.views], context);
  for (const goal of plan.goals) evaluator.refuseIfTooMany(goal);
}

export function aspSpaces(problem: Problem, context: Context): AnswerSpace[] {
  const { spec, plan, semantics } = problem;
  context.stage("ground");
  refuseOversized(plan, context);
  const resolver = criterionOf(semantics) && new PriorityResolver(spec, context);
  const spaces = answersOnAllData(plan, context).map((answer) => {
    const goal = { plan, answer };
    const conflicts = new AspConflicts(goal, context);
    const preferences = resolver?.resolve(conflicts.all());
    return { answer, space: () => aspSpace(problem, goal, conflicts, preferences, context) };
  });
  resolver?.warnOfIdleStatements();
  return spaces;
}

/** A goal with no variable in its head is taken as it stands; its space tells whether it holds. */
function answersOnAllData(plan: Plan, context: Context): Value[][] {
  const heads = plan.goals.map(({ head }) => head.args);
  if (heads.length === 0) return [];
  if (heads.every((args) => args.every((term, at) => typeof term === "number" && term === heads[0][at])))
    return [heads[0] as Value[]];
  const writer = new Writer(plan.db, plan.unit, context);
  answerRules(writer, plan, heads[0].length);
  const session = new ClingoSession(writer.finish(), context);
  const answers = session.consequences("brave").map((atom) => readAnswer(atom, writer));
  session.close();
  return answers;
}

function readAnswer(atom: string, writer: Writer): Value[] {
  return writer.codec.read(atom.slice("answer(".length, -1));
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
  if (problem.strategy.askClingo === "conflicts") {
    return new SpaceBuilder(problem, Twins.unmerged(db, unit), context).fromWitnesses(WitnessList.of(conflicts.all()));
  }
  const writer = new Writer(db, unit, context);
  const priorities = prioritiesFor(problem, conflicts.all, preferences);
  const minimal = writeRepairs(writer, goal, {
    byDiagnosis: problem.engine === "diagnosis",
    priorities,
    testMinimality: problem.oncePerTuple,
  });
  for (const name of [problem.oncePerTuple ? "once-per-tuple" : "c-repairs", "one-per-repair"]) writer.include(name);
  const listed =
    preferences || (flat && problem.strategy.askClingo === "repairs with bounds") ? conflicts.all() : undefined;
  const session = new ClingoSession(writer.finish(), context);
  const itemOf = (term: string): Item => itemsIn(db, term, unit)[0];
  const { items, literals: deleted } = literalsByItem(session, "del", itemOf);
  const needed = minimal ? undefined : literalsByItem(session, "cause", itemOf).literals;
  if (session.any(deleted.map((literal) => -literal)).model) return Space.CONSISTENT;
  if (listed?.[0].length === 0 || (!listed && !session.any([]).model)) return Space.UNREPAIRABLE;

  const vertices = (conflict: Item[]): number[] => conflict.map((item) => positionOf(items, item));
  const source: ConflictSource = {
    conflicts: () => mapped(conflicts.stream(), vertices),
    conflictAvoiding: (removed) => {
      const conflict = conflicts.avoiding(new Set(removed.map((v) => items[v])));
      return conflict && vertices(conflict);
    },
  };
  const finder = new AspFinder(session, { deleted, minimal, needed, conflicts: source });
  const graph = listed && WitnessList.of(listed).graph(() => 1, items).graph;
  const part = new FinderPart(new Int32Array(items.length).fill(1), finder, {
    graph,
    order: preferences && orderOn({ graph: graph!, items }, preferences, context),
    fallback: graph && !preferences && !problem.oncePerTuple ? fallbackBounds(graph, context) : undefined,
    weigh: problem.oncePerTuple ? (repair) => new Set(repair.map((v) => db.tupleOf(items[v], unit))).size : undefined,
  });
  return new Space(new Map([[part, items]]));
}

function fallbackBounds(graph: Hypergraph, context: Context): Bounds {
  const bounds = roughBounds(graph);
  new LocalSearch(graph, bounds, context).reroute([...graph.weights.keys()]);
  return bounds;
}

/** The repairs' program with the query on top. Its cautious consequences are the consistent answers. */
export function writeAnswers(
  writer: Writer,
  problem: Problem,
  priorities: Priorities | undefined,
  query: Plan,
  arity: number,
): void {
  const byCardinality = problem.semantics === "cardinality";
  writeRepairs(
    writer,
    { plan: problem.plan, answer: [] },
    { byDiagnosis: problem.engine === "diagnosis", priorities, testMinimality: !byCardinality },
  );
  if (byCardinality) writer.include("c-repairs");
  answerRules(writer, query, arity);
}

/** Undefined if there is no repair. */
export function aspAnswers(
  problem: Problem,
  query: Plan,
  arity: number,
  possible: boolean,
  context: Context,
): Value[][] | undefined {
  const { spec, plan, semantics } = problem;
  context.stage("ground");
  for (const grounded of [plan, query]) refuseOversized(grounded, context);
  const conflicts = new AspConflicts({ plan, answer: [] }, context);
  const resolver = criterionOf(semantics) && new PriorityResolver(spec, context);
  const priorities = prioritiesFor(problem, conflicts.all, resolver?.resolve(conflicts.all()));
  resolver?.warnOfIdleStatements();
  const writer = new Writer(plan.db, plan.unit, context);
  writeAnswers(writer, problem, priorities, query, arity);
  const session = new ClingoSession(writer.finish(), context);
  context.stage("solve");
  return (
    session.any([]).model &&
    session.consequences(possible ? "brave" : "cautious").map((atom) => readAnswer(atom, writer))
  );
}
