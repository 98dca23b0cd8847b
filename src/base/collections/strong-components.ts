/** The strongly connected components, each after those it reaches (Tarjan's algorithm, without recursion). */
export function strongComponents<Node>(nodes: Iterable<Node>, successors: (node: Node) => Node[]): Node[][] {
  const components: Node[][] = [];
  const lowest = new Map<Node, number>();
  const open: Node[] = [];
  const frames: { node: Node; position: number; pending: Node[] }[] = [];
  const enter = (node: Node): void => {
    lowest.set(node, open.length);
    frames.push({ node, position: open.push(node) - 1, pending: successors(node) });
  };
  for (const root of nodes) {
    if (!lowest.has(root)) enter(root);
    while (frames.length > 0) {
      const { node, position, pending } = frames.at(-1)!;
      const next = pending.at(-1);
      if (next !== undefined && !lowest.has(next)) enter(next);
      else if (next !== undefined) lowest.set(node, Math.min(lowest.get(node)!, lowest.get(pending.pop()!)!));
      else if (frames.pop() && lowest.get(node) === position) {
        const members = open.splice(position);
        for (const member of members) lowest.set(member, Infinity);
        components.push(members);
      }
    }
  }
  return components;
}
