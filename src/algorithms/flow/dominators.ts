import { opposite, type Digraph, type Direction } from "./digraph.js";

/**
 * Tells whether every path from the direction's terminal to `node` passes `gateway` (Lengauer and Tarjan 1979).
 * A node that no path reaches has every gateway.
 */
export function dominance(graph: Digraph, direction: Direction): (gateway: number, node: number) => boolean {
  const { ends } = graph;
  // Below, nodes go by their rank in a depth-first search.
  const rank = new Int32Array(graph.nodes).fill(-1);
  const [nodeAt, parent]: number[][] = [[], []];
  for (const pending = [direction, 0]; pending.length > 0;) {
    const [from, node] = [pending.pop()!, pending.pop()!];
    if (rank[node] >= 0) continue;
    rank[node] = nodeAt.push(node) - 1;
    parent.push(from);
    for (const arc of graph.arcsAt(node, direction)) if (rank[ends[arc]] < 0) pending.push(ends[arc], rank[node]);
  }

  const count = nodeAt.length;
  const semi = Int32Array.from(nodeAt.keys());
  const [lowest, ancestor] = [semi.slice(), Int32Array.from(parent)];
  const dominator = new Int32Array(count);
  const [waiting, nextWaiting] = [new Int32Array(count), new Int32Array(count)];
  /** The node of least semidominator among v and its ancestors of rank `done` or more. */
  const lowestAbove = (v: number, done: number): number => {
    const path: number[] = [];
    for (let u = v; u >= done && ancestor[u] >= done; u = ancestor[u]) path.push(u);
    for (const u of path.reverse()) {
      if (semi[lowest[ancestor[u]]] < semi[lowest[u]]) lowest[u] = lowest[ancestor[u]];
      ancestor[u] = ancestor[ancestor[u]];
    }
    return lowest[v];
  };
  for (let w = count - 1; w > 0; w--) {
    for (const arc of graph.arcsAt(nodeAt[w], opposite(direction)))
      if (rank[ends[arc]] >= 0) semi[w] = Math.min(semi[w], semi[lowestAbove(rank[ends[arc]], w + 1)]);
    [nextWaiting[w], waiting[semi[w]]] = [waiting[semi[w]], w];
    for (let v = waiting[parent[w]]; v > 0; v = nextWaiting[v]) {
      const u = lowestAbove(v, w);
      dominator[v] = semi[u] < semi[v] ? u : parent[w];
    }
    waiting[parent[w]] = 0;
  }
  for (let w = 1; w < count; w++) if (dominator[w] !== semi[w]) dominator[w] = dominator[dominator[w]];

  // Each subtree of the dominator tree gets an interval.
  const [size, start, free] = [new Int32Array(count).fill(1), new Int32Array(count), new Int32Array(count).fill(1)];
  for (let w = count - 1; w > 0; w--) size[dominator[w]] += size[w];
  for (let w = 1; w < count; w++) {
    start[w] = start[dominator[w]] + free[dominator[w]];
    free[dominator[w]] += size[w];
  }
  return (gateway, node) => {
    const [g, v] = [rank[gateway], rank[node]];
    return v < 0 || (g >= 0 && start[g] <= start[v] && start[v] < start[g] + size[g]);
  };
}
