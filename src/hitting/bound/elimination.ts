/**
 * Ranks every vertex of a tree-like hypergraph at once, by min-sum message passing over an elimination order.
 * Each vertex owns a table over its bag: itself as bit 0, then its neighbours at the time it was eliminated.
 */
import type { Context } from "../../base/context.js";
import type { Hypergraph } from "../hypergraph.js";
import type { Bounds } from "./bounds.js";

const MOST_ENTRIES = 20_000_000;
/** Above any weight, yet small enough that a sum of millions of them is exact. */
const IMPOSSIBLE = 2 ** 31;

/** By least degree, lazily. Undefined if some bag would be too wide. */
function eliminate(graph: Hypergraph, width: number, context: Context): number[][] | undefined {
  if (graph.rank > width + 1 || graph.m > graph.n * width * 2) return undefined;
  const neighbours = Array.from({ length: graph.n }, (): Set<number> | undefined => new Set());
  const connect = (vertices: number[]): void =>
    vertices.forEach((u) => vertices.forEach((v) => u !== v && neighbours[u]!.add(v)));
  for (const edge of graph.edges()) connect(edge);
  const byDegree = Array.from({ length: width + 1 }, (): number[] => []);
  const file = (v: number): unknown => byDegree[neighbours[v]!.size]?.push(v);
  neighbours.forEach((_, v) => file(v));
  const bags: number[][] = [];
  for (let entries = 0; bags.length < graph.n;) {
    const degree = byDegree.findIndex((waiting) => waiting.length > 0);
    if (degree < 0 || entries > MOST_ENTRIES) return undefined;
    const v = byDegree[degree].pop()!;
    if (neighbours[v]?.size !== degree) continue;
    context.poll(10 + degree * degree);
    const others = [...neighbours[v]];
    neighbours[v] = undefined;
    for (const u of others) neighbours[u]!.delete(v);
    connect(others);
    others.forEach(file);
    bags.push([v, ...others]);
    entries += 2 << degree;
  }
  return bags;
}

/** For each state of `bag`, the state of `part` within it. */
function projection(bag: number[], part: number[]): Int32Array {
  const states = new Int32Array(1 << bag.length);
  bag.forEach((v, bit) => {
    const image = part.includes(v) ? 1 << part.indexOf(v) : 0;
    for (let state = 0; state < 1 << bit; state++) states[state | (1 << bit)] = states[state] | image;
  });
  return states;
}

/** Settles all of `bounds` and returns true, or returns false if the hypergraph is too wide. It must be connected. */
export function rankByElimination(graph: Hypergraph, bounds: Bounds, context: Context): boolean {
  const bags = eliminate(graph, context.shortcuts.eliminationWidth, context);
  if (!bags) return false;
  const position = new Int32Array(graph.n);
  bags.forEach(([v], at) => (position[v] = at));
  const homeOf = (vertices: number[]): number => Math.min(...vertices.map((v) => position[v]));
  const parents = bags.map((bag) => homeOf(bag.slice(1)));
  const tables = bags.map((bag) =>
    new Float64Array(1 << bag.length).map((_, state) => (state & 1) * graph.weights[bag[0]]),
  );
  const filed = [...graph.edges()].map((edge) => {
    const home = homeOf(edge);
    const mask = edge.reduce((bits, v) => bits | (1 << bags[home].indexOf(v)), 0);
    context.poll(tables[home].length);
    for (let state = 0; state < tables[home].length; state++)
      if ((state & mask) === 0) tables[home][state] = IMPOSSIBLE;
    return { home, mask };
  });

  // Upward, a table gains the cost of all below it. Downward, it gains the rest, and then holds whole weights.
  const message = (table: Float64Array, rest: number): number => Math.min(table[2 * rest], table[2 * rest + 1]);
  for (let at = 0; at < bags.length - 1; at++) {
    const parent = tables[parents[at]];
    context.poll(parent.length);
    projection(bags[parents[at]], bags[at].slice(1)).forEach(
      (rest, state) => (parent[state] += message(tables[at], rest)),
    );
  }
  for (let at = bags.length - 2; at >= 0; at--) {
    const [table, parent] = [tables[at], tables[parents[at]]];
    context.poll(parent.length);
    const whole = new Float64Array(table.length / 2).fill(IMPOSSIBLE);
    projection(bags[parents[at]], bags[at].slice(1)).forEach(
      (rest, state) => (whole[rest] = Math.min(whole[rest], parent[state])),
    );
    whole.forEach((weight, rest) => {
      const outside = weight - message(table, rest);
      for (const state of [2 * rest, 2 * rest + 1]) table[state] = Math.min(IMPOSSIBLE, table[state] + outside);
    });
  }

  /** A lightest hitting set that agrees with one state of one bag. */
  const extend = (home: number, state: number): number[] => {
    const choice = new Int8Array(graph.n).fill(-1);
    const adopt = (at: number, chosen: number): void => bags[at].forEach((v, bit) => (choice[v] = (chosen >> bit) & 1));
    const decide = (at: number): void => {
      const decided = bags[at].reduce((bits, v, bit) => (choice[v] < 0 ? bits : bits | (1 << bit)), 0);
      const wanted = bags[at].reduce((bits, v, bit) => (choice[v] > 0 ? bits | (1 << bit) : bits), 0);
      adopt(
        at,
        tables[at].reduce(
          (best, weight, other) => ((other & decided) === wanted && weight < tables[at][best] ? other : best),
          wanted,
        ),
      );
    };
    adopt(home, state);
    for (let at = parents[home]; at < bags.length; at = parents[at]) decide(at);
    for (let at = bags.length - 1; at >= 0; at--) if (choice[bags[at][0]] < 0) decide(at);
    return [...choice.keys()].filter((v) => choice[v] === 1);
  };
  const root = tables[bags.length - 1];
  bounds.offer(extend(bags.length - 1, Number(root[1] < root[0])));
  for (const { home, mask } of filed) {
    context.poll(tables[home].length);
    tables[home].forEach((weight, state) => {
      const hit = state & mask;
      if (hit === 0 || (hit & (hit - 1)) !== 0 || weight >= IMPOSSIBLE) return;
      const v = bags[home][31 - Math.clz32(hit)];
      if (weight < bounds.upper[v]) bounds.offerFor(v, weight, () => extend(home, state));
    });
  }
  bounds.settleAll();
  return true;
}
