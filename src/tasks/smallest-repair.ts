import { ascending } from "../base/collections/int-list.js";
import type { Context, StopReason } from "../base/context.js";
import type { Space } from "../engines/space.js";
import type { Item } from "../spec/data/database.js";

/** A smallest repair or, if the run is stopped, the smallest one found. Absent if there is none, or none was found. */
export function smallestRepair(space: Space, context: Context): { repair?: Item[]; stopped?: StopReason } {
  const stopped = context.untilStopped(() => {
    for (const part of space.parts) part.estimate([]);
    for (const part of space.parts) part.optimise(Infinity);
  });
  if (space.unrepairable || space.parts.some((part) => !part.bounds.best)) return { stopped };
  const repair: Item[] = [];
  for (const part of space.parts) space.expand(part, part.bounds.best!, repair);
  return { repair: repair.sort(ascending), stopped };
}
