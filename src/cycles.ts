/**
 * The nodes of an import graph that may sit in a cycle: what is left after peeling off, again and again,
 * every node that imports nothing or that nothing imports. A node between two cycles is left too, which is safe.
 */
export function nodesInCycles<Node>(graph: ReadonlyMap<Node, readonly Node[]>): Set<Node> {
  const links = new Map(
    [...graph.keys()].map((node) => [node, { imports: new Set<Node>(), importers: new Set<Node>() }]),
  );
  for (const [node, imports] of graph) {
    for (const imported of imports.filter((other) => links.has(other))) {
      links.get(node)!.imports.add(imported);
      links.get(imported)!.importers.add(node);
    }
  }

  const pending = [...links.keys()];
  for (const node of pending) {
    const { imports, importers } = links.get(node) ?? {};
    if (!imports || !importers || (imports.size > 0 && importers.size > 0)) continue;
    links.delete(node);
    for (const other of [...imports, ...importers]) {
      links.get(other)?.imports.delete(node);
      links.get(other)?.importers.delete(node);
      pending.push(other);
    }
  }
  return new Set(links.keys());
}
