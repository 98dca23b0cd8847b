/**
 * Lists the minimal hitting sets of a small, dense hypergraph by MMCS (Murakami and Uno 2014), with sets of edges as
 * bits. It propagates nothing, so on a large or sparse hypergraph it meets many more dead ends than `RepairSearch`.
 */
import type { Context } from "../../../base/context.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

export function* denseHittingSets(graph: Hypergraph, context: Context): Generator<number[]> {
  const search = new Mmcs(graph, context);
  while (search.next()) yield search.chosen.slice();
}

class Mmcs {
  /** Each of these alone hits some edge. */
  readonly chosen: number[] = [];
  private readonly words: number;
  /** Rows of `words`: by vertex its edges, and by depth the edges that are hit never and exactly once. */
  private readonly edgesOf: Int32Array;
  private readonly unhit: Int32Array;
  private readonly hitOnce: Int32Array;
  /** A stack of the vertices that wait for their turn. Until then, no deeper level may choose them. */
  private readonly waiting: number[] = [];
  private readonly isFree: Uint8Array;
  /** By depth: where its vertices start in `waiting`. */
  private readonly firstWaiting: Int32Array;

  /** Pre: the graph has an edge. */
  constructor(
    private readonly graph: Hypergraph,
    private readonly context: Context,
  ) {
    const { n, m, start, pins } = graph;
    const words = (this.words = Math.ceil(m / 32));
    [this.edgesOf, this.unhit, this.hitOnce] = Array.from({ length: 3 }, () => new Int32Array((n + 1) * words));
    this.isFree = new Uint8Array(n).fill(1);
    this.firstWaiting = new Int32Array(n + 1);
    for (let e = 0; e < m; e++) {
      this.unhit[e >> 5] |= 1 << e;
      for (let p = start[e]; p < start[e + 1]; p++) this.edgesOf[pins[p] * words + (e >> 5)] |= 1 << e;
    }
    this.branch();
  }

  next(): boolean {
    const { chosen, waiting, firstWaiting, isFree } = this;
    for (;;) {
      this.context.poll(10 * this.words);
      if (waiting.length === firstWaiting[chosen.length]) {
        if (chosen.length === 0) return false;
        isFree[chosen.pop()!] = 1;
        continue;
      }
      const v = waiting.pop()!;
      if (!this.staysMinimalWith(v)) isFree[v] = 1;
      else {
        chosen.push(v);
        if (!this.branch()) return true;
      }
    }
  }

  /** Also fills the rows of the next depth. */
  private staysMinimalWith(v: number): boolean {
    const { words, edgesOf, unhit, hitOnce, chosen } = this;
    const here = chosen.length * words;
    const deeper = here + words;
    for (let w = 0; w < words; w++) {
      const own = edgesOf[v * words + w];
      hitOnce[deeper + w] = (hitOnce[here + w] & ~own) | (unhit[here + w] & own);
      unhit[deeper + w] = unhit[here + w] & ~own;
    }
    for (let at = chosen.length - 1; at >= 0; at--) {
      const row = chosen[at] * words;
      let w = 0;
      while (w < words && (edgesOf[row + w] & hitOnce[deeper + w]) === 0) w++;
      if (w === words) return false;
    }
    return true;
  }

  /** Queues the free vertices of the unhit edge that has fewest. False if every edge is hit. */
  private branch(): boolean {
    const { words, unhit, isFree, waiting, chosen } = this;
    const { start, pins, rank } = this.graph;
    this.firstWaiting[chosen.length] = waiting.length;
    let best = -1;
    let fewest = rank + 1;
    for (let w = 0; w < words && fewest > 1; w++) {
      for (let bits = unhit[chosen.length * words + w]; bits !== 0; bits &= bits - 1) {
        const e = 32 * w + 31 - Math.clz32(bits & -bits);
        let free = 0;
        for (let p = start[e]; p < start[e + 1]; p++) free += isFree[pins[p]];
        if (free >= fewest) continue;
        best = e;
        fewest = free;
      }
    }
    if (best < 0) return false;
    for (let p = start[best]; p < start[best + 1]; p++) {
      if (isFree[pins[p]]) waiting.push(pins[p]);
      isFree[pins[p]] = 0;
    }
    return true;
  }
}
