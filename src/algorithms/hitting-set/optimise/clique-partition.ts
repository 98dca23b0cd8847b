import type { ShrinkingGraph } from "./shrinking-graph.js";

/** Splits what is left of a graph into few cliques. An independent set has at most one vertex of each. */
export class CliquePartition {
  count = 0;
  /** Clique c is `members[start[c] .. start[c + 1]]`. */
  readonly start: Int32Array;
  readonly members: Int32Array;
  readonly cliqueOf: Int32Array;
  private readonly byDegree: Int32Array;
  private readonly buckets: Int32Array;
  /** How many neighbours of a vertex are in no clique yet. */
  private readonly free: Int32Array;
  /** The vertices that could join the clique that is growing. They are stamped with the `clock`. */
  private readonly candidates: Int32Array;
  private readonly stamp: Float64Array;
  private clock = 0;

  constructor(private readonly graph: ShrinkingGraph) {
    const ints = (): Int32Array => new Int32Array(graph.n + 1);
    [this.start, this.members, this.cliqueOf, this.byDegree] = [ints(), ints(), ints(), ints()];
    [this.buckets, this.free, this.candidates] = [ints(), ints(), ints()];
    this.stamp = new Float64Array(graph.n);
  }

  /** Vertices of low degree have the least choice, so they go first. Triangles are scarce, so they go before pairs. */
  renew(): void {
    const { size, vertices, degree } = this.graph;
    const { byDegree, buckets, cliqueOf, free } = this;
    buckets.fill(0, 0, size + 1);
    for (let at = 0; at < size; at++) buckets[degree[vertices[at]] + 1]++;
    for (let d = 1; d < size; d++) buckets[d] += buckets[d - 1];
    for (let at = 0; at < size; at++) {
      const v = vertices[at];
      byDegree[buckets[degree[v]]++] = v;
      cliqueOf[v] = -1;
      free[v] = degree[v];
    }
    this.count = 0;
    for (let at = 0; at < size; at++) if (cliqueOf[byDegree[at]] < 0) this.grow(byDegree[at], true);
    for (let at = 0; at < size; at++) if (cliqueOf[byDegree[at]] < 0) this.grow(byDegree[at], false);
  }

  private grow(first: number, needsTriangle: boolean): void {
    const { n, degree, neighbours } = this.graph;
    const { start, members, cliqueOf, free, candidates, stamp } = this;
    let count = 0;
    for (let i = first * n, end = i + degree[first]; i < end; i++)
      if (cliqueOf[neighbours[i]] < 0) candidates[count++] = neighbours[i];
    let placed = start[this.count];
    for (let v = first; v >= 0;) {
      const clock = ++this.clock;
      for (let at = 0; at < count; at++) stamp[candidates[at]] = clock;
      // The next member leaves the most candidates, and of equals it has the least other choice.
      let next = -1;
      let highest = -n;
      for (let at = 0; at < count; at++) {
        const u = candidates[at];
        let score = -free[u];
        if (count > 1)
          for (let i = u * n, end = i + degree[u]; i < end; i++) if (stamp[neighbours[i]] === clock) score += n;
        if (score <= highest) continue;
        highest = score;
        next = u;
      }
      if (needsTriangle && v === first && highest <= 0) return;
      cliqueOf[v] = this.count;
      members[placed++] = v;
      for (let i = v * n, end = i + degree[v]; i < end; i++) free[neighbours[i]]--;
      v = next;
      count = 0;
      if (v >= 0)
        for (let i = v * n, end = i + degree[v]; i < end; i++)
          if (stamp[neighbours[i]] === clock) candidates[count++] = neighbours[i];
    }
    start[++this.count] = placed;
  }
}
