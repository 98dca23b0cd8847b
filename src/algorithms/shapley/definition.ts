/** Scores by trying every coalition. It serves `--check`, so it shares nothing with the compilation. */
import type { Context } from "../../base/context.js";
import { absolute, gcd, ZERO, type Rational } from "../../base/rational.js";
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

/** Worths whose common denominator grows past this are rounded, to about so many parts of 1. */
const FINEST = 2n ** 400n;

/** For any game. `worths` is by coalition, as a bit mask. */
export function scoresOfWorths(worths: Rational[], measure: Measure): { scores: Rational[]; isRounded: boolean } {
  const n = sizeOf(worths.length - 1);
  let unit = 1n;
  for (const [, bottom] of worths) if (unit < FINEST && unit % bottom !== 0n) unit *= bottom / gcd(unit, bottom);
  const isRounded = unit >= FINEST;
  const wholes = worths.map(([top, bottom]) => (top * unit) / bottom);
  const weigh = weigher(n, measure);
  const scores = Array.from({ length: n }, (_, v): Rational => {
    const gained = new Array<bigint>(n).fill(0n);
    for (let mask = 0; mask < wholes.length; mask++)
      if (!(mask & (1 << v))) gained[sizeOf(mask)] += wholes[mask | (1 << v)] - wholes[mask];
    const [top, bottom] = weigh(gained);
    // Rounding moves a score by less than two units.
    return isRounded && absolute(top) < 2n * bottom ? ZERO : [top, bottom * unit];
  });
  return { scores, isRounded };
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
