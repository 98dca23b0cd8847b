/**
 * Repairs when conflicts are too many to list, by implicit hitting sets (after Reiter 1987). Candidates are hitting
 * sets of the conflicts met so far; the oracle accepts one, or shows a conflict that it misses.
 */
import { ascending } from "../../../base/collections/int-list.js";
import { filtered, firstOf } from "../../../base/collections/iterables.js";
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import type { Context } from "../../../base/context.js";
import type { CutModel } from "../../../hitting/cut/cut-model.js";
import { Hypergraph, marked, weightOf, type Fixings } from "../../../hitting/hypergraph.js";
import { minimumSets } from "../../../hitting/list/minimum-sets.js";
import { meets, RepairSearch, type Demands } from "../../../hitting/list/repair-search.js";
import type { Optimiser } from "../../../hitting/optimise/optimiser.js";
import type { Finder } from "../../finder-part.js";
import type { RepairFilter } from "../../part.js";

/** A minimal conflict that shares nothing with `removed`, if there is one. It is never empty. */
export type ConflictOracle = (removed: readonly number[]) => number[] | undefined;

export class ImplicitFinder implements Finder {
  private readonly known: number[][] = [];
  private graph: Hypergraph;
  private lightest?: number[];
  private readonly inNoLightest = new Set<number>();
  /** By weight, all repairs of that weight, and whether there may be heavier ones. */
  private readonly levels = new Map<number, { repairs: number[][]; more: boolean }>();

  constructor(
    private readonly weights: Int32Array,
    readonly conflictAvoiding: ConflictOracle,
    private readonly optimiser: Optimiser,
    private readonly context: Context,
    private readonly cut?: CutModel,
  ) {
    this.graph = Hypergraph.of(weights, []);
  }

  /** Learns disjoint conflicts until they and `candidate` leave none. Returns the vertices of those it learnt. */
  private learn(candidate: readonly number[]): number[] {
    const learnt: number[][] = [];
    for (let conflict; (conflict = this.conflictAvoiding([...candidate, ...learnt.flat()]));) {
      learnt.push(conflict);
      this.known.push(conflict);
    }
    this.context.count("conflicts met", learnt.length);
    this.graph = this.graph.plus(learnt);
    return learnt.flat();
  }

  private readonly minimise = (fixings: Fixings, below: number): number[] | undefined => {
    if (this.cut) return this.cut.smallest(fixings, below);
    for (;;) {
      const candidate = this.optimiser.smallest(this.graph, fixings, below);
      if (!candidate || this.learn(candidate).length === 0) return candidate;
    }
  };

  /** Pre: the set hits every conflict. Post: it is minimal, and the known conflicts prove so. */
  private shrink(set: number[]): number[] {
    const needed = new Set(set);
    for (const v of set.toReversed()) {
      needed.delete(v);
      const left = marked(this.weights.length, needed);
      const hasProof = this.graph.edgesAt(v).some((e) => this.graph.edge(e).every((u) => !left[u]));
      if (hasProof || this.learn([...needed]).length > 0) needed.add(v);
    }
    return [...needed];
  }

  /**
   * Every repair lighter than `below`; it returns whether there may be heavier ones. Once all minimal hitting sets
   * of the known conflicts are repairs, there is no other repair, and no other minimal conflict.
   */
  private *explore(below: number): Generator<number[], boolean> {
    const seen = new SequenceSet();
    for (;;) {
      const search = new RepairSearch(this.graph, {}, this.context);
      search.below = below;
      const conflicts = this.graph.m;
      while (this.graph.m === conflicts) {
        if (!search.next()) return search.wasCut;
        let repair = search.deleted.toSorted(ascending);
        if (seen.find(repair) >= 0) continue;
        const missed = this.learn(repair);
        // Turning a failed candidate into a repair lets an unbounded list start at once.
        if (missed.length > 0 && below < Infinity) break;
        if (missed.length > 0) repair = this.shrink([...repair, ...missed]).sort(ascending);
        if (seen.size === seen.add(repair)) yield repair;
      }
    }
  }

  any({ hit = [], keep = [] }: Demands): number[] | undefined {
    if (this.cut && hit.length + keep.length === 0) return this.smallest(undefined, Infinity);
    return firstOf(filtered(this.explore(Infinity), (repair) => meets(repair, { hit, keep }, this.weights.length)));
  }

  smallest(anyOf: readonly number[] | undefined, below: number): number[] | undefined {
    const lightest = (this.lightest ??= this.minimise({}, below));
    const optimum = lightest ? weightOf(lightest, this.weights) : Infinity;
    if (optimum >= below) return undefined;
    if (!anyOf) return lightest;
    for (const v of anyOf.filter((vertex) => !this.inNoLightest.has(vertex))) {
      const found = this.minimise({ take: [v] }, optimum + 1);
      if (found) return found;
      this.inNoLightest.add(v);
    }
    return firstOf(this.heavier(anyOf, optimum + 1, below));
  }

  /** The lightest repairs that hold one of `anyOf`, going up one weight at a time. */
  private heavier(anyOf: readonly number[], from: number, below: number): number[][] {
    const wanted = marked(this.weights.length, anyOf);
    for (let weight = from; weight < below; weight++) {
      let level = this.levels.get(weight);
      if (!level) {
        const repairs: number[][] = [];
        const exploration = this.explore(weight + 1);
        let step = exploration.next();
        for (; !step.done; step = exploration.next())
          if (weightOf(step.value, this.weights) === weight) repairs.push(step.value);
        this.levels.set(weight, (level = { repairs, more: step.value }));
      }
      const found = level.repairs.filter((repair) => repair.some((v) => wanted[v]));
      if (found.length > 0 || !level.more) return found;
    }
    return [];
  }

  *repairs({ minimum, containing }: RepairFilter): Generator<number[]> {
    if (!minimum)
      return yield* filtered(
        this.explore(Infinity),
        (repair) => containing === undefined || repair.includes(containing),
      );
    const take = containing === undefined ? [] : [containing];
    const optimum = weightOf(this.smallest(undefined, Infinity)!, this.weights);
    const first = this.minimise({ take }, optimum + 1);
    if (first) yield* minimumSets(this.minimise, this.weights, first, take);
    else yield* this.heavier(take, optimum + 1, Infinity);
  }

  *conflicts(): Generator<number[]> {
    const exploration = this.explore(Infinity);
    for (let listed = 0, done = false; !done;) {
      done = exploration.next().done!;
      while (listed < this.known.length) yield this.known[listed++];
    }
  }
}
