import { IntList } from "../../base/collections/int-list.js";

export const SOURCE = 0;
export const SINK = 1;

/** Along the arcs from the source, or against them from the sink. A direction equals the terminal that it starts at. */
export type Direction = typeof SOURCE | typeof SINK;
export const DIRECTIONS: readonly Direction[] = [SOURCE, SINK];

export function opposite(direction: Direction): Direction {
  return direction === SOURCE ? SINK : SOURCE;
}

export class ArcList {
  readonly ends = new IntList();
  nodes = 2;

  add(from: number, to: number): void {
    this.ends.push(to);
    this.ends.push(from);
    this.nodes = Math.max(this.nodes, from + 1, to + 1);
  }
}

/** The ith arc of the list is arc 2i, and arc `a ^ 1` is the reverse of arc `a`. Arc `a` leads to `ends[a]`. */
export class Digraph {
  readonly nodes: number;
  readonly ends: Int32Array;
  /** A node's arcs in a direction are `outgoing[first[2 * node + direction] .. first[2 * node + direction + 1]]`. */
  readonly first: Int32Array;
  readonly outgoing: Int32Array;

  constructor(arcs: ArcList) {
    const nodes = (this.nodes = arcs.nodes);
    const ends = (this.ends = arcs.ends.view());
    const first = (this.first = new Int32Array(2 * nodes + 1));
    const slotOf = (arc: number): number => 2 * ends[arc ^ 1] + (arc & 1);
    this.outgoing = new Int32Array(ends.length);
    for (let arc = 0; arc < ends.length; arc++) first[slotOf(arc)]++;
    for (let slot = 1; slot <= 2 * nodes; slot++) first[slot] += first[slot - 1];
    for (let arc = ends.length - 1; arc >= 0; arc--) this.outgoing[--first[slotOf(arc)]] = arc;
  }

  arcsAt(node: number, direction: Direction): Int32Array {
    return this.outgoing.subarray(this.first[2 * node + direction], this.first[2 * node + direction + 1]);
  }

  /** The nodes found from `start`, breadth first, over the arcs that `passable` accepts. */
  reach(start: number, direction: Direction, passable: (arc: number) => boolean): { nodes: number[]; has: Uint8Array } {
    const { ends, first, outgoing } = this;
    const nodes = [start];
    const has = new Uint8Array(this.nodes);
    has[start] = 1;
    for (let at = 0; at < nodes.length; at++) {
      const slot = 2 * nodes[at] + direction;
      for (let i = first[slot], end = first[slot + 1]; i < end; i++) {
        const next = ends[outgoing[i]];
        if (has[next] || !passable(outgoing[i])) continue;
        has[next] = 1;
        nodes.push(next);
      }
    }
    return { nodes, has };
  }
}
