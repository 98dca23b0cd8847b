/** Responsibility is 1/size, and a size is the other parts' optima plus the best repair of the cause's part with it. */
import { getOrInsert } from "../base/collections/get-or-insert.js";
import { groupBy } from "../base/collections/group-by.js";
import { ascending, IntList } from "../base/collections/int-list.js";
import type { Context } from "../base/context.js";
import { approximate } from "../engines/approximate.js";
import type { Part } from "../engines/part.js";
import type { Location, Space } from "../engines/space.js";
import type { Bounds } from "../algorithms/hypergraph/bounds.js";
import type { Item } from "../model/database.js";

type CellLocation = Location & { cell?: Item };

/** Something to rank: twins, or under `--by tuple` a tuple, which is as responsible as its best cell. */
export interface Located {
  /** No other has a twin of these. */
  items: Item[];
  locations: CellLocation[];
}

export interface Wanted {
  /** Only sizes up to this. */
  cutoff: number;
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

interface Measured {
  items: Item[];
  measure: Measure;
}

export interface Ranked extends Measure {
  item: Item;
}

export function contingencyOf({ item, without }: Ranked, context: Context): Item[] {
  return context.unhurried(() => without(item));
}

export interface CauseRanking {
  /** The most responsible first. */
  causes: Int32Array;
  /** Made on demand, since millions of twins may share a few measures. */
  rankedAs: (cause: Item) => Ranked;
  smallest?: number;
  /** False if the list may hold a cause that a filter excludes, or lack one. */
  certain: boolean;
}

/** From this distance to the optimum on, looking twice as far at once spares a round for each empty level. */
const FAR = 4;

const itemsIn = (located: Located[]): number => located.reduce((sum, { items }) => sum + items.length, 0);

export class Ranker {
  private readonly parts: Part[];

  constructor(
    private readonly space: Space,
    private readonly located: Located[],
    private readonly wanted: Wanted,
    private readonly context: Context,
  ) {
    this.parts = located.length === 0 ? [] : space.partsBySize();
  }

  private verticesByPart(located: Located[]): (part: Part) => number[] {
    const groups = new Map<Part, number[]>();
    for (const { locations } of located)
      for (const { part, vertex } of locations) getOrInsert(groups, part, () => []).push(vertex);
    return (part) => [...new Set(groups.get(part))];
  }

  private total(measure: (part: Part) => number): number {
    return this.parts.reduce((sum, part) => sum + measure(part), 0);
  }

  /** Does the work. It can be stopped at any point, and `result` is true nonetheless. */
  run(): void {
    const { parts, context } = this;
    const { cutoff, mostResponsible, top, depth } = this.wanted;
    const vertices = this.verticesByPart(this.located);
    if (depth === "cause") return parts.forEach((part) => part.identify(vertices(part)));
    context.detail = () => this.progress();
    let least = 0;
    for (const part of parts) if ((least += part.bounds.optimumLower) > cutoff) return;
    for (const part of parts) part.estimate(vertices(part));
    if (depth === "bounds") return parts.forEach((part) => approximate(part, vertices(part), context));

    least = this.total(({ bounds }) => bounds.optimumLower);
    for (const part of parts) {
      least -= part.bounds.optimumLower;
      part.optimise(cutoff - least);
      if ((least += part.bounds.optimumLower) > cutoff) return;
    }
    const slack = mostResponsible ? 0 : cutoff - least;
    if (top < itemsIn(this.located)) this.refineTop(slack);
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
    const singles = this.located.flatMap(({ items, locations }) => items.map((item) => ({ items: [item], locations })));
    for (let rest = singles.sort((a, b) => a.items[0] - b.items[0]); missing > 0;) {
      const level = rest.reduce((lowest, one) => Math.min(lowest, atLeast(one)), Infinity);
      if (level > slack || level === Infinity) return;
      const reach = level < FAR ? level : Math.min(slack, 2 * level);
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
    const settled = this.located.filter(({ locations }) =>
      locations.every(({ part, vertex }) => !part.bounds.isOpen(vertex, Infinity)),
    );
    return `${itemsIn(settled)} of ${itemsIn(this.located)} settled`;
  }

  result(stopped: boolean): CauseRanking {
    const { space, wanted } = this;
    const leastBy = ({ bounds, fallback }: Part, bound: (bounds: Bounds) => number): Bounds =>
      stopped && fallback && bound(fallback) < bound(bounds) ? fallback : bounds;
    const bestOf = (part: Part): Bounds => leastBy(part, (bounds) => bounds.optimumUpper);
    const optimumLowerOf = (part: Part): number => leastBy(part, (bounds) => -bounds.optimumLower).optimumLower;
    const [lowest, best] = [this.total(optimumLowerOf), this.total((part) => bestOf(part).optimumUpper)];
    const { cutoff } = wanted;

    const measure = (locations: CellLocation[]): Measure => {
      const found: Measure = { size: Infinity, lower: Infinity, without: () => [] };
      let [proved, possible] = [false, false];
      for (const { part, vertex, cell } of locations) {
        const source = leastBy(part, (bounds) => bounds.upper[vertex]);
        const vertexLower = leastBy(part, (bounds) => -bounds.lowerOf(vertex)).lowerOf(vertex);
        found.lower = Math.min(found.lower, lowest - optimumLowerOf(part) + vertexLower);
        proved ||= source.upper[vertex] <= optimumLowerOf(part);
        possible ||= vertexLower <= bestOf(part).optimumUpper;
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
    const measured: Measured[] = [];
    let undecided = false;
    for (const { items, locations } of this.located) {
      const found = measure(locations);
      const { size, lower, mostResponsible } = found;
      if (lower === Infinity || lower > cutoff || (wanted.mostResponsible && !mostResponsible)) continue;
      if (size < Infinity) measured.push({ items, measure: found });
      else undecided = true;
    }
    const causes = inOrder(measured, wanted);
    const mayNotBelong = ({ measure: { size, mostResponsible } }: Measured): boolean =>
      size > cutoff || mostResponsible === "possible";
    const mayBeMisplaced = wanted.top < causes.length && measured.some(({ measure }) => measure.size !== measure.lower);
    const isOpen = wanted.depth === "bounds" && (undecided || mayBeMisplaced || measured.some(mayNotBelong));
    const smallest = this.parts.length > 0 && wanted.depth !== "cause" && lowest === best ? best : undefined;
    const measures = new Map<Item, Measure>();
    for (const { items, measure } of measured) measures.set(space.twins.leader(items[0]), measure);
    const rankedAs = (item: Item): Ranked => {
      const { size, lower, mostResponsible, without } = measures.get(space.twins.leader(item))!;
      return { item, size, lower, mostResponsible, without };
    };
    return { causes: causes.subarray(0, wanted.top), rankedAs, smallest, certain: !stopped && !isOpen };
  }
}

/** By size, proved before possible, then in input order. */
function inOrder(measured: Measured[], { depth }: Wanted): Int32Array {
  const levels = groupBy(measured, ({ measure: { size, mostResponsible } }) =>
    depth === "cause" ? 0 : 2 * size + Number(mostResponsible === "possible"),
  );
  const causes = new IntList();
  for (const level of [...levels.keys()].sort(ascending)) {
    const from = causes.length;
    for (const { items } of levels.get(level)!) for (const item of items) causes.push(item);
    causes.view().subarray(from).sort();
  }
  return causes.view();
}
