/** What counting and scoring both do to a list of edges at every step: split it, thin it, and choose a vertex. */
import type { Budget } from "../../base/budget.js";

/** Its vertices ascend. It is never changed, so subproblems share it. A negative entry is no vertex. */
export type Edge = readonly number[];

/** Unlike `components` and `supersets`, this keeps the vertices' numbers, and takes no time for absent vertices. */
export class Splitter {
  /** By vertex. An entry of `slot` is valid only while `stamp` holds the current `clock`. */
  private stamp = new Float64Array(0);
  private slot = new Int32Array(0);
  private within = new Float64Array(0);
  private clock = 0;

  constructor(private readonly budget: Budget) {}

  /** Makes room for the edges' vertices, and forgets all slots. */
  private begin(edges: Edge[]): number {
    let most = 0;
    let pins = 0;
    for (const edge of edges) {
      for (const v of edge) if (v > most) most = v;
      pins += edge.length;
    }
    this.budget.spend(2 * pins + 20);
    if (most >= this.slot.length) {
      const size = most + (most >> 1) + 1;
      [this.stamp, this.slot, this.within] = [new Float64Array(size), new Int32Array(size), new Float64Array(size)];
    }
    return ++this.clock;
  }

  /** The connected components, with the edges in their order. */
  split(edges: Edge[]): Edge[][] {
    if (edges.length < 2) return edges.length > 0 ? [edges] : [];
    const now = this.begin(edges);
    const { stamp, slot } = this;
    const parent: number[] = [];
    const find = (from: number): number => {
      let at = from;
      while (parent[at] !== at) at = parent[at] = parent[parent[at]];
      return at;
    };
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
    }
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
    const now = this.begin(edges);
    const { stamp, slot } = this;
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
    return { vertices, degrees };
  }

  /** The vertices in order of appearance, and the ascending numbers of the edges of each. */
  incidence(edges: Edge[]): { vertices: number[]; edgesAt: number[][] } {
    const { vertices } = this.degrees(edges);
    const edgesAt = vertices.map((): number[] => []);
    edges.forEach((edge, e) => {
      for (const v of edge) if (v >= 0) edgesAt[this.slot[v]].push(e);
    });
    this.budget.spend(20 * (edges.length + vertices.length));
    return { vertices, edgesAt };
  }

  /** The edges without the vertices that are gone, thinned. Pre: no edge loses all. */
  without(edges: Edge[], isGone: (v: number) => boolean): Edge[] {
    const left = edges.map((edge) => (edge.some(isGone) ? edge.filter((v) => !isGone(v)) : edge));
    const shortened = left.filter((edge, e) => edge !== edges[e]);
    return this.thin(left, shortened);
  }

  /** Drops each edge that contains one of `shortened`, other than itself. Of equal edges one stays. None is empty. */
  thin(edges: Edge[], shortened: Edge[]): Edge[] {
    if (shortened.length === 0) return edges;
    const now = this.begin(edges);
    const { stamp, slot, within } = this;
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
      this.budget.spend(work);
      return !covered;
    });
  }
}
