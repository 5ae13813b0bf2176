import { visitChunks, type ParsedChunk } from "./chunks";
import { Graph, type Settings } from "./graph";
import type { Member, Region } from "./regions";

export type { ParsedChunk } from "./chunks";
export type { Member, Reason, ReasonCode, Region, Site } from "./regions";
export { UnknownSyntax } from "./visit/statements";

export interface Liveness {
  /** The outermost pieces of code that nothing needs. */
  readonly dead: readonly Region[];
  /** The members of all live objects, whether they stay or go. */
  readonly members: readonly Member[];
}

/**
 * Finds what a whole program needs, to a fixed point over bindings and members: code is looked at only once something
 * live needs it, so a dead method takes along all that only it used.
 */
export function findLiveness(chunks: readonly ParsedChunk[], settings: Settings): Liveness {
  const graph = new Graph(settings);
  visitChunks(graph, chunks);
  graph.heap.run();
  return { dead: graph.regions.filter(({ isLive }) => !isLive), members: graph.members };
}
