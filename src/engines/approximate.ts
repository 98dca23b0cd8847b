/** The promise of `--approximate`: no upper bound is more than d times its lower one, for a largest conflict of d. */
import type { Context } from "../base/context.js";
import { guaranteeRatio } from "../algorithms/hitting-set/bound/rough-bounds.js";
import type { Part } from "./part.js";

/**
 * Keeps the promise by searching, but only for the vertices that break it, and only as far as they do. So it does a
 * share of the exact ranking's work. Pre: the vertices are identified, and some minimal conflict has `rank` vertices.
 */
export function searchForRatio(part: Part, vertices: readonly number[], rank: number): void {
  const { bounds } = part;
  const cutoffFor = (upper: number): number => Math.ceil(upper / rank) - 1;
  if (bounds.optimumUpper > rank * bounds.optimumLower) part.optimise(cutoffFor(bounds.optimumUpper));
  const loose = vertices.filter((v) => bounds.upper[v] > rank * bounds.lowerOf(v));
  if (loose.length > 0) part.refine(loose, cutoffFor(loose.reduce((most, v) => Math.max(most, bounds.upper[v]), 0)));
}

/** Pre: the part has been estimated. */
export function approximate(part: Part, vertices: readonly number[], context: Context): void {
  if (part.approximate) return part.approximate(vertices);
  part.identify(vertices);
  if (part.graph) guaranteeRatio(part.graph, part.bounds, vertices, (work) => context.poll(work));
  else if (part.bounds.isOptimumOpen(Infinity) || vertices.some((v) => part.bounds.isOpen(v, Infinity)))
    searchForRatio(part, vertices, part.conflictAvoiding([])!.length);
}
