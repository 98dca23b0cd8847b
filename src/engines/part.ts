import type { Bounds } from "../algorithms/hypergraph/bounds.js";
import type { Hypergraph } from "../algorithms/hypergraph/hypergraph.js";
import { countByListing, type AtLeast } from "../algorithms/hitting-set/count/count.js";
import type { PriorityOrder } from "../algorithms/hitting-set/list/priorities.js";

export interface RepairFilter {
  /** Only the lightest of the repairs that pass the rest of the filter. */
  minimum?: boolean;
  containing?: number;
}

/**
 * An independent component of a repair problem, over vertices 0 .. n-1. It has a repair, and no repair is empty.
 * A repair of the whole is one repair of each part, so sizes add up and counts multiply.
 */
export abstract class Part {
  abstract readonly bounds: Bounds;
  /** The minimal conflicts, where they are all at hand. */
  readonly graph?: Hypergraph;
  readonly order?: PriorityOrder;
  /** What to report besides `bounds` when a run is stopped. It never takes part in an exact result. */
  readonly fallback?: Bounds;

  /** Without a `source`, the conflicts are those of the `graph`. The parts of a general plan have neither. */
  constructor(
    readonly weights: Int32Array,
    private readonly source?: ConflictSource,
  ) {}

  /** Tightens the bounds, in polynomial time. */
  abstract estimate(vertices: readonly number[]): void;
  /** Post: the optimum is exact, or proved to be above the cutoff. */
  abstract optimise(cutoff: number): void;
  /** Post: each vertex's size is exact, or proved to be above the cutoff. */
  abstract refine(vertices: readonly number[], cutoff: number): void;
  /** Post: each vertex has a finite upper bound, or is proved to be no cause. */
  abstract identify(vertices: readonly number[]): void;
  /** Takes the place of `approximate` in approximate.ts, where the part knows a quicker way. */
  approximate?(vertices: readonly number[]): void;
  abstract repairs(filter: RepairFilter): Iterable<number[]>;
  /** The rest of each conflict that holds v, where that is known without a `graph`. */
  partnersOf?(v: number): Iterable<number[]>;

  /** The number of repairs. A long count tells `atLeast` lower bounds. */
  count(minimum: boolean, atLeast: AtLeast): bigint {
    return countByListing(this.repairs({ minimum }), atLeast);
  }

  conflicts(): Iterable<number[]> {
    return this.source?.conflicts() ?? (this.graph ?? noConflicts()).edges();
  }

  /** A minimal conflict that shares nothing with `removed`. */
  conflictAvoiding(removed: readonly number[]): number[] | undefined {
    if (this.source) return this.source.conflictAvoiding(removed);
    const graph = this.graph ?? noConflicts();
    const hit = new Uint8Array(graph.m);
    for (const v of removed) for (let i = graph.first[v]; i < graph.first[v + 1]; i++) hit[graph.incident[i]] = 1;
    return hit.includes(0) ? graph.edge(hit.indexOf(0)) : undefined;
  }
}

export type ConflictSource = Pick<Part, "conflicts" | "conflictAvoiding">;

/** The planner refuses the tasks that would come here. */
export function noConflicts(): never {
  throw new Error("a general plan has no conflicts");
}
