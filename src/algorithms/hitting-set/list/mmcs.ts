/**
 * Lists the minimal hitting sets of a small, dense hypergraph by MMCS (Murakami and Uno 2014), with sets of edges as
 * bits. It propagates nothing, so on a large or sparse hypergraph it meets many more dead ends than `RepairSearch`.
 */
import type { Context } from "../../../base/context.js";
import type { Hypergraph } from "../../hypergraph/hypergraph.js";

/** Pre: the graph has an edge. */
export function* denseHittingSets(graph: Hypergraph, context: Context): Generator<number[]> {
  const { n, m, start, pins, rank } = graph;
  /** Each of these alone hits some edge. */
  const chosen: number[] = [];
  const words = Math.ceil(m / 32);
  /** Rows of `words`: by vertex its edges, and by depth the edges that are hit never and exactly once. */
  const [edgesOf, unhit, hitOnce] = Array.from({ length: 3 }, () => new Int32Array((n + 1) * words));
  /** A stack of the vertices that wait for their turn. Until then, no deeper level may choose them. */
  const waiting: number[] = [];
  const isFree = new Uint8Array(n).fill(1);
  /** By depth: where its vertices start in `waiting`. */
  const firstWaiting = new Int32Array(n + 1);
  for (let e = 0; e < m; e++) {
    unhit[e >> 5] |= 1 << e;
    for (let p = start[e]; p < start[e + 1]; p++) edgesOf[pins[p] * words + (e >> 5)] |= 1 << e;
  }

  /** Also fills the rows of the next depth. */
  const staysMinimalWith = (v: number): boolean => {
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
  };

  /** Queues the free vertices of the unhit edge that has fewest. False if every edge is hit. */
  const branch = (): boolean => {
    firstWaiting[chosen.length] = waiting.length;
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
  };

  branch();
  for (;;) {
    context.poll(10 * words);
    if (waiting.length === firstWaiting[chosen.length]) {
      if (chosen.length === 0) return;
      isFree[chosen.pop()!] = 1;
      continue;
    }
    const v = waiting.pop()!;
    if (!staysMinimalWith(v)) isFree[v] = 1;
    else {
      chosen.push(v);
      if (!branch()) yield chosen.slice();
    }
  }
}
