/** Responsibility is 1/size, and a size is the other parts' optima plus the best repair of the cause's part with it. */
import { groupBy } from "../base/collections/group-by.js";
import { ascending } from "../base/collections/int-list.js";
import type { Context } from "../base/context.js";
import { approximate } from "../engines/approximate.js";
import type { Part } from "../engines/part.js";
import type { Location, Space } from "../engines/space.js";
import type { Bounds } from "../hitting/bound/bounds.js";
import type { Item } from "../spec/data/database.js";

type CellLocation = Location & { cell?: Item };

/** Something to rank: an item, or under `--by tuple` a tuple, which is as responsible as its best cell. */
export interface Located {
  item: Item;
  locations: CellLocation[];
}

export interface Wanted {
  /** Only sizes up to this. */
  ceiling: number;
  mostResponsible: boolean;
  top: number;
  /** How much to establish: that an item is a cause, polynomial bounds on its size, or the size. */
  depth: "cause" | "bounds" | "size";
}

interface Measure {
  size: number;
  lower: number;
  /**
   * Where only the most responsible causes are wanted: whether this is proved to be one, or merely may be. It can be
   * proved while the size is still open, since that also depends on the other parts.
   */
  mostResponsible?: "proved" | "possible";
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
  private readonly parts: Part[];

  /** The items are in input order. */
  constructor(
    private readonly space: Space,
    private readonly located: Located[],
    private readonly wanted: Wanted,
    private readonly context: Context,
  ) {
    this.parts = located.length === 0 ? [] : space.partsBySize();
  }

  private verticesByPart(located: Located[]): (part: Part) => number[] {
    const groups = groupBy([...new Set(located.map(({ locations }) => locations))].flat(), ({ part }) => part);
    return (part) => [...new Set(groups.get(part)?.map(({ vertex }) => vertex))];
  }

  private total(measure: (part: Part) => number): number {
    return this.parts.reduce((sum, part) => sum + measure(part), 0);
  }

  /** Does the work. It can be stopped at any point, and `result` is true nonetheless. */
  run(): void {
    const { parts, context } = this;
    const { ceiling, mostResponsible, top, depth } = this.wanted;
    const vertices = this.verticesByPart(this.located);
    if (depth === "cause") return parts.forEach((part) => part.identify(vertices(part)));
    context.detail = () => this.progress();
    let least = 0;
    for (const part of parts) if ((least += part.bounds.optimumLower) > ceiling) return;
    for (const part of parts) part.estimate(vertices(part));
    if (depth === "bounds") return parts.forEach((part) => approximate(part, vertices(part), context));

    least = this.total(({ bounds }) => bounds.optimumLower);
    for (const part of parts) {
      least -= part.bounds.optimumLower;
      part.optimise(ceiling - least);
      if ((least += part.bounds.optimumLower) > ceiling) return;
    }
    const slack = mostResponsible ? 0 : ceiling - least;
    if (top < this.located.length) this.refineTop(slack);
    else for (const part of parts) part.refine(vertices(part), part.bounds.optimumUpper + slack);
  }

  /** Goes up by distance from the optimum, and at each distance in input order, only until there are enough. */
  private refineTop(slack: number): void {
    const distance = ({ locations }: Located, bound: "lower" | "upper"): number => {
      let least = Infinity;
      for (let at = 0; at < locations.length; at++) {
        const { part, vertex } = locations[at];
        const size = bound === "lower" ? part.bounds.lowerOf(vertex) : part.bounds.upper[vertex];
        least = Math.min(least, size - part.bounds.optimumUpper);
      }
      return least;
    };
    const atLeast = (one: Located): number => distance(one, "lower");
    let missing = this.wanted.top;
    for (let rest = this.located; missing > 0;) {
      const level = rest.reduce((lowest, one) => Math.min(lowest, atLeast(one)), Infinity);
      if (level > slack || level === Infinity) return;
      // Far from the optimum, looking further at once spares a round for each empty level.
      const reach = level < 4 ? level : Math.min(slack, 2 * level);
      const candidates = rest.filter((one) => atLeast(one) === level);
      for (let from = 0; from < candidates.length && missing > 0;) {
        // Batches grow while they turn out to be in vain. One may also rule out the members of later ones.
        const batch = candidates
          .slice(from, (from += Math.max(missing, from >> 2)))
          .filter((one) => atLeast(one) === level);
        const vertices = this.verticesByPart(batch);
        for (const part of new Set(batch.flatMap(({ locations }) => locations.map(({ part }) => part))))
          part.refine(vertices(part), part.bounds.optimumUpper + reach);
        missing -= batch.filter((one) => distance(one, "upper") === level).length;
      }
      rest = rest.filter((one) => atLeast(one) > level);
    }
  }

  private progress(): string {
    const open = this.located.filter(({ locations }) =>
      locations.some(({ part, vertex }) => part.bounds.isOpen(vertex, Infinity)),
    ).length;
    return `${this.located.length - open} of ${this.located.length} settled`;
  }

  result(stopped: boolean): Ranking {
    const { space, wanted } = this;
    const sources = ({ bounds, fallback }: Part): Bounds[] => (stopped && fallback ? [bounds, fallback] : [bounds]);
    const leastBy = (part: Part, bound: (bounds: Bounds) => number): Bounds =>
      sources(part).reduce((a, b) => (bound(b) < bound(a) ? b : a));
    const bestOf = (part: Part): Bounds => leastBy(part, (bounds) => bounds.optimumUpper);
    const floorOf = (part: Part): number => leastBy(part, (bounds) => -bounds.optimumLower).optimumLower;
    const [lowest, best] = [this.total(floorOf), this.total((part) => bestOf(part).optimumUpper)];
    const { ceiling } = wanted;

    const measure = (locations: CellLocation[]): Measure => {
      const found: Measure = { size: Infinity, lower: Infinity, without: () => [] };
      let [proved, possible] = [false, false];
      for (const { part, vertex, cell } of locations) {
        const source = leastBy(part, (bounds) => bounds.upper[vertex]);
        const floor = leastBy(part, (bounds) => -bounds.lowerOf(vertex)).lowerOf(vertex);
        found.lower = Math.min(found.lower, lowest - floorOf(part) + floor);
        proved ||= source.upper[vertex] <= floorOf(part);
        possible ||= floor <= bestOf(part).optimumUpper;
        const size = (wanted.depth === "cause" ? 0 : best - bestOf(part).optimumUpper) + source.upper[vertex];
        if (!(size < found.size)) continue;
        found.size = size;
        found.without = (item) => {
          const items = space.expand(part, source.evidenceFor(vertex));
          for (const other of space.parts) if (other !== part) space.expand(other, bestOf(other).best!, items);
          return items.filter((member) => member !== (cell ?? item)).sort(ascending);
        };
      }
      if (wanted.mostResponsible && possible) found.mostResponsible = proved ? "proved" : "possible";
      return found;
    };
    // Twins share their locations, and so their measure.
    const measures = new Map<CellLocation[], Measure>();
    const causes: Ranked[] = [];
    let undecided = false;
    for (const { item, locations } of this.located) {
      const { size, lower, mostResponsible, without } =
        measures.get(locations) ?? measures.set(locations, measure(locations)).get(locations)!;
      if (lower === Infinity || lower > ceiling || (wanted.mostResponsible && !mostResponsible)) continue;
      if (size < Infinity) causes.push({ item, size, lower, mostResponsible, without });
      else undecided = true;
    }
    const doubt = ({ mostResponsible }: Ranked): number => Number(mostResponsible === "possible");
    if (wanted.depth !== "cause") causes.sort((a, b) => a.size - b.size || doubt(a) - doubt(b));
    const mayNotBelong = ({ size, mostResponsible }: Ranked): boolean =>
      size > ceiling || mostResponsible === "possible";
    const mayBeMisplaced = wanted.top < causes.length && causes.some(({ size, lower }) => size !== lower);
    const isOpen = wanted.depth === "bounds" && (undecided || mayBeMisplaced || causes.some(mayNotBelong));
    const smallest = this.parts.length > 0 && wanted.depth !== "cause" && lowest === best ? best : undefined;
    return { causes: causes.slice(0, wanted.top), smallest, certain: !stopped && !isOpen };
  }
}
