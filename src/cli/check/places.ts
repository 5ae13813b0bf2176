import { originalPositionFor, sourceContentFor, LEAST_UPPER_BOUND } from "@jridgewell/trace-mapping";
import type * as t from "@babel/types";
import { display, UserError } from "../errors";
import { isFile, readText } from "../files";
import type { EsModule } from "../package/modules";
import { readLinkedMap, toPath, type LinkedMap } from "../source-maps";
import type { Statement } from "./statements";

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
  readonly #maps = new Map<EsModule, LinkedMap | undefined>();
  readonly #lines = new Map<string, string[] | undefined>();

  of(module: EsModule, node: t.Node | undefined): Excerpt {
    const { line, column } = node?.loc?.start ?? { line: 1, column: 0 };
    return (
      this.#original(module, line, column) ?? this.#excerpt(display(module.path), line, column, () => module.source)
    );
  }

  /** The first declarator stands for its whole statement, `export const` included. */
  ofStatement({ owner, fact: { unit } }: Statement): Excerpt {
    const isFirst =
      unit.kind === "declarator" ? unit.declaration.declarations[0] === unit.node : unit.kind !== "expression";
    return this.of(owner.module, isFirst ? unit.statement : unit.node);
  }

  #original(module: EsModule, line: number, column: number): Excerpt | undefined {
    if (!this.#maps.has(module)) {
      this.#maps.set(
        module,
        orNothing(() => readLinkedMap(module.path, module.mapLink)),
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
