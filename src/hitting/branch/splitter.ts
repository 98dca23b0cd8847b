/** What counting and scoring both do to a list of edges at every step: split it, thin it, and choose a vertex. */
import type { Meter } from "./descent.js";

/** Its vertices ascend. It is never changed, so subproblems share it. A negative entry is no vertex. */
export type Edge = readonly number[];

/** Unlike `components` and `supersets`, this keeps the vertices' numbers, and takes no time for absent vertices. */
export class Splitter {
  /** By vertex. An entry of `slot` is valid only while `stamp` holds the current `clock`. */
  private readonly stamp: Float64Array;
  private readonly slot: Int32Array;
  private readonly within: Float64Array;
  private clock = 0;

  constructor(
    n: number,
    private readonly meter: Meter,
  ) {
    [this.stamp, this.slot, this.within] = [new Float64Array(n), new Int32Array(n), new Float64Array(n)];
  }

  /** The connected components, with the edges in their order. */
  split(edges: Edge[]): Edge[][] {
    if (edges.length < 2) return edges.length > 0 ? [edges] : [];
    const { stamp, slot } = this;
    const now = ++this.clock;
    const parent: number[] = [];
    const find = (from: number): number => {
      let at = from;
      while (parent[at] !== at) at = parent[at] = parent[parent[at]];
      return at;
    };
    let pins = 0;
    let count = edges.length;
    for (let e = 0; e < edges.length; e++) {
      let root = (parent[e] = e);
      for (const v of edges[e]) {
        if (v < 0) continue;
        if (stamp[v] !== now) {
          stamp[v] = now;
          slot[v] = e;
          continue;
        }
        const other = find(slot[v]);
        if (other === root) continue;
        root = parent[Math.max(root, other)] = Math.min(root, other);
        count--;
      }
      pins += edges[e].length;
    }
    this.meter.spend(pins + 20);
    if (count === 1) return [edges];
    const pieces: Edge[][] = [];
    // A parent comes before its children, so by then it holds the number of their piece.
    edges.forEach((edge, e) =>
      pieces[(parent[e] = parent[e] === e ? pieces.push([]) - 1 : parent[parent[e]])].push(edge),
    );
    return pieces;
  }

  /** The vertices in order of appearance, and the number of edges of each. */
  degrees(edges: Edge[]): { vertices: number[]; degrees: number[] } {
    const { stamp, slot } = this;
    const now = ++this.clock;
    const vertices: number[] = [];
    const degrees: number[] = [];
    for (const edge of edges) {
      for (const v of edge) {
        if (v < 0) continue;
        if (stamp[v] === now) degrees[slot[v]]++;
        else {
          stamp[v] = now;
          slot[v] = vertices.push(v) - 1;
          degrees.push(1);
        }
      }
    }
    this.meter.spend(2 * edges.length);
    return { vertices, degrees };
  }

  /** Drops each edge that contains one of `shortened`, other than itself. Of equal edges one stays. None is empty. */
  thin(edges: Edge[], shortened: Edge[]): Edge[] {
    if (shortened.length === 0) return edges;
    const { stamp, slot, within } = this;
    const now = ++this.clock;
    const next = shortened.map((edge, at) => {
      // Spreading the edges over their vertices keeps the lists short.
      const v = edge.find((u) => stamp[u] !== now) ?? edge[at % edge.length];
      const following = stamp[v] === now ? slot[v] : -1;
      stamp[v] = now;
      slot[v] = at;
      return following;
    });
    const gone = new Set<Edge>();
    let work = 0;
    const isCovered = (edge: Edge): boolean => {
      const mark = ++this.clock;
      for (const v of edge) within[v] = mark;
      for (const v of edge) {
        for (let at = stamp[v] === now ? slot[v] : -1; at >= 0; at = next[at]) {
          const other = shortened[at];
          let shared = 0;
          while (shared < other.length && within[other[shared]] === mark) shared++;
          work++;
          if (shared === other.length && other !== edge && !gone.has(other)) return true;
        }
      }
      return false;
    };
    return edges.filter((edge) => {
      work = edge.length;
      const covered = isCovered(edge);
      if (covered) gone.add(edge);
      this.meter.spend(work);
      return !covered;
    });
  }
}
