/** From the witnesses of a goal, whichever engine found them, to its space: one part for each component of conflicts. */
import type { Context } from "../../base/context.js";
import { components, supersets, UnionFind } from "../../algorithms/hypergraph/components.js";
import { Optimiser } from "../../algorithms/hitting-set/optimise/optimiser.js";
import type { Relation } from "../../model/relation.js";
import { orderOn, type ItemGraph, type WitnessList } from "../conflict-graph.js";
import { PriorityResolver, type Preferences } from "../eval/priority-pairs.js";
import { FinderPart } from "../finder-part.js";
import type { Part } from "../part.js";
import type { Twins } from "../plan/twins.js";
import { criterionOf, type Problem } from "../problem.js";
import { Space } from "../space.js";
import { ExplicitPart } from "./explicit-part.js";
import { PreferredFinder } from "./preferred-finder.js";
import { TupleCountPart } from "./tuple-count-part.js";

export class SpaceBuilder {
  readonly priorities?: PriorityResolver;
  readonly optimiser: Optimiser;
  private readonly layers: (Relation | undefined)[];

  constructor(
    readonly problem: Problem,
    readonly twins: Twins,
    private readonly context: Context,
  ) {
    this.optimiser = new Optimiser(context, problem.engine === "auto");
    this.layers = [
      ...new Set(problem.plan.goals.flatMap(({ atoms }) => atoms.map(({ predicate }) => predicate.relation))),
    ];
    if (criterionOf(problem.semantics)) this.priorities = new PriorityResolver(problem.spec, context);
  }

  fromWitnesses(witnesses: WitnessList): Space {
    if (witnesses.hasEmpty) return Space.UNREPAIRABLE;
    const { context, twins } = this;
    const whole = witnesses.graph((item) => twins.weight(item));
    context.poll(whole.graph.pins.length + 200);
    const edgeGone = supersets(whole.graph, (work) => context.poll(work));
    const ties = this.problem.oncePerTuple ? this.cellsOfOneTuple(whole) : undefined;
    const pieces = components(whole.graph, { edgeGone, ties });
    const graphs = pieces.map(({ graph, vertices }) => ({ graph, items: vertices.map((v) => whole.items[v]) }));
    context.count("components", graphs.length);
    context.count(
      "conflicts",
      pieces.reduce((sum, { graph }) => sum + graph.m, 0),
    );
    const preferences = this.priorities?.resolve(
      graphs.flatMap(({ graph, items }) => Array.from(graph.edges(), (edge) => edge.map((v) => items[v]))),
    );
    return new Space(new Map(graphs.map((piece) => [this.part(piece, preferences), piece.items])), twins);
  }

  private cellsOfOneTuple({ items }: ItemGraph): UnionFind {
    const { db } = this.problem.plan;
    const ties = new UnionFind(items.length);
    for (let v = 1; v < items.length; v++)
      if (db.tupleOf(items[v], "cell") === db.tupleOf(items[v - 1], "cell")) ties.unite(v, v - 1);
    return ties;
  }

  private part({ graph, items }: ItemGraph, preferences?: Preferences): Part {
    const { context, optimiser } = this;
    const { plan, semantics, engine, oncePerTuple } = this.problem;
    const { db, unit } = plan;
    const order = preferences && orderOn({ graph, items }, preferences, context);
    if (order?.better.some((others) => others.length > 0)) {
      const finder = new PreferredFinder(graph, order, criterionOf(semantics)!, context, engine === "auto");
      return new FinderPart(graph.weights, finder, { graph, order });
    }
    const tupleOf = (v: number): number => db.tupleOf(items[v], unit);
    if (oncePerTuple) return new TupleCountPart(graph, tupleOf, optimiser, context);
    const layerOf = (v: number): number => this.layers.indexOf(db.relationOf[tupleOf(v)]);
    return new ExplicitPart(graph, layerOf, optimiser, context, unit === "cell" ? tupleOf : undefined);
  }
}
