import { weightOf } from "./hypergraph.js";

type Evidence = number[] | (() => number[]);

/**
 * What is proved so far about one part: its optimum, and for each vertex its size, which is the weight of the
 * lightest repair that holds it. Every field is true at every moment, so a run can be stopped anywhere.
 */
export class Bounds {
  optimumLower = 0;
  optimumUpper = Infinity;
  /** A repair of weight `optimumUpper`. */
  best?: number[];
  /** Set by whoever would stop a search at a repair this light. The search offers one as soon as it has it. */
  enough?: number;
  /** Infinity while the vertex is not known to be a cause. */
  readonly upper: number[];
  private readonly lower: number[];
  private readonly evidence: (Evidence | undefined)[];

  constructor(private readonly weights: Int32Array) {
    this.upper = new Array<number>(weights.length).fill(Infinity);
    this.lower = new Array<number>(weights.length).fill(1);
    this.evidence = new Array<Evidence | undefined>(weights.length).fill(undefined);
  }

  /** Infinity once the vertex is known to be no cause. */
  lowerOf(v: number): number {
    return Math.max(this.lower[v], this.optimumLower);
  }

  isOpen(v: number, cutoff: number): boolean {
    const lower = this.lowerOf(v);
    return lower < this.upper[v] && lower <= cutoff;
  }

  /** Whether v has no upper bound yet, and is not ruled out: it may or may not be a cause. */
  isUnknown(v: number): boolean {
    return this.upper[v] === Infinity && this.lowerOf(v) < Infinity;
  }

  isOptimumOpen(cutoff: number): boolean {
    return this.optimumLower < this.optimumUpper && this.optimumLower <= cutoff;
  }

  /** Takes note of a repair. */
  offer(repair: number[], weight = weightOf(repair, this.weights)): void {
    if (weight < this.optimumUpper) [this.optimumUpper, this.best] = [weight, repair];
    for (const v of repair) this.offerFor(v, weight, repair);
  }

  /** The evidence is a hitting set of that weight, in which v alone hits some edge. */
  offerFor(v: number, weight: number, evidence: Evidence): void {
    if (weight >= this.upper[v]) return;
    this.upper[v] = weight;
    this.evidence[v] = evidence;
  }

  /** Takes note that no repair with v weighs less than `below`, other than those offered. */
  exclude(v: number, below: number): void {
    this.lower[v] = Math.max(this.lower[v], Math.min(below, this.upper[v]));
  }

  excludeOptimum(below: number): void {
    this.optimumLower = Math.max(this.optimumLower, Math.min(below, this.optimumUpper));
  }

  /** Takes note that the best repairs have all been offered. */
  settleAll(): void {
    this.excludeOptimum(Infinity);
    for (let v = 0; v < this.upper.length; v++) this.exclude(v, Infinity);
  }

  evidenceFor(v: number): number[] {
    const evidence = this.evidence[v]!;
    return typeof evidence === "function" ? evidence() : evidence;
  }
}
