import type { Context } from "../../base/context.js";
import { lazy } from "../../base/lazy.js";
import { DIRECTIONS, opposite, SINK, SOURCE, type Digraph, type Direction } from "./digraph.js";
import { UNCUTTABLE } from "./flow-network.js";

export const NO_VERTEX = -1;

/**
 * A hitting-set problem whose conflicts are the paths from the source to the sink, so that repairs are minimal cuts.
 * A vertex owns one arc, or the two directions of an edge, of which a minimal cut crosses only one.
 */
export class Network {
  /** By arc; 0 for the reverse ones. */
  readonly capacity: Float64Array;
  readonly arcsOf: number[][];
  /** By terminal, the nodes that it reaches, breadth first. */
  private readonly orders = DIRECTIONS.map((side) => lazy(() => this.graph.reach(side, side, () => true).nodes));

  /** `owners` has the vertex of each arc of the list, or NO_VERTEX for one that cannot be cut. */
  constructor(
    readonly graph: Digraph,
    private readonly owners: readonly number[],
    readonly weights: Int32Array,
    private readonly context: Context,
  ) {
    this.capacity = new Float64Array(graph.ends.length);
    this.arcsOf = Array.from(weights, () => []);
    owners.forEach((v, at) => {
      this.capacity[2 * at] = v === NO_VERTEX ? UNCUTTABLE : weights[v];
      if (v !== NO_VERTEX) this.arcsOf[v].push(2 * at);
    });
  }

  ownerOf(arc: number): number {
    return this.owners[arc >> 1];
  }

  /** The end of an arc that lies towards this terminal. */
  endOf(arc: number, side: Direction): number {
    return this.graph.ends[arc ^ 1 ^ side];
  }

  /** The weight of the arcs that leave a node in a direction and can be cut. */
  fanOf(node: number, direction: Direction): number {
    let sum = 0;
    for (const arc of this.graph.arcsAt(node, direction)) sum += this.weights[this.ownerOf(arc)] ?? 0;
    return sum;
  }

  /** The vertices on the longest path to the sink that one depth-first search meets. */
  longPath(): number[] {
    const { graph } = this;
    const { ends } = graph;
    this.context.poll(ends.length);
    const via = new Int32Array(graph.nodes).fill(-1);
    const depth = new Int32Array(graph.nodes);
    for (const pending = [...graph.arcsAt(SOURCE, SOURCE)]; pending.length > 0;) {
      const arc = pending.pop()!;
      const [tail, head] = [ends[arc ^ 1], ends[arc]];
      if (head === SOURCE || (head === SINK ? depth[tail] < depth[SINK] : via[head] >= 0)) continue;
      [via[head], depth[head]] = [arc, depth[tail] + 1];
      if (head !== SINK) for (const next of graph.arcsAt(head, SOURCE)) pending.push(next);
    }
    const path: number[] = [];
    for (let arc = via[SINK]; arc >= 0; arc = via[ends[arc ^ 1]]) path.push(this.ownerOf(arc));
    return path.filter((v) => v !== NO_VERTEX);
  }

  /**
   * The vertices of the minimal cut around the nodes that a terminal reaches without leaving `inside`. It holds every
   * arc out of them from which the other terminal can be reached outside. Undefined if they cannot be cut off.
   */
  cutAround(side: Direction, inside: (node: number) => boolean): number[] | undefined {
    const { graph } = this;
    const { ends } = graph;
    const other = opposite(side);
    const near = graph.reach(side, side, (arc) => inside(ends[arc]) || this.ownerOf(arc) === NO_VERTEX);
    if (near.has[other]) return undefined;
    const isFar = this.reaching(other, near.has);
    const cut: number[] = [];
    for (const node of near.nodes)
      for (const arc of graph.arcsAt(node, side)) if (isFar[ends[arc]]) cut.push(this.ownerOf(arc));
    this.context.poll(near.nodes.length + cut.length);
    return cut;
  }

  /**
   * Marks the nodes that a terminal reaches around the `blocked` ones. In the order of the search without them, most
   * are marked by their first arc, which in a dense network is much quicker than following all.
   */
  private reaching(terminal: Direction, blocked: Uint8Array): Uint8Array {
    const { graph } = this;
    const { ends, first, outgoing } = graph;
    const back = opposite(terminal);
    const isReached = new Uint8Array(graph.nodes);
    let work = graph.nodes;
    const adjoins = (node: number): boolean => {
      for (let at = first[2 * node + back]; at < first[2 * node + back + 1]; at++, work++)
        if (isReached[ends[outgoing[at]]]) return true;
      return false;
    };
    const missed: number[] = [];
    for (const node of this.orders[terminal]()) {
      if (blocked[node]) continue;
      if (node === terminal || adjoins(node)) isReached[node] = 1;
      else missed.push(node);
    }
    const late = missed.filter(adjoins);
    for (const node of late) isReached[node] = 1;
    for (const node of late) {
      for (let at = first[2 * node + terminal]; at < first[2 * node + terminal + 1]; at++, work++) {
        const next = ends[outgoing[at]];
        if (blocked[next] || isReached[next]) continue;
        isReached[next] = 1;
        late.push(next);
      }
    }
    this.context.poll(work);
    return isReached;
  }
}
