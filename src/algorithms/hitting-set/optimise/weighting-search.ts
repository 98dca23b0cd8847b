/**
 * Local search for light hitting sets, with edge weighting (after Cai et al. 2013, and Gao et al. 2015). It keeps a
 * set just lighter than the best known, and swaps vertices. An edge gains urgency for each step that it stays
 * missed, which drives the search out of local optima.
 */
import { Random } from "../../../base/random.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** So many members are compared for each that is dropped. */
const SAMPLE = 100;

export class WeightingSearch {
  /** The urgency of the edges that a chosen vertex alone hits, or that another would newly hit. */
  private readonly score: Float64Array;
  private readonly flippedAt: Float64Array;
  /** A dropped vertex may not come back before something around it has changed. */
  private readonly barred: Uint8Array;
  private readonly urgency: Float64Array;
  private readonly hits: Int32Array;
  /** The exclusive or of an edge's chosen vertices, which names the vertex when there is only one. */
  private readonly hitters: Int32Array;
  private readonly missed: Bag;
  private readonly members: Bag;
  private readonly random = new Random(1);
  private weight = 0;
  private steps = 0;
  private work = 0;

  /** Pre: `start` hits every edge, and no edge is empty. */
  constructor(
    private readonly graph: Hypergraph,
    start: readonly number[],
  ) {
    const { n, m } = graph;
    this.barred = new Uint8Array(n);
    this.score = new Float64Array(n).map((_, v) => graph.degree(v));
    this.flippedAt = new Float64Array(n);
    this.urgency = new Float64Array(m).fill(1);
    [this.hits, this.hitters] = [new Int32Array(m), new Int32Array(m)];
    [this.missed, this.members] = [new Bag(m), new Bag(n)];
    for (let e = 0; e < m; e++) this.missed.add(e);
    for (const v of start) this.add(v);
  }

  /** Goes on for about `work`. Returns the lightest hitting set that it met, if that weighs less than `below`. */
  run(work: number, below: number): number[] | undefined {
    const { missed, members, score, urgency } = this;
    const { start, pins } = this.graph;
    let best: Int32Array | undefined;
    let [limit, added] = [below, -1];
    for (this.work = 0; this.work < work; this.steps++) {
      while (this.weight >= limit && members.size > 0) this.drop(this.cheapestMember(added));
      if (missed.size === 0) {
        [best, limit] = [members.items.slice(0, members.size), this.weight];
        this.work += members.size / 8;
        continue;
      }
      for (let at = 0; at < missed.size; at++) {
        const e = missed.items[at];
        urgency[e]++;
        for (let p = start[e]; p < start[e + 1]; p++) score[pins[p]]++;
      }
      this.work += 3 * missed.size;
      this.add((added = this.bestIn(missed.items[this.random.below(missed.size)])));
    }
    return best && Array.from(best);
  }

  /** The best of a sample, and of equals the one that has rested longest. */
  private cheapestMember(spared: number): number {
    const { score, flippedAt, random } = this;
    const { items, size } = this.members;
    const { weights } = this.graph;
    const sample = Math.min(size, SAMPLE);
    let [best, least] = [items[0], Infinity];
    for (let tried = 0, at = random.below(size); tried < sample; tried++) {
      const v = items[at];
      if (++at === size) at = 0;
      const loss = score[v] / weights[v];
      if (loss > least || v === spared || (loss === least && flippedAt[v] >= flippedAt[best])) continue;
      best = v;
      least = loss;
    }
    this.work += sample;
    return best;
  }

  private bestIn(e: number): number {
    const { score, flippedAt, barred } = this;
    const { start, pins, weights } = this.graph;
    let [best, highest] = [-1, -1];
    for (let p = start[e]; p < start[e + 1]; p++) {
      const v = pins[p];
      const gain = barred[v] ? 0 : score[v] / weights[v];
      if (gain < highest || (gain === highest && flippedAt[v] >= flippedAt[best])) continue;
      best = v;
      highest = gain;
    }
    return best;
  }

  private add(v: number): void {
    const { hits, hitters, score, urgency } = this;
    const { first, incident, weights } = this.graph;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      if (hits[e] === 1) score[hitters[e]] -= urgency[e];
      hitters[e] ^= v;
      if (hits[e]++ > 0) continue;
      this.missed.remove(e);
      this.rescore(e, v, -urgency[e]);
    }
    this.members.add(v);
    this.weight += weights[v];
    this.flippedAt[v] = this.steps;
    this.work += 10 + 3 * (first[v + 1] - first[v]);
  }

  private drop(v: number): void {
    const { hits, hitters, score, urgency } = this;
    const { first, incident, weights } = this.graph;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const e = incident[i];
      hitters[e] ^= v;
      if (--hits[e] === 1) score[hitters[e]] += urgency[e];
      if (hits[e] > 0) continue;
      this.missed.add(e);
      this.rescore(e, v, urgency[e]);
    }
    this.members.remove(v);
    this.weight -= weights[v];
    this.flippedAt[v] = this.steps;
    this.barred[v] = 1;
    this.work += 10 + 3 * (first[v + 1] - first[v]);
  }

  private rescore(e: number, flipped: number, change: number): void {
    const { start, pins } = this.graph;
    for (let p = start[e]; p < start[e + 1]; p++) {
      if (pins[p] === flipped) continue;
      this.score[pins[p]] += change;
      this.barred[pins[p]] = 0;
    }
    this.work += 2 * (start[e + 1] - start[e]);
  }
}

/** Small numbers, in no order. */
class Bag {
  readonly items: Int32Array;
  size = 0;
  private readonly position: Int32Array;

  constructor(capacity: number) {
    [this.items, this.position] = [new Int32Array(capacity), new Int32Array(capacity)];
  }

  add(item: number): void {
    this.items[(this.position[item] = this.size++)] = item;
  }

  remove(item: number): void {
    const last = this.items[--this.size];
    this.items[(this.position[last] = this.position[item])] = last;
  }
}
