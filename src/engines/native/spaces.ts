/** The native engine: its own joins, then hitting sets. Under `auto` it may hand a hard component to clingo. */
import { mapped } from "../../base/collections/iterables.js";
import type { Context } from "../../base/context.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { components, supersets, UnionFind } from "../../algorithms/hypergraph/components.js";
import type { PriorityOrder } from "../../algorithms/hitting-set/list/priorities.js";
import { Optimiser } from "../../algorithms/hitting-set/optimise/optimiser.js";
import type { Item } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { groundFinder } from "../asp/ground.js";
import { orderOn, WitnessList, type ItemGraph } from "../conflict-graph.js";
import { FinderPart } from "../finder-part.js";
import type { Part } from "../part.js";
import { isFlat } from "../plan/plan.js";
import { criterionOf, type AnswerSpace, type Problem } from "../problem.js";
import { Space } from "../space.js";
import { Circuit } from "./circuit.js";
import { findKeyGroups } from "../plan/key-groups.js";
import { PriorityResolver } from "../eval/priority-pairs.js";
import { Twins } from "../plan/twins.js";
import { Lineage } from "../provenance/witnesses.js";
import { circuitParts } from "./parts/circuit-part.js";
import { ExplicitPart } from "./parts/explicit-part.js";
import { KeyGroupPart } from "./parts/key-group-part.js";
import { PreferredFinder } from "./parts/preferred-finder.js";
import { TupleCountPart } from "./parts/tuple-count-part.js";

/** The native engine gives up, where clingo may not. */
export class TooLargeNatively extends WhydlError {
  constructor(message: string, span: Span) {
    super(
      "limit",
      failure("limit", message, "raise the limit with --max-witnesses, or try --engine asp", span).diagnostics,
    );
  }
}

export function nativeSpaces(problem: Problem, context: Context): AnswerSpace[] {
  const { plan, strategy } = problem;
  context.stage("merge rows");
  const twins = strategy.twins ? new Twins(plan, context, strategy.twins.apart) : Twins.unmerged(plan.db, plan.unit);
  const { groups, rowsOf } = strategy.keyGroups
    ? findKeyGroups(plan, twins, context)
    : { groups: [], rowsOf: twins.rowsOf };
  const lineage = new Lineage(plan, rowsOf, context);
  context.stage("conflicts");
  const builder = new SpaceBuilder(problem, twins, context);
  const spaces = lineage.answers.map(({ values, node }) => {
    const space = isFlat(plan)
      ? builder.fromFlat(lineage, node)
      : builder.fromCircuit(new Circuit(lineage, node, context));
    return { answer: values, space: () => space };
  });
  builder.priorities?.warnOfIdleStatements();
  if (groups.length === 0) return spaces;
  // A dependency has no head, so the goal has at most this one answer.
  const space = withKeyGroups(spaces[0]?.space() ?? Space.CONSISTENT, groups, twins);
  return [{ answer: [], space: () => space }];
}

function withKeyGroups(space: Space, groups: Item[][], twins: Twins): Space {
  if (space.unrepairable) return space;
  const parts = groups.map((items): [Part, Item[]] => [
    new KeyGroupPart(new Int32Array(items.map((item) => twins.weight(item)))),
    items,
  ]);
  return new Space(new Map([...space.items, ...parts]), twins);
}

export class SpaceBuilder {
  readonly priorities?: PriorityResolver;
  private readonly optimiser: Optimiser;
  private readonly layers: (Relation | undefined)[];

  constructor(
    private readonly problem: Problem,
    private readonly twins: Twins,
    private readonly context: Context,
  ) {
    this.optimiser = new Optimiser(context, problem.engine === "auto");
    this.layers = [
      ...new Set(problem.plan.goals.flatMap(({ atoms }) => atoms.map(({ predicate }) => predicate.relation))),
    ];
    if (criterionOf(problem.semantics)) this.priorities = new PriorityResolver(problem.spec, context);
  }

  fromFlat(lineage: Lineage, node: number): Space {
    const witnesses = new WitnessList();
    lineage.forEachRule(node, witnesses.add);
    return this.fromWitnesses(witnesses);
  }

  fromCircuit(circuit: Circuit): Space {
    const { context, problem } = this;
    const { items } = circuit;
    if (circuit.holdsWithoutItems()) return Space.UNREPAIRABLE;
    const witnesses = circuit.expand(problem.strategy.expansionWork, problem.strategy.listsConflicts);
    context.choose(witnesses ? "circuit expanded into conflicts" : "conflicts found on demand");
    if (witnesses)
      return this.fromWitnesses(WitnessList.of(mapped(witnesses, (witness) => witness.map((v) => items[v]))));
    if (problem.strategy.listsConflicts)
      throw new TooLargeNatively(
        "this task needs all minimal conflicts, and these views have too many",
        problem.plan.views[0].span,
      );
    const weights = new Int32Array(items.map((item) => this.twins.weight(item)));
    return new Space(circuitParts(circuit, weights, problem.strategy.coreWork, this.optimiser, context), this.twins);
  }

  fromWitnesses(witnesses: WitnessList): Space {
    if (witnesses.hasEmpty) return Space.UNREPAIRABLE;
    const { context, twins } = this;
    const whole = witnesses.graph((item) => twins.weight(item));
    context.poll(whole.graph.pins.length + 200);
    const edgeGone = supersets(whole.graph, (work) => context.poll(work));
    const pieces = components(whole.graph, {
      edgeGone,
      ties: this.problem.oncePerTuple ? this.cellsOfOneTuple(whole) : undefined,
    });
    const graphs = pieces.map(({ graph, vertices }) => ({ graph, items: vertices.map((v) => whole.items[v]) }));
    context.count("components", graphs.length);
    context.count(
      "conflicts",
      pieces.reduce((sum, { graph }) => sum + graph.m, 0),
    );
    const preferences = this.priorities?.resolve(
      graphs.flatMap(({ graph, items }) => Array.from(graph.edges(), (edge) => edge.map((v) => items[v]))),
    );
    return new Space(
      new Map(
        graphs.map((piece) => [this.part(piece, preferences && orderOn(piece, preferences, context)), piece.items]),
      ),
      twins,
    );
  }

  private cellsOfOneTuple({ items }: ItemGraph): UnionFind {
    const { db } = this.problem.plan;
    const ties = new UnionFind(items.length);
    for (let v = 1; v < items.length; v++)
      if (db.tupleOf(items[v], "cell") === db.tupleOf(items[v - 1], "cell")) ties.unite(v, v - 1);
    return ties;
  }

  private part({ graph, items }: ItemGraph, order?: PriorityOrder): Part {
    const { context, optimiser } = this;
    const { plan, semantics, engine, oncePerTuple } = this.problem;
    const { db, unit } = plan;
    if (order?.better.some((others) => others.length > 0)) {
      const criterion = criterionOf(semantics)!;
      const helper = engine === "auto" ? () => groundFinder(graph, context, { order, criterion }) : undefined;
      return new FinderPart(graph.weights, new PreferredFinder(graph, order, criterion, context, helper), {
        graph,
        order,
      });
    }
    if (!oncePerTuple)
      return new ExplicitPart(
        graph,
        (v) => this.layers.indexOf(db.relationOf[db.tupleOf(items[v], unit)]),
        optimiser,
        context,
        unit === "cell" ? (v) => db.tupleOf(items[v], unit) : undefined,
      );
    const numbers = new Map<number, number>();
    const tupleOf = items
      .map((cell) => db.tupleOf(cell, unit))
      .map((tuple) => numbers.get(tuple) ?? numbers.set(tuple, numbers.size).get(tuple)!);
    return new TupleCountPart(graph, tupleOf, optimiser, context);
  }
}
