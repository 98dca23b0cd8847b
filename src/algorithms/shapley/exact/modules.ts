/**
 * Modular decomposition, in part. Finds variables that act as one: those that always occur together, and those that
 * have the same partners.
 */
import { ascending } from "../../../base/collections/int-list.js";
import type { Edge, Splitter } from "../../branch/splitter.js";

export function lexicographic(a: Edge, b: Edge): number {
  for (let at = 0; at < a.length && at < b.length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

function mix(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) ^ (mixed >>> 11);
}

/** Whether a without u equals b without v. */
function sameRest(a: Edge, u: number, b: Edge, v: number): boolean {
  if (a.length !== b.length) return false;
  for (let [i, j] = [0, 0]; ;) {
    if (a[i] === u) i++;
    if (b[j] === v) j++;
    if (i === a.length) return true;
    if (a[i++] !== b[j++]) return false;
  }
}

/**
 * The edges with each module replaced by the variable that `combine` makes of it, or undefined if there is none.
 * Hashes only propose modules; each is then compared edge by edge. Pre and post: the edges are in lexicographic order.
 */
export function withModules(
  edges: Edge[],
  splitter: Splitter,
  combine: (kind: "all" | "any", variables: number[]) => number,
): Edge[] | undefined {
  const { vertices, edgesAt } = splitter.incidence(edges);
  const sums = edges.map((edge) => edge.reduce((sum, v) => (sum + mix(v)) | 0, 0));
  const modules = (hashOf: (v: number, e: number) => number, agree: (a: number, b: number) => boolean): number[][] => {
    const first = new Map<number, number>();
    const found = new Map<number, number[]>();
    vertices.forEach((v, at) => {
      let hash = 0;
      for (const e of edgesAt[at]) hash = (hash + hashOf(v, e)) & 0x3fffffff;
      const leader = first.get(hash);
      if (leader === undefined) first.set(hash, at);
      else if (edgesAt[leader].length === edgesAt[at].length && agree(leader, at))
        (found.get(leader) ?? found.set(leader, [vertices[leader]]).get(leader)!).push(v);
    });
    return [...found.values()];
  };
  const together = modules(
    (_, e) => mix(e + 1),
    (a, b) => edgesAt[a].every((e, at) => e === edgesAt[b][at]),
  );
  const kind = together.length > 0 ? "all" : "any";
  const found =
    kind === "all"
      ? together
      : modules(
          (v, e) => mix(sums[e] - mix(v) + 1),
          (a, b) => edgesAt[a].every((e, at) => sameRest(edges[e], vertices[a], edges[edgesAt[b][at]], vertices[b])),
        );
  if (found.length === 0) return undefined;
  const renamed = new Map<number, number | undefined>();
  for (const variables of found) {
    for (const v of variables.sort(ascending)) renamed.set(v, undefined);
    renamed.set(variables[0], combine(kind, variables));
  }
  const isDropped = (v: number): boolean => renamed.has(v) && renamed.get(v) === undefined;
  const merged: Edge[] = [];
  for (const edge of edges) {
    if (!edge.some((v) => renamed.has(v))) merged.push(edge);
    else if (kind === "all" || !edge.some(isDropped))
      merged.push(
        edge
          .filter((v) => !isDropped(v))
          .map((v) => renamed.get(v) ?? v)
          .sort(ascending),
      );
  }
  return merged.sort(lexicographic);
}
