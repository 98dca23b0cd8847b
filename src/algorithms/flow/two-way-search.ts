import type { Context } from "../../base/context.js";
import { SINK, SOURCE, type Digraph, type Direction } from "./digraph.js";

/**
 * Balanced bidirectional search, until the two ends meet or one runs out. So it costs about as much as the
 * smaller side, however large the graph is.
 */
export class TwoWaySearch {
  /** The number of arcs looked at so far. */
  work = 0;
  /** After a search that found no path: the direction that ran out. */
  exhausted: Direction = SOURCE;
  /** A node holds `clock` plus the direction that found it. */
  private readonly seen: Float64Array;
  private readonly via: Int32Array;
  private readonly queues: Int32Array[];
  private readonly sizes = new Int32Array(2);
  private clock = 0;

  constructor(
    private readonly graph: Digraph,
    private readonly context: Context,
  ) {
    this.seen = new Float64Array(graph.nodes);
    this.via = new Int32Array(graph.nodes);
    this.queues = [new Int32Array(graph.nodes), new Int32Array(graph.nodes)];
  }

  /** The arcs, in no order, of a path from `seeds[SOURCE]` to `seeds[SINK]` with `room` on each. Pre: no shared seed. */
  path(seeds: readonly number[][], room: Float64Array, allowed?: (node: number) => boolean): number[] | undefined {
    const { ends, first, outgoing } = this.graph;
    const { seen, via, queues, sizes } = this;
    const clock = (this.clock += 2);
    for (let direction = 0; direction < 2; direction++) {
      const own = seeds[direction];
      sizes[direction] = own.length;
      // The latest seed is the likeliest to have a path.
      for (let at = 0; at < own.length; at++) {
        const node = (queues[direction][at] = own[own.length - 1 - at]);
        seen[node] = clock + direction;
        via[node] = -1;
      }
    }
    let forward = 0;
    let backward = 0;
    let lead = 0;
    let work = sizes[SOURCE] + sizes[SINK];
    let bridge = -1;
    while (bridge < 0 && forward < sizes[SOURCE] && backward < sizes[SINK]) {
      const ahead = 2 * queues[SOURCE][forward];
      const behind = 2 * queues[SINK][backward];
      const direction = lead + first[ahead + 2] - first[ahead] <= first[behind + 2] - first[behind] ? SOURCE : SINK;
      const slot = direction === SOURCE ? (forward++, ahead) : (backward++, behind);
      const queue = queues[direction];
      const end = first[slot + 2];
      work += end - first[slot];
      lead += direction === SOURCE ? end - first[slot] : first[slot] - end;
      for (let i = first[slot]; i < end; i++) {
        const arc = outgoing[i] ^ direction;
        const next = ends[outgoing[i]];
        if (room[arc] === 0 || seen[next] === clock + direction) continue;
        if (seen[next] >= clock) {
          bridge = arc;
          break;
        }
        if (allowed && !allowed(next)) continue;
        seen[next] = clock + direction;
        via[next] = arc;
        queue[sizes[direction]++] = next;
      }
    }
    this.work += work;
    this.context.poll(work);
    if (bridge < 0) {
      this.exhausted = forward === sizes[SOURCE] ? SOURCE : SINK;
      return undefined;
    }
    const path = [bridge];
    for (let arc = via[ends[bridge ^ 1]]; arc >= 0; arc = via[ends[arc ^ 1]]) path.push(arc);
    for (let arc = via[ends[bridge]]; arc >= 0; arc = via[ends[arc]]) path.push(arc);
    return path;
  }

  /** After a search that found no path: all that the exhausted direction reaches. */
  get enclosed(): Int32Array {
    return this.queues[this.exhausted].subarray(0, this.sizes[this.exhausted]);
  }

  encloses(node: number): boolean {
    return this.seen[node] === this.clock + this.exhausted;
  }
}
