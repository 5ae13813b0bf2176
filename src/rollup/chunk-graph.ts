import { nodesInCycles } from "../cycles";
import { isLocalSpecifier } from "../effects";
import type { Chunk } from "./host";

const isLocalFile = (id: string) => isLocalSpecifier(id) || /^[A-Za-z]:[\\/]/.test(id);

/** The file names of the chunks that may sit in an import cycle. */
export function chunksInCycles(chunks: readonly Chunk[]): Set<string> {
  const graph = new Map(chunks.map(({ fileName, imports }) => [fileName, imports]));
  const names = [...graph.keys()];
  // A local file that is left out of the build may import any chunk back.
  for (const id of chunks.flatMap(({ imports }) => imports)) {
    if (!graph.has(id) && isLocalFile(id)) graph.set(id, names);
  }
  return nodesInCycles(graph);
}
