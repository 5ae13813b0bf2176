import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";

function positionOf(text, snippet) {
  if (!text.includes(snippet)) throw new Error(`There is no ${snippet} in:\n${text}`);
  const lines = text.slice(0, text.indexOf(snippet)).split("\n");
  return { line: lines.length, column: lines.at(-1).length };
}

/** "source:line" for the first place where the snippet stands in the built code. */
export function originOf(snippet, code, map) {
  const { source, line } = originalPositionFor(new TraceMap(map), positionOf(code, snippet));
  return `${source}:${line}`;
}
