/** Scores by trying every coalition. It serves `--check`, so it shares nothing with the compilation. */
import type { Context } from "../../base/context.js";
import type { Rational } from "../../base/rational.js";
import { components } from "../hypergraph/components.js";
import type { Hypergraph } from "../hypergraph/hypergraph.js";
import type { Measure } from "./game.js";

/** The most players in one component, in all, and in a game that is not monotone. */
export const DEFINITION_LIMITS = { connected: 22, players: 300, signed: 14 };

/** By size, a number of coalitions. */
type Counts = bigint[];

function times(a: Counts, b: Counts): Counts {
  const product = new Array<bigint>(a.length + b.length - 1).fill(0n);
  a.forEach((x, i) => b.forEach((y, j) => (product[i + j] += x * y)));
  return product;
}

/** From the net number of coalitions of each size that one of n players decides, to that player's score. */
function weigher(n: number, measure: Measure): (decided: Counts) => Rational {
  const factorials = [1n];
  for (let k = 1; k <= n; k++) factorials.push(factorials[k - 1] * BigInt(k));
  const weight = (size: number): bigint => (measure === "shapley" ? factorials[size] * factorials[n - 1 - size] : 1n);
  const total = measure === "shapley" ? factorials[n] : 2n ** BigInt(Math.max(0, n - 1));
  return (decided) => [decided.reduce((sum, count, size) => sum + count * weight(size), 0n), total];
}

function sizeOf(mask: number): number {
  let size = 0;
  for (let rest = mask; rest > 0; rest &= rest - 1) size++;
  return size;
}

/** For any game. `wins` is by coalition, as a bit mask. */
export function scoresOfTable(wins: Uint8Array, measure: Measure): Rational[] {
  const n = sizeOf(wins.length - 1);
  const weigh = weigher(n, measure);
  return Array.from({ length: n }, (_, v) => {
    const decided = new Int32Array(n + 1);
    wins.forEach((outcome, mask) => (decided[sizeOf(mask)] += wins[mask | (1 << v)] - outcome));
    return weigh(Array.from(decided.subarray(0, n), BigInt));
  });
}

/** The losing coalitions, and for each player those among them that would win with it. */
function tryAll(graph: Hypergraph, context: Context): { losing: Counts; decided: Counts[] } {
  const { n } = graph;
  const wins = new Uint8Array(2 ** n);
  for (const edge of graph.edges()) wins[edge.reduce((mask, v) => mask | (1 << v), 0)] = 1;
  for (let mask = 0; mask < wins.length; mask++) {
    context.poll(n);
    for (let v = 0; v < n && !wins[mask]; v++) wins[mask] = wins[mask & ~(1 << v)];
  }
  const counts = Array.from({ length: n + 1 }, () => new Int32Array(n + 1));
  for (let mask = 0; mask < wins.length; mask++) {
    if (wins[mask]) continue;
    context.poll(n);
    const size = sizeOf(mask);
    counts[n][size]++;
    for (let v = 0; v < n; v++) counts[v][size] += wins[mask | (1 << v)];
  }
  const decided = counts.map((row) => Array.from(row.subarray(0, n), BigInt));
  return { losing: decided.pop()!, decided };
}

/** Each vertex is one player, and each edge a minimal witness. Undefined if there are too many coalitions. */
export function scoresByDefinition(graph: Hypergraph, measure: Measure, context: Context): Rational[] | undefined {
  const pieces = components(graph);
  if (graph.n > DEFINITION_LIMITS.players || pieces.some((piece) => piece.graph.n > DEFINITION_LIMITS.connected))
    return undefined;
  const tried = pieces.map((piece) => tryAll(piece.graph, context));
  const weigh = weigher(graph.n, measure);
  const scores: Rational[] = [];
  pieces.forEach(({ vertices }, at) => {
    context.poll(graph.n ** 2);
    const elsewhere = tried.reduce((all, { losing }, other) => (other === at ? all : times(all, losing)), [1n]);
    vertices.forEach((v, own) => (scores[v] = weigh(times(tried[at].decided[own], elsewhere))));
  });
  return scores;
}
