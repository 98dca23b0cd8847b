import type { Context } from "../../base/context.js";
import { DIRECTIONS, opposite, SINK, SOURCE, type Direction } from "./digraph.js";
import { FlowNetwork } from "./flow-network.js";
import { NO_VERTEX, type Network } from "./network.js";
import { TwoWaySearch } from "./two-way-search.js";

export const FREE = -1;

/** A maximum flow that grows as nodes are placed on the source's or the sink's side, and can be taken back. */
export class SidedFlow extends FlowNetwork {
  /** By node, the side that it is placed on, or FREE. */
  readonly placement: Int8Array;
  /** Back to the maximum flow with only the terminals placed. */
  readonly reset: () => void;
  private readonly placed: number[][] = [[], []];
  private readonly paths: TwoWaySearch;

  /** Pre: some cut exists. */
  constructor(
    private readonly network: Network,
    context: Context,
  ) {
    super(network.graph, context);
    this.placement = new Int8Array(network.graph.nodes).fill(FREE);
    this.paths = new TwoWaySearch(network.graph, context);
    this.maximise((arc) => network.capacity[arc]);
    for (const side of DIRECTIONS) this.place(side, side);
    this.reset = this.checkpoint();
  }

  get work(): number {
    return this.paths.work;
  }

  /** Gives a function that returns to the present state, from any that was built on it. */
  checkpoint(): () => void {
    const { value, placed, placement } = this;
    const length = this.journal.length;
    const counts = [placed[SOURCE].length, placed[SINK].length];
    return () => {
      this.undo(length, value);
      for (const side of DIRECTIONS) while (placed[side].length > counts[side]) placement[placed[side].pop()!] = FREE;
    };
  }

  /** Places a node, and those that no cut can part from it. False if one of them is on the other side. */
  place(node: number, side: Direction): boolean {
    const { placement, network } = this;
    if (placement[node] !== FREE) return placement[node] === side;
    const placed = this.placed[side];
    placement[node] = side;
    for (let at = placed.push(node) - 1; at < placed.length; at++) {
      for (const arc of network.graph.arcsAt(placed[at], side)) {
        const next = network.graph.ends[arc];
        if (network.ownerOf(arc) !== NO_VERTEX || placement[next] === side) continue;
        if (placement[next] !== FREE) return false;
        placement[next] = side;
        placed.push(next);
      }
    }
    return true;
  }

  /** Places the ends of an arc so that every cut crosses it. */
  placeAcross(arc: number): boolean {
    return DIRECTIONS.every((side) => this.place(this.network.endOf(arc, side), side));
  }

  /** Whether a cut that respects the placement weighs less than `below`. If so, `value` is the least such weight. */
  allows(below: number): boolean {
    while (this.value < below) {
      const path = this.paths.path(this.placed, this.residual);
      if (!path) return true;
      this.push(path, true);
    }
    return false;
  }

  /** A node's side in one lightest cut. Pre: `allows` has just held. */
  sideOf(node: number): Direction {
    const { paths } = this;
    return paths.encloses(node) ? paths.exhausted : opposite(paths.exhausted);
  }

  /** Places the nodes that lie on the source's side of every lightest cut. Pre: `allows` has just held. */
  placeForced(): void {
    const { ends, first, outgoing } = this.network.graph;
    const placed = this.placed[SOURCE];
    for (let at = 0; at < placed.length; at++)
      for (let i = first[2 * placed[at]]; i < first[2 * placed[at] + 2]; i++)
        if (this.residual[outgoing[i]] > 0) this.place(ends[outgoing[i]], SOURCE);
  }
}

/** A choice: one of `nodes` lies on `side`. */
export interface Branching {
  nodes: number[];
  side: Direction;
}

/**
 * Explores a tree of placements depth first, yielding at each that `flow` allows under the present `below`. The
 * consumer calls what it is given to branch there: child i puts node i on the side, and the earlier ones opposite.
 * With `below` undefined, no flow is computed.
 */
export function* placements(
  flow: SidedFlow,
  below: () => number | undefined,
): Generator<(branching: Branching) => void> {
  const open: (Branching & { next: number; back: () => void })[] = [];
  const branch = (branching: Branching): void => void open.push({ ...branching, next: 0, back: flow.checkpoint() });
  const isAllowed = (): boolean => {
    const limit = below();
    return limit === undefined || flow.allows(limit);
  };
  if (isAllowed()) yield branch;
  for (let choice; (choice = open.at(-1));) {
    const { nodes, side } = choice;
    const at = choice.next++;
    choice.back();
    if (at === nodes.length || (at > 0 && !(flow.place(nodes[at - 1], opposite(side)) && isAllowed()))) {
      open.pop();
      continue;
    }
    choice.back = flow.checkpoint();
    if (flow.place(nodes[at], side) && isAllowed()) yield branch;
  }
}
