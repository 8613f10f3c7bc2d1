/**
 * The strongly connected components of a graph: the groups in which each node reaches every other.
 * Kosaraju's two searches, with stacks of their own, since a chain may be very long.
 */
export function components<Node>(
  nodes: readonly Node[],
  forward: (node: Node) => readonly Node[],
  backward: (node: Node) => readonly Node[],
): Node[][] {
  const visited = new Set<Node>();
  const finished: Node[] = [];
  for (const start of nodes) {
    if (visited.has(start)) continue;
    visited.add(start);
    const path = [{ node: start, rest: forward(start).values() }];
    while (path.length > 0) {
      const { node, rest } = path[path.length - 1];
      const next = rest.next();
      if (next.done) {
        finished.push(node);
        path.pop();
      } else if (!visited.has(next.value)) {
        visited.add(next.value);
        path.push({ node: next.value, rest: forward(next.value).values() });
      }
    }
  }

  const groups: Node[][] = [];
  for (const start of finished.reverse()) {
    if (!visited.delete(start)) continue;
    const group = [start];
    for (const node of group) {
      for (const other of backward(node)) if (visited.delete(other)) group.push(other);
    }
    groups.push(group);
  }
  return groups;
}
