/** One smallest repair, or the best that time allows. */
import { ascending } from "../base/collections/int-list.js";
import type { Context, StopReason } from "../base/context.js";
import type { SetsResult } from "../base/types.js";
import type { Space } from "../engines/space.js";
import type { Item } from "../model/database.js";

export interface BestRepair {
  items: Item[];
  size: number;
  sizeAtLeast: number;
}

/** The smallest repair found so far, if every part has one. It does no search. */
export function bestSoFar(space: Space, context: Context): BestRepair | undefined {
  if (space.unrepairable) return undefined;
  const best: BestRepair = { items: [], size: 0, sizeAtLeast: 0 };
  for (const part of space.parts) {
    const sources = context.unhurried(() => (part.fallback ? [part.bounds, part.fallback] : [part.bounds]));
    const lightest = sources.reduce((a, b) => (b.optimumUpper < a.optimumUpper ? b : a));
    if (!lightest.best) return undefined;
    space.expand(part, lightest.best, best.items);
    best.size += lightest.optimumUpper;
    best.sizeAtLeast += Math.max(...sources.map(({ optimumLower }) => optimumLower));
  }
  best.items.sort(ascending);
  return best;
}

/** A cheap pass over all parts goes first, so that a stop in one hard part leaves good bounds on the others. */
export function optimiseAll(space: Space): void {
  const parts = space.partsBySize();
  for (const part of parts) part.estimate([]);
  for (const part of parts) part.optimise(Infinity);
}

export function smallestRepair(space: Space, context: Context): { best?: BestRepair; stopped?: StopReason } {
  const stopped = context.untilStopped(() => optimiseAll(space));
  return { best: bestSoFar(space, context), stopped };
}

export function publishBest({ items, size, sizeAtLeast }: BestRepair, id: (item: Item) => string): SetsResult["best"] {
  return { set: items.map(id), size, sizeAtLeast };
}
