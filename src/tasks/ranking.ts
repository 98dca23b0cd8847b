/** Sizes of causes. A size is the other parts' optima plus the best repair of its own part that holds the cause. */
import { groupBy } from "../base/collections/group-by.js";
import { ascending } from "../base/collections/int-list.js";
import type { Item } from "../spec/data/database.js";
import type { Bounds } from "../hitting/bound/bounds.js";
import { guaranteeRatio } from "../hitting/bound/rough-bounds.js";
import type { Context } from "../base/context.js";
import type { Part } from "../engines/part.js";
import type { Location, Placed, Space } from "../engines/space.js";

type Place = Location & { cell?: Item };

/** Something to rank: an item, or under `--by tuple` a tuple, which is as responsible as its best cell. */
export interface Target {
  item: Item;
  places: Place[];
}

export interface Wanted {
  /** Only sizes up to this. */
  ceiling: number;
  mostResponsible: boolean;
  top: number;
  /** How much to establish: that a target is a cause, polynomial bounds on its size, or the size. */
  depth: "cause" | "bounds" | "size";
}

interface Measure {
  size: number;
  lower: number;
  /** The other items of a repair of that size. */
  without(cause: Item): Item[];
}

export interface Ranked extends Measure {
  item: Item;
}

export function contingencyOf({ item, without }: Ranked, context: Context): Item[] {
  return context.unhurried(() => without(item));
}

export interface Ranking {
  causes: Ranked[];
  smallest?: number;
  /** False if the list may hold a cause that a filter excludes, or lack one. */
  certain: boolean;
}

export class Ranker {
  private readonly parts: Placed[];

  /** The targets are in input order. */
  constructor(
    private readonly space: Space,
    private readonly targets: Target[],
    private readonly wanted: Wanted,
    private readonly context: Context,
  ) {
    // Small parts first: if time runs out, it should be in the hard one.
    this.parts = targets.length === 0 ? [] : space.parts.toSorted((a, b) => a.items.length - b.items.length);
  }

  private verticesByPart(targets: Target[]): (placed: Placed) => number[] {
    const groups = groupBy([...new Set(targets.map(({ places }) => places))].flat(), ({ placed }) => placed);
    return (placed) => [...new Set(groups.get(placed)?.map(({ vertex }) => vertex))];
  }

  private total(measure: (part: Part) => number): number {
    return this.parts.reduce((sum, { part }) => sum + measure(part), 0);
  }

  /** Does the work. It can be stopped at any point, and `result` is true nonetheless. */
  run(): void {
    const { parts, context } = this;
    const { ceiling, mostResponsible, top, depth } = this.wanted;
    const vertices = this.verticesByPart(this.targets);
    if (depth === "cause") return parts.forEach((placed) => placed.part.identify(vertices(placed)));
    context.detail = () => this.progress();
    let least = 0;
    for (const { part } of parts) if ((least += part.bounds.optimumLower) > ceiling) return;
    for (const placed of parts) placed.part.estimate(vertices(placed));
    if (depth === "bounds")
      return parts.forEach(
        (placed) =>
          placed.part.graph &&
          guaranteeRatio(placed.part.graph, placed.part.bounds, vertices(placed), (work) => context.poll(work)),
      );

    least = this.total(({ bounds }) => bounds.optimumLower);
    for (const { part } of parts) {
      least -= part.bounds.optimumLower;
      part.optimise(ceiling - least);
      if ((least += part.bounds.optimumLower) > ceiling) return;
    }
    const slack = mostResponsible ? 0 : ceiling - least;
    if (top < this.targets.length) this.refineTop(slack);
    else for (const placed of parts) placed.part.refine(vertices(placed), placed.part.bounds.optimumUpper + slack);
  }

  /** Goes up by distance from the optimum, and at each distance in input order, only until there are enough. */
  private refineTop(slack: number): void {
    const distance = ({ places }: Target, bound: (bounds: Bounds, v: number) => number): number =>
      Math.min(
        ...places.map(({ placed, vertex }) => bound(placed.part.bounds, vertex) - placed.part.bounds.optimumUpper),
      );
    const atLeast = (target: Target): number => distance(target, (bounds, v) => bounds.lowerOf(v));
    let missing = this.wanted.top;
    for (let rest = this.targets; missing > 0;) {
      const level = rest.reduce((lowest, target) => Math.min(lowest, atLeast(target)), Infinity);
      if (level > slack || level === Infinity) return;
      // Far from the optimum, looking further at once spares a round for each empty level.
      const reach = level < 4 ? level : Math.min(slack, 2 * level);
      const candidates = rest.filter((target) => atLeast(target) === level);
      for (let from = 0; from < candidates.length && missing > 0;) {
        // Batches grow while they turn out to be in vain.
        const batch = candidates.slice(from, (from += Math.max(missing, from >> 2)));
        const vertices = this.verticesByPart(batch);
        for (const placed of new Set(batch.flatMap(({ places }) => places.map((place) => place.placed))))
          placed.part.refine(vertices(placed), placed.part.bounds.optimumUpper + reach);
        missing -= batch.filter((target) => distance(target, (bounds, v) => bounds.upper[v]) === level).length;
      }
      rest = rest.filter((target) => atLeast(target) > level);
    }
  }

  private progress(): string {
    const open = this.targets.filter(({ places }) =>
      places.some(({ placed, vertex }) => placed.part.bounds.isOpen(vertex, Infinity)),
    ).length;
    return `${this.targets.length - open} of ${this.targets.length} settled`;
  }

  result(stopped: boolean): Ranking {
    const { space, wanted } = this;
    const sources = ({ bounds, fallback }: Part): Bounds[] => (stopped && fallback ? [bounds, fallback] : [bounds]);
    const leastBy = (part: Part, bound: (bounds: Bounds) => number): Bounds =>
      sources(part).reduce((a, b) => (bound(b) < bound(a) ? b : a));
    const bestOf = (part: Part): Bounds => leastBy(part, (bounds) => bounds.optimumUpper);
    const floorOf = (part: Part): number => leastBy(part, (bounds) => -bounds.optimumLower).optimumLower;
    const [lowest, best] = [this.total(floorOf), this.total((part) => bestOf(part).optimumUpper)];
    const ceiling = Math.min(wanted.ceiling, wanted.mostResponsible ? best : Infinity);

    const measure = (places: Place[]): Measure => {
      const found: Measure = { size: Infinity, lower: Infinity, without: () => [] };
      for (const { placed, vertex, cell } of places) {
        const { part } = placed;
        const source = leastBy(part, (bounds) => bounds.upper[vertex]);
        const floor = leastBy(part, (bounds) => -bounds.lowerOf(vertex)).lowerOf(vertex);
        found.lower = Math.min(found.lower, lowest - floorOf(part) + floor);
        const size = (wanted.depth === "cause" ? 0 : best - bestOf(part).optimumUpper) + source.upper[vertex];
        if (!(size < found.size)) continue;
        found.size = size;
        found.without = (item) => {
          const items = space.expand(placed, source.evidenceFor(vertex));
          for (const other of space.parts) if (other !== placed) space.expand(other, bestOf(other.part).best!, items);
          return items.filter((member) => member !== (cell ?? item)).sort(ascending);
        };
      }
      return found;
    };
    // Twins share their places, and so their measure.
    const measures = new Map<Place[], Measure>();
    const causes: Ranked[] = [];
    for (const { item, places } of this.targets) {
      const { size, lower, without } = measures.get(places) ?? measures.set(places, measure(places)).get(places)!;
      if (size < Infinity && lower <= ceiling) causes.push({ item, size, lower, without });
    }
    if (wanted.depth !== "cause") causes.sort((a, b) => a.size - b.size);
    const isFiltered =
      wanted.top < causes.length || wanted.mostResponsible || causes.some(({ size }) => size > ceiling);
    const isExact = wanted.depth !== "bounds" || causes.every(({ size, lower }) => size === lower);
    const smallest = this.parts.length > 0 && wanted.depth !== "cause" && lowest === best ? best : undefined;
    return { causes: causes.slice(0, wanted.top), smallest, certain: !stopped && (isExact || !isFiltered) };
  }
}
