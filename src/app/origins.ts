import type * as t from "@babel/types";
import { eachMapping, originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { readFileSync } from "node:fs";
import { dottedName, isClass, isMember, walk } from "../effects";
import { fixedName } from "../members";
import { parseFile } from "../modules";
import { countBelow } from "./removal";

/** Where the code from this offset on comes from, up to the next span. */
export interface Span {
  readonly start: number;
  readonly file: string;
}

/** What a bundler can tell of where a chunk's code comes from. */
export type Provenance =
  { readonly spans: readonly Span[] } | { readonly map: TraceMap; readonly pathOf: (source: string) => string };

export interface Place {
  readonly file: string;
  /** Both count from 1. They are null if only the file is known. */
  readonly line: number | null;
  readonly column: number | null;
}

export function lineStartsOf(code: string): number[] {
  return [0, ...[...code.matchAll(/\r\n|[\n\r\u2028\u2029]/g)].map(({ index, 0: end }) => index + end.length)];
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

interface Definition {
  readonly owner: string | undefined;
  readonly node: t.Node;
}

/** The places in a source file that define a member, by its name. */
function definitionsIn(file: string): Map<string, Definition[]> {
  const found = new Map<string, Definition[]>();
  const add = (name: string | undefined, owner: string | undefined, node: t.Node) => {
    if (name !== undefined) found.set(name, [...(found.get(name) ?? []), { owner, node }]);
  };
  try {
    walk(parseFile(readFileSync(file, "utf8"), file).program, (node) => {
      const parts = isClass(node) ? node.body.body : node.type === "ObjectExpression" ? node.properties : [];
      for (const part of parts) {
        if ("key" in part) {
          add(
            fixedName(part.key, "computed" in part && part.computed),
            isClass(node) ? node.id?.name : undefined,
            part,
          );
        }
      }
      if (node.type === "AssignmentExpression" && isMember(node.left)) {
        add(fixedName(node.left.property, node.left.computed), dottedName(node.left.object), node);
      }
      if (node.type === "ObjectProperty" && fixedName(node.key, node.computed) === "key") {
        add(fixedName(node.value, true), undefined, node);
      }
      if (node.type === "CallExpression" && dottedName(node.callee) === "Object.defineProperty" && node.arguments[1]) {
        add(fixedName(node.arguments[1], true), undefined, node);
      }
    });
  } catch {
    // A virtual module, or one in another language. Its name is still worth giving.
  }
  return found;
}

/** Traces one chunk's code back to its source files. */
export class Origins {
  readonly spans: readonly Span[];
  readonly #starts: readonly number[];
  readonly #lineStarts: readonly number[];
  readonly #definitions = new Map<string, Map<string, Definition[]>>();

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

  placeOf(node: t.Node): Place {
    const offset = node.start ?? 0;
    const line = countBelow(this.#lineStarts, offset + 1);
    const position = { line, column: offset - this.#lineStarts[line - 1]! };
    const found = "map" in this.provenance ? originalPositionFor(this.provenance.map, position) : undefined;
    return {
      file: this.fileAt(offset),
      line: found?.line ?? null,
      column: found?.line ? found.column + 1 : null,
    };
  }

  /** Rollup has no source map yet when it shows a chunk, so the member is looked up in its file. `rank` counts its namesakes before it. */
  placeOfMember(node: t.Node, name: string, owner: string | undefined, rank: number): Place {
    const place = this.placeOf(node);
    if (place.line !== null) return place;
    if (!this.#definitions.has(place.file)) this.#definitions.set(place.file, definitionsIn(place.file));
    const all = (this.#definitions.get(place.file)!.get(name) ?? []).toSorted((a, b) => a.node.start! - b.node.start!);
    // The bundler adds `$1` to a name that two files declare.
    const own = all.filter((each) => each.owner === owner?.replace(/\$\d+/, ""));
    const candidates = own.length > 0 ? own : all;
    const start = (candidates[rank] ?? candidates[0])?.node.loc?.start;
    return start ? { file: place.file, line: start.line, column: start.column + 1 } : place;
  }
}
