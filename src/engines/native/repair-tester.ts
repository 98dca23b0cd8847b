/** Asks whether some repair meets demands that may span several parts, without listing repairs. */
import { Budget } from "../../base/budget.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { UnionFind } from "../../algorithms/hypergraph/components.js";
import { Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import { PriorityOrder } from "../../algorithms/hitting-set/list/priorities.js";
import { RepairSearch, type Demands } from "../../algorithms/hitting-set/list/repair-search.js";
import { Optimiser } from "../../algorithms/hitting-set/optimise/optimiser.js";
import type { Item } from "../../model/database.js";
import { groundFinder } from "../clingo/hypergraph.js";
import { criterionOf, type Problem } from "../problem.js";
import type { Space } from "../space.js";
import { ExplicitPart } from "../parts/explicit-part.js";
import { PreferredFinder } from "../parts/preferred-finder.js";

/** `whole` asks for the repair itself; otherwise any defined result only means that one exists. */
type Find = (demands: Demands, whole: boolean) => number[] | undefined;

/** Each finder holds a hypergraph, so all are dropped once there are so many. A rough figure. */
const MOST_REMEMBERED = 10_000;

/** It numbers the vertices of all parts in one sequence. Every part of the space must list its conflicts. */
export class RepairTester {
  private readonly partOf: number[] = [];
  private readonly offsets: number[] = [];
  private readonly vertexOf = new Map<Item, number>();
  private readonly finders = new Map<string, Find>();
  private readonly optimiser: Optimiser;

  constructor(
    private readonly space: Space,
    private readonly problem: Problem,
    private readonly context: Context,
  ) {
    this.optimiser = new Optimiser(context, problem.engine === "auto");
    [...space.items.values()].forEach((items, part) => {
      this.offsets.push(this.partOf.length);
      for (const item of items) this.vertexOf.set(item, this.partOf.push(part) - 1);
    });
  }

  /** Undefined for an item in no conflict, which every repair keeps. */
  vertex(item: Item): number | undefined {
    return this.vertexOf.get(this.space.twins.leader(item));
  }

  /** A repair's deletions within the parts that the demands, or the `watched` vertices, touch. */
  find({ hit = [], keep = [] }: Demands, watched?: number[]): number[] | undefined {
    const { partOf, offsets } = this;
    const touched = [...new Set([...hit.flat(), ...keep, ...(watched ?? [])].map((v) => partOf[v]))].sort(ascending);
    const slot = new Map(touched.map((part, at) => [part, at]));
    const ties = new UnionFind(touched.length);
    for (const set of hit) for (const v of set) ties.unite(slot.get(partOf[v])!, slot.get(partOf[set[0]])!);
    const groupOf = (v: number): number => ties.find(slot.get(partOf[v])!);
    const [hits, keeps] = [groupBy(hit, (set) => groupOf(set[0])), groupBy(keep, groupOf)];
    const deleted: number[] = [];
    for (const [group, parts] of groupBy(touched, (part) => ties.find(slot.get(part)!))) {
      const vertices = parts.flatMap((part) => Array.from(this.space.parts[part].weights, (_, v) => offsets[part] + v));
      const local = new Map(vertices.map((v, at) => [v, at]));
      const localise = (set: number[] = []): number[] => set.map((v) => local.get(v)!);
      const found = this.finder(parts)(
        { hit: hits.get(group)?.map(localise), keep: localise(keeps.get(group)) },
        watched !== undefined,
      );
      if (!found) return undefined;
      for (const v of found) deleted.push(vertices[v]);
    }
    return deleted;
  }

  private finder(parts: number[]): Find {
    if (this.finders.size > MOST_REMEMBERED) this.finders.clear();
    return getOrInsert(this.finders, parts.join(), () => this.newFinder(parts));
  }

  private newFinder(numbers: number[]): Find {
    const { context } = this;
    const { semantics, engine } = this.problem;
    const parts = numbers.map((number) => this.space.parts[number]);
    let size = 0;
    const shifts = parts.map(({ weights }) => (size += weights.length) - weights.length);
    const shifted = (sets: Iterable<number[]>, at: number): number[][] =>
      Array.from(sets, (set) => set.map((v) => v + shifts[at]));
    const weights = Int32Array.from(parts.flatMap((part) => [...part.weights]));
    const edges = (): number[][] => parts.flatMap((part, at) => shifted(part.graph!.edges(), at));
    const graph = parts.length === 1 ? parts[0].graph! : Hypergraph.of(weights, edges());
    if (semantics === "cardinality") {
      const part =
        parts.length === 1 ? (parts[0] as ExplicitPart) : new ExplicitPart(graph, () => 0, this.optimiser, context);
      return (demands) => part.lightestMeeting(demands);
    }
    const criterion = criterionOf(semantics);
    if (criterion && parts.some((part) => part.order)) {
      const better = parts.flatMap((part, at) => shifted(part.order?.better ?? Array.from(part.weights, () => []), at));
      const order = new PriorityOrder(graph, better, context);
      const finder = new PreferredFinder(graph, order, criterion, context, engine === "auto");
      return (demands) => finder.any(demands);
    }
    const helper = lazy(() => groundFinder(graph, context));
    return (demands, whole) => {
      const search = new RepairSearch(graph, { ...demands, decideOnly: !whole }, context);
      if (engine === "auto") search.budget = new Budget(context.shortcuts.searchSteps);
      if (search.next()) return search.deleted;
      return search.budget.left < 0 ? helper().any(demands) : undefined;
    };
  }
}
