/**
 * A zero-suppressed decision diagram (ZDD, Minato 1993): a family of sets as the paths of a graph. Counting, and finding
 * the lightest sets, take one pass over its nodes.
 */
import { ascending } from "../../base/collections/int-list.js";
import type { Fixings } from "../hypergraph/hypergraph.js";
import { ALL, NONE, type Bdd, type BddManager } from "./bdd.js";

/** More than all weights together, so that holding one more wanted vertex outweighs any weight. */
const PRIZE = 2 ** 31;

export class Zdd {
  /** Nodes 0 and 1 are the leaves NONE and ALL. A node's successors come before it, and the root is last. */
  private readonly vertices = [-1, -1];
  private readonly lows = [NONE, ALL];
  private readonly highs = [NONE, ALL];
  private root = ALL;

  private constructor(private readonly weights: Int32Array) {}

  /** A function read this way keeps its lightest good sets: each path stands for the set of the vertices it takes. */
  static of(bdds: BddManager, root: Bdd, vertexOf: (level: number) => number, weights: Int32Array): Zdd {
    const family = new Zdd(weights);
    const reached = new Set([root]);
    for (const node of reached) reached.add(bdds.low(node)).add(bdds.high(node));
    const copies = new Map([NONE, ALL].map((leaf) => [leaf, leaf]));
    for (const node of [...reached].filter((any) => any > ALL).sort(ascending))
      copies.set(
        node,
        family.add(vertexOf(bdds.vertex(node)), copies.get(bdds.low(node))!, copies.get(bdds.high(node))!),
      );
    family.root = copies.get(root)!;
    return family;
  }

  /** Pre: the sets differ, and none is empty. */
  static listing(sets: number[][], weights: Int32Array): Zdd {
    const family = new Zdd(weights);
    family.root = NONE;
    for (const [first, ...rest] of sets.toReversed()) {
      const high = rest.reduceRight((tail, v) => family.add(v, NONE, tail), ALL);
      family.root = family.add(first, family.root, high);
    }
    return family;
  }

  private add(vertex: number, low: number, high: number): number {
    this.lows.push(low);
    this.highs.push(high);
    return this.vertices.push(vertex) - 1;
  }

  get size(): number {
    return this.vertices.length;
  }

  /** By node, the least cost of a path to ALL. */
  private costs(cost: (v: number) => number): Float64Array {
    const { vertices, lows, highs } = this;
    const least = new Float64Array(this.size);
    least[NONE] = Infinity;
    for (let node = 2; node < least.length; node++)
      least[node] = Math.min(least[lows[node]], cost(vertices[node]) + least[highs[node]]);
    return least;
  }

  /** The sets that meet the fixings or, with `minimum`, the lightest of them. */
  *sets({ take = [], keep = [] }: Fixings, minimum: boolean): Generator<number[]> {
    const { vertices, lows, highs, weights, root } = this;
    const [taken, kept] = [new Set(take), new Set(keep)];
    const cost = (v: number): number =>
      kept.has(v) ? Infinity : (minimum ? weights[v] : 0) - (taken.has(v) ? PRIZE : 0);
    const least = this.costs(cost);
    if (least[root] >= PRIZE * (1 - taken.size)) return;
    const set: number[] = [];
    for (const open = [[root, 0]]; open.length > 0;) {
      const [start, length] = open.pop()!;
      set.length = length;
      for (let node = start; node !== ALL;) {
        const mayTake = cost(vertices[node]) + least[highs[node]] === least[node];
        if (mayTake && least[lows[node]] === least[node]) open.push([lows[node], set.length]);
        if (mayTake) set.push(vertices[node]);
        node = mayTake ? highs[node] : lows[node];
      }
      yield set.slice();
    }
  }

  count(minimum: boolean): bigint {
    const { vertices, lows, highs, weights } = this;
    const cost = (v: number): number => (minimum ? weights[v] : 0);
    const least = this.costs(cost);
    const counts = [0n, 1n];
    for (let node = 2; node < this.size; node++) {
      const without = least[lows[node]] === least[node] ? counts[lows[node]] : 0n;
      counts.push(without + (cost(vertices[node]) + least[highs[node]] === least[node] ? counts[highs[node]] : 0n));
    }
    return counts[this.root];
  }

  /** By vertex, the weight of the lightest set that holds it. */
  sizes(): number[] {
    const { vertices, lows, highs, weights } = this;
    const below = this.costs((v) => weights[v]);
    const above = new Float64Array(this.size).fill(Infinity);
    const sizes = new Array<number>(weights.length).fill(Infinity);
    above[this.root] = 0;
    for (let node = this.root; node > ALL; node--) {
      const taking = above[node] + weights[vertices[node]];
      above[lows[node]] = Math.min(above[lows[node]], above[node]);
      above[highs[node]] = Math.min(above[highs[node]], taking);
      sizes[vertices[node]] = Math.min(sizes[vertices[node]], taking + below[highs[node]]);
    }
    return sizes;
  }
}
