import { generatedPositionFor, LEAST_UPPER_BOUND, type TraceMap } from "@jridgewell/trace-mapping";
import { existsSync, readFileSync } from "node:fs";
import { lineStartsOf } from "../../app";
import { keptStatements } from "../kept-statements";

/** esbuild erases keep comments. The source map leads from their statements to offsets in the chunk. */
export function findKeptOffsets(code: string, map: TraceMap, pathOf: (source: string) => string): number[] {
  let lineStarts: number[] | undefined;
  return map.sources.flatMap((source, at) => {
    const path = pathOf(source!);
    const text = map.sourcesContent?.[at] ?? (existsSync(path) ? readFileSync(path, "utf8") : "");
    return keptStatements(text, path).flatMap((statement) => {
      // `export` is gone from the chunk, so start from what follows it.
      const { start } = ((statement as { declaration?: typeof statement | null }).declaration ?? statement).loc!;
      const { line, column } = generatedPositionFor(map, { source: source!, ...start, bias: LEAST_UPPER_BOUND });
      return line === null ? [] : (lineStarts ??= lineStartsOf(code))[line - 1]! + column;
    });
  });
}
