import type { Game, Terms } from "../game.js";

/**
 * A game of terms without the players that are in all of them. Those nearly always come last, so they would take
 * most samples; their part is worked out instead.
 */
export interface VetoFreeGame extends Terms {
  members: Int32Array;
  /** Each is one player. */
  common: number[];
  /** The other vertices that are in some term. */
  vertices: number[];
  /** By vertex, the size of its smallest term in the core. */
  smallest: Int32Array;
}

/** Pre: the terms are minimised, and there are no rules. */
export function coreOf({ members, edges, groups }: Game): VetoFreeGame {
  const degrees = new Int32Array(members.length);
  for (const edge of edges) for (const v of edge) degrees[v]++;
  const isCommon = (v: number): boolean =>
    groups.length === 0 && edges.length > 1 && degrees[v] === edges.length && members[v] === 1;
  const common = edges[0]?.filter(isCommon) ?? [];
  const rest = common.length > 0 ? edges.map((edge) => edge.filter((v) => !isCommon(v))) : edges;
  const smallest = new Int32Array(members.length);
  for (const edge of rest) for (const v of edge) smallest[v] = Math.min(smallest[v] || Infinity, edge.length);
  for (const v of groups.flat(2)) smallest[v] = 2;
  return {
    members,
    edges: rest,
    groups,
    common,
    vertices: [...members.keys()].filter((v) => smallest[v] > 0),
    smallest,
  };
}
