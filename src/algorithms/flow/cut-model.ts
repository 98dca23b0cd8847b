/** A hitting-set problem as a network in which each vertex owns `copies` arcs and all other arcs are uncuttable. */
import type { Context } from "../../base/context.js";
import { weightOf, type Fixings, type Hypergraph } from "../hypergraph/hypergraph.js";
import { ArcList, Digraph, SINK, SOURCE } from "./digraph.js";
import { FlowNetwork, UNCUTTABLE } from "./flow-network.js";

/** A minimum cut under some fixings. */
export interface Cut {
  /** Divided by the arcs of a vertex, and rounded up. */
  readonly weight: number;
  /** The vertices with all their arcs in the cut, and those with none. It costs a search of the whole network. */
  sides(): { take: number[]; keep: number[] };
}

/** What the network holds. A stop can leave it in any state. */
type Flow =
  | { state: "absent" }
  /** `undo` returns to the maximum flow in which the vertices that `freed` names cost nothing. */
  | { state: "begun"; freed: string }
  /** The same, and the flow is now the maximum one under `fixings`. */
  | { state: "maximal"; freed: string; fixings: Fixings };

export class CutModel {
  private readonly network: FlowNetwork;
  private flow: Flow = { state: "absent" };

  /** The first arcs belong to the vertices, in their order. */
  constructor(
    graph: Digraph,
    private readonly weights: Int32Array,
    private readonly copies: number,
    context: Context,
  ) {
    this.network = new FlowNetwork(graph, context);
  }

  /** A minimum cut under the fixings, if it weighs less than `below`. It stays valid through later calls. */
  solve(fixings: Fixings, below = Infinity): Cut | undefined {
    const { network, weights, copies } = this;
    const paid = weightOf(fixings.take ?? [], weights);
    if (!this.maximise(fixings, Math.min(UNCUTTABLE / 2, copies * (below - paid - 1) + 1))) return undefined;
    return { weight: paid + Math.ceil(network.value / copies), sides: () => this.sides(fixings) };
  }

  /** Brings the flow to its maximum under the fixings. False if it gave up, since the flow is worth `enough`. */
  private maximise(fixings: Fixings, enough = UNCUTTABLE / 2): boolean {
    const { network, weights, copies } = this;
    const { take = [], keep = [] } = fixings;
    const freed = take.join();
    if (this.flow.state === "absent" || this.flow.freed !== freed) {
      this.flow = { state: "absent" };
      const free = new Set(take);
      network.maximise((arc) => {
        const v = Math.floor(arc / 2 / copies);
        return v >= weights.length ? UNCUTTABLE : free.has(v) ? 0 : weights[v];
      });
    }
    this.flow = { state: "begun", freed };
    network.undo();
    for (const v of keep) for (let arc = 0; arc < copies; arc++) network.harden(2 * (v * copies + arc), enough);
    if (network.value >= enough) return false;
    this.flow = { state: "maximal", freed, fixings };
    return true;
  }

  private sides(fixings: Fixings): { take: number[]; keep: number[] } {
    const { take = [] } = fixings;
    if (this.flow.state !== "maximal" || this.flow.fixings !== fixings) this.maximise(fixings);
    this.network.findCut();
    const free = new Set(take);
    const sides = { take: [] as number[], keep: [] as number[] };
    for (let v = 0; v < this.weights.length; v++) {
      let cut = 0;
      for (let arc = 0; arc < this.copies; arc++) cut += Number(this.network.crosses(2 * (v * this.copies + arc)));
      if (cut === this.copies || free.has(v)) sides.take.push(v);
      else if (cut === 0) sides.keep.push(v);
    }
    return sides;
  }

  /** With one arc a vertex: for each vertex, whether some minimum cut holds it. */
  inSomeMinimum(): boolean[] {
    this.maximise({});
    const cuttable = this.network.cuttable();
    return Array.from(this.weights, (_, v) => cuttable(2 * v));
  }

  /** With one arc a vertex, cuts are hitting sets. */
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
  return new CutModel(new Digraph(arcs), graph.weights, 2, context);
}
