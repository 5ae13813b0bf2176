import type * as t from "@babel/types";
import { findDirectEval, findWrappers, Outline, usesStrict, type Unit, type WrapperKind } from "../../syntax";
import { analyze, type Analysis, type Settings } from "../../analysis/effects";
import type { ParsedChunk } from "../../analysis/liveness";
import { FileReader, type DiskSnapshot } from "../../project";

export interface SourceChunk extends ParsedChunk {
  readonly path: string;
}

/** A wrapper of this length is a program of its own. Running all of it as one statement would only reach a limit. */
const LONGEST_RUN_WRAPPER = 60_000;

const within = (outer: t.Node, offset: number) => outer.start! <= offset && offset < outer.end!;

/** Analyses a chunk's top level, and those of its wrappers, each when the search first comes to it. */
export class ChunkFacts {
  readonly #wrappers: Map<t.BlockStatement, WrapperKind>;
  readonly #large: t.Node[];
  readonly #strict: t.Node[];

  constructor(
    private readonly chunk: SourceChunk,
    private readonly settings: Settings,
    private readonly snapshot: DiskSnapshot,
  ) {
    this.#wrappers = findWrappers(chunk.program);
    this.#large = [...this.#wrappers.keys()].filter(({ start, end }) => end! - start! > LONGEST_RUN_WRAPPER);
    this.#strict = [...this.#wrappers.keys()].filter(usesStrict);
  }

  of(body: t.Program | t.BlockStatement, isOuterName: (name: string) => boolean): Analysis | undefined {
    const { path, code, isStrict } = this.chunk;
    const isChunk = body.type === "Program";
    if (!isChunk && !this.#wrappers.has(body)) return undefined;
    const program: t.Program = isChunk ? body : { ...body, type: "Program", sourceType: "script" };
    if (/\beval\b/.test(code.slice(body.start!, body.end!)) && findDirectEval(program)) return undefined;

    const bundle = {
      isOuterName: isChunk ? () => false : isOuterName,
      outerNamesAreImports: !isChunk && this.#wrappers.get(body) === "module",
      isSloppy: !isStrict && !usesStrict(body) && !this.#strict.some((wrapper) => within(wrapper, body.start!)),
      isSkipped: ({ node }: Unit) => this.#large.some((wrapper) => wrapper !== body && within(node, wrapper.start!)),
    };
    const reader = isChunk
      ? new FileReader({ path, program, snapshot: this.snapshot, cycles: this.settings.cycles })
      : undefined;
    return analyze(new Outline(program), { ...this.settings, reader, bundle });
  }
}
