/** A hitting-set problem as a network in which each vertex owns `share` arcs and all other arcs are uncuttable. */
import type { Context } from "../../base/context.js";
import type { Fixings, Hypergraph } from "../hypergraph.js";
import { ArcList, Digraph, SINK, SOURCE } from "./digraph.js";
import { FlowNetwork, UNCUTTABLE } from "./flow-network.js";

/** A minimum cut under some fixings. */
export interface Cut {
  /** Per share, and rounded up. */
  readonly weight: number;
  /** The vertices with all their arcs in the cut, and those with none. It costs a search of the whole network. */
  sides(): { take: number[]; keep: number[] };
}

export class CutModel {
  private readonly network: FlowNetwork;
  /** The vertices made free in the flow that `undo` returns to. */
  private freed?: string;
  /** How many flows the network has held. */
  private flows = 0;

  /** The first arcs belong to the vertices, in their order. */
  constructor(
    arcs: ArcList,
    private readonly weights: Int32Array,
    private readonly share: number,
    context: Context,
  ) {
    this.network = new FlowNetwork(new Digraph(arcs), context);
  }

  /** A minimum cut under the fixings, if it weighs less than `below`. It stays valid through later calls. */
  solve(fixings: Fixings, below = Infinity): Cut | undefined {
    const weight = this.weigh(fixings, below);
    if (weight >= below) return undefined;
    const flow = this.flows;
    return {
      weight,
      sides: () => {
        if (flow !== this.flows) this.weigh(fixings, Infinity);
        return this.sides(fixings);
      },
    };
  }

  /** The weight of a minimum cut under the fixings, per share and rounded up. Exact if it is less than `below`. */
  private weigh({ take = [], keep = [] }: Fixings, below: number): number {
    const { network, weights, share } = this;
    this.flows++;
    if (this.freed !== take.join()) {
      this.freed = undefined;
      const free = new Set(take);
      network.maximise((arc) => {
        const v = Math.floor(arc / 2 / share);
        return v >= weights.length ? UNCUTTABLE : free.has(v) ? 0 : weights[v];
      });
      this.freed = take.join();
    }
    network.undo();
    const paid = take.reduce((sum, v) => sum + weights[v], 0);
    const enough = Math.min(UNCUTTABLE / 2, share * (below - paid - 1) + 1);
    for (const v of keep) for (let arc = 0; arc < share; arc++) network.harden(2 * (v * share + arc), enough);
    return network.value >= UNCUTTABLE / 2 ? Infinity : paid + Math.ceil(network.value / share);
  }

  /** Pre: the network holds the maximum flow for these fixings. */
  private sides({ take = [] }: Fixings): { take: number[]; keep: number[] } {
    this.network.findCut();
    const free = new Set(take);
    const sides = { take: [] as number[], keep: [] as number[] };
    for (let v = 0; v < this.weights.length; v++) {
      let cut = 0;
      for (let arc = 0; arc < this.share; arc++) cut += Number(this.network.crosses(2 * (v * this.share + arc)));
      if (cut === this.share || free.has(v)) sides.take.push(v);
      else if (cut === 0) sides.keep.push(v);
    }
    return sides;
  }

  /** With a share of 1: for each vertex, whether some minimum cut holds it. */
  inSomeMinimum(): boolean[] {
    this.weigh({}, Infinity);
    const cuttable = this.network.cuttable();
    return Array.from(this.weights, (_, v) => cuttable(2 * v));
  }

  /** With a share of 1, cuts are hitting sets. */
  readonly smallest = (fixings: Fixings, below: number): number[] | undefined =>
    this.solve(fixings, below)?.sides().take;
}

/**
 * The linear relaxation of vertex cover, as a cut in the graph's bipartite double. Some lightest cover agrees with
 * both `sides` (Nemhauser and Trotter 1975), so only the vertices on neither are left to search.
 */
export function coverRelaxation(graph: Hypergraph, context: Context): CutModel {
  const arcs = new ArcList();
  for (let v = 0; v < graph.n; v++) {
    arcs.add(SOURCE, 2 * v + 2);
    arcs.add(2 * v + 3, SINK);
  }
  for (let p = 0; p < graph.pins.length; p++) arcs.add(2 * graph.pins[p] + 2, 2 * graph.pins[p ^ 1] + 3);
  return new CutModel(arcs, graph.weights, 2, context);
}
