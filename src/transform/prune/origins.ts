import type * as t from "@babel/types";
import { eachMapping, originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { countBelow, lineStartsOf, positionAt } from "../../syntax";

/** Where the code from this offset on comes from, up to the next span. */
export interface Span {
  readonly start: number;
  readonly file: string;
}

/** What a bundler can tell of where a chunk's code comes from. */
export type Provenance =
  { readonly spans: readonly Span[] } | { readonly map: TraceMap; readonly pathOf: (source: string) => string };

export interface SourceLine {
  readonly file: string;
  /** Both count from 1. They are null if only the file is known. */
  readonly line: number | null;
  readonly column: number | null;
}

function spansOf(lineStarts: readonly number[], provenance: Provenance): readonly Span[] {
  if ("spans" in provenance) return provenance.spans;
  const spans: Span[] = [];
  let last: string | null = null;
  eachMapping(provenance.map, ({ source, generatedLine, generatedColumn }) => {
    if (source === null || source === last) return;
    last = source;
    spans.push({ start: lineStarts[generatedLine - 1]! + generatedColumn, file: provenance.pathOf(source) });
  });
  return spans;
}

/** Traces one chunk's code back to its source files. */
export class Origins {
  readonly spans: readonly Span[];
  readonly #starts: readonly number[];
  readonly #lineStarts: readonly number[];

  constructor(
    name: string,
    code: string,
    private readonly provenance: Provenance,
  ) {
    this.#lineStarts = lineStartsOf(code);
    this.spans = [{ start: 0, file: name }, ...spansOf(this.#lineStarts, provenance)];
    this.#starts = this.spans.map(({ start }) => start);
  }

  fileAt(offset: number): string {
    return this.spans[countBelow(this.#starts, offset + 1) - 1]!.file;
  }

  placeOf(node: t.Node): SourceLine {
    const offset = node.start ?? 0;
    const position = positionAt(this.#lineStarts, offset);
    const found = "map" in this.provenance ? originalPositionFor(this.provenance.map, position) : undefined;
    return {
      file: this.fileAt(offset),
      line: found?.line ?? null,
      column: found?.line ? found.column + 1 : null,
    };
  }
}
