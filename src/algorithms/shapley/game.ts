/** Monotone games, whose players are tuples. A coalition wins if it makes a goal true. */
import type { Edge, Splitter } from "../branch/splitter.js";
import { GOAL, nodeCount, type HornRule } from "../circuit/horn.js";

export type Measure = "shapley" | "banzhaf";

/**
 * What is known of a game's players. In *terms*, each is a cause. *Recursive* rules can hide players who never decide
 * anything. In a *signed* game, which is no `Game`, a player can also turn a winning coalition into a losing one.
 */
export type GameKind = "terms" | "recursive" | "signed";

/** Two or more classes of vertices. Any two vertices of different classes win, as rows that break a dependency do. */
export type MultipartiteGroup = number[][];

/** A coalition wins by holding an edge, by two classes of a group, or by deriving the goal. The empty one loses. */
export interface Game {
  /** By vertex, the number of players that it stands for. It is present if any of them is. */
  members: Int32Array;
  edges: Edge[];
  groups: MultipartiteGroup[];
  rules: HornRule[];
}

export type Terms = Pick<Game, "edges" | "groups">;

/** The score of each player of one vertex. Logarithms are natural, and serve where doubles would underflow. */
export interface Score {
  /** Of the magnitude. */
  log: number;
  /** Only where the game is not monotone. The other fields describe the score without its sign. */
  isNegative?: boolean;
  fraction?: readonly [numerator: bigint, denominator: bigint];
  /** Only for an estimate: the logarithms of the ends of its interval. */
  interval?: [low: number, high: number];
  /** The low end lies that far on the other side of 0. */
  crossesZero?: boolean;
}

/** By vertex. A vertex that never decides anything has none. */
export type Scores = (Score | undefined)[];

export function restrictedGroup(group: MultipartiteGroup, stays: (v: number) => boolean): MultipartiteGroup[] {
  const classes = group.map((members) => members.filter(stays)).filter((members) => members.length > 0);
  return classes.length > 1 ? [classes] : [];
}

/** Post: each edge, and each pair of a group, is a minimal winning set. So each vertex that is left is a cause. */
export function minimised({ edges, groups }: Terms, splitter: Splitter): Terms {
  const minimal = splitter.thin(edges, edges);
  if (groups.length === 0) return { edges: minimal, groups };
  const alone = new Set(minimal.filter((edge) => edge.length === 1).flat());
  const rest = alone.size > 0 ? groups.flatMap((group) => restrictedGroup(group, (v) => !alone.has(v))) : groups;
  const places = new Map(minimal.flat().map((v): [number, [group: number, side: number][]] => [v, []]));
  rest.forEach((group, at) =>
    group.forEach((members, side) => members.forEach((v) => places.get(v)?.push([at, side]))),
  );
  const holdsPair = (edge: Edge): boolean => {
    const sides = new Map<number, number>();
    return edge.some((v) =>
      places.get(v)!.some(([at, side]) => (sides.get(at) ?? sides.set(at, side).get(at)) !== side),
    );
  };
  return { edges: minimal.filter((edge) => !holdsPair(edge)), groups: rest };
}

export function pairCount(groups: MultipartiteGroup[]): number {
  let pairs = 0;
  for (const group of groups) {
    let earlier = 0;
    for (const { length } of group) [pairs, earlier] = [pairs + earlier * length, earlier + length];
  }
  return pairs;
}

/** The same game with no groups. */
export function withPairs({ edges, groups }: Terms, splitter: Splitter): Edge[] {
  const all = [...edges];
  for (const group of groups) {
    const earlier: number[] = [];
    for (const members of group) {
      for (const v of members) for (const u of earlier) all.push(u < v ? [u, v] : [v, u]);
      for (const v of members) earlier.push(v);
    }
  }
  return splitter.thin(all, all);
}

/** Each edge as it is, and each group as one list with -1 before each class. */
export function spelled({ edges, groups }: Terms): Edge[] {
  const spell = (group: MultipartiteGroup): Edge => {
    const list: number[] = [];
    for (const members of group) {
      list.push(-1);
      for (const v of members) list.push(v);
    }
    return list;
  };
  return [...edges, ...groups.map(spell)];
}

export function unspelled(lists: Edge[]): Terms {
  const terms: Terms = { edges: [], groups: [] };
  for (const list of lists) {
    if (list[0] >= 0) terms.edges.push(list);
    else {
      const group: MultipartiteGroup = [];
      for (const v of list) {
        if (v < 0) group.push([]);
        else group[group.length - 1].push(v);
      }
      terms.groups.push(group);
    }
  }
  return terms;
}

/** The same game as rules alone. A group takes two nodes a class: one for it, and one for it or any class before. */
export function asRules({ edges, groups }: Terms, given: HornRule[]): HornRule[] {
  const rules = [...given, ...edges.map((edge): HornRule => ({ head: GOAL, needs: [...edge] }))];
  let next = nodeCount(given);
  for (const group of groups) {
    group.forEach((members, at) => {
      const [before, own, upTo] = [next - 1, next++, next++];
      for (const v of members) rules.push({ head: own, needs: [v] });
      rules.push({ head: upTo, needs: [~own] });
      if (at > 0) rules.push({ head: upTo, needs: [~before] }, { head: GOAL, needs: [~own, ~before] });
    });
  }
  return rules;
}
