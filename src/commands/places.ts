import type * as t from "@babel/types";
import { LEAST_UPPER_BOUND, originalPositionFor, sourceContentFor } from "@jridgewell/trace-mapping";
import type { Unit } from "../syntax";
import { splitMapLink, toPath } from "../project/source-maps";
import { display, UserError } from "./errors";
import { isFile, readText } from "./files";
import type { EsModule } from "./package/modules";
import { readMapOf, type LinkedMap } from "./source-maps";

/** A place in the original source. Line and column count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Excerpt extends Place {
  /** The lines of the file, if we have them. */
  readonly lines: readonly string[] | undefined;
}

type BuiltFile = Pick<EsModule, "path" | "source" | "mapLink">;

const splitLines = (text: string) => text.replace(/^\ufeff/, "").split(/\r\n|[\n\r\u2028\u2029]/);

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Traces nodes back through source maps. With no usable map, the built file is the original. */
export class Places {
  readonly #maps = new Map<BuiltFile, LinkedMap | undefined>();
  readonly #files = new Map<string, BuiltFile>();
  readonly #lines = new Map<string, string[] | undefined>();

  of(module: BuiltFile, node: t.Node | undefined): Excerpt {
    const { line, column } = node?.loc?.start ?? { line: 1, column: 0 };
    return (
      this.#original(module, line, column) ?? this.#excerpt(display(module.path), line, column, () => module.source)
    );
  }

  /** A place in a file that the analysis read, which the package itself need not hold. */
  inFile(path: string, node: t.Node): Excerpt {
    let file = this.#files.get(path);
    if (!file) {
      const { code, link } = splitMapLink(orNothing(() => readText(path).text) ?? "");
      this.#files.set(path, (file = { path, source: code, mapLink: link }));
    }
    return this.of(file, node);
  }

  /** The first declarator stands for its whole statement, `export const` included. */
  ofUnit(module: EsModule, unit: Unit): Excerpt {
    const isFirst =
      unit.kind === "declarator" ? unit.declaration.declarations[0] === unit.node : unit.kind !== "expression";
    return this.of(module, isFirst ? unit.statement : unit.node);
  }

  #original(module: BuiltFile, line: number, column: number): Excerpt | undefined {
    if (!this.#maps.has(module)) {
      this.#maps.set(
        module,
        orNothing(() => readMapOf(module.path, module.mapLink)),
      );
    }
    const map = this.#maps.get(module);
    if (!map) return undefined;
    const before = originalPositionFor(map.trace, { line, column });
    const found =
      before.source === null ? originalPositionFor(map.trace, { line, column, bias: LEAST_UPPER_BOUND }) : before;
    if (found.source === null) return undefined;

    const { source } = found;
    const path = toPath(source, map.path ?? module.path);
    const read = () =>
      sourceContentFor(map.trace, source) ?? (path && isFile(path) ? orNothing(() => readText(path).text) : undefined);
    return this.#excerpt(path ? display(path) : source, found.line, found.column, read);
  }

  #excerpt(file: string, line: number, column: number, read: () => string | undefined): Excerpt {
    if (!this.#lines.has(file)) {
      const text = read();
      this.#lines.set(file, text === undefined ? undefined : splitLines(text));
    }
    return { file, line, column: column + 1, lines: this.#lines.get(file) };
  }
}
