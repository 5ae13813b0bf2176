import { parse } from "@babel/parser";
import type * as t from "@babel/types";
import { posix, resolve } from "node:path";
import { usesStrict, walk } from "../../syntax";
import { LIMITS } from "../../analysis/effects";
import { findLiveness, type Liveness } from "../../analysis/liveness";
import { DiskSnapshot } from "../../project";
import type { PruneTask } from "../../options";
import { whyHeapIsTooSmall } from "../size-limit";
import type { Application } from ".";
import { ChunkFacts, type SourceChunk } from "./facts";

/** The chunks cannot be searched. Its message ends a sentence. */
export class Refusal extends Error {}

export function parseChunks({ chunks, outputFolder }: Application): SourceChunk[] {
  const length = chunks.reduce((sum, { code }) => sum + code.length, 0);
  if (length > LIMITS.applicationLength) {
    throw new Refusal(`they hold ${length} characters, and the limit is ${LIMITS.applicationLength}`);
  }
  const shortage = whyHeapIsTooSmall(
    chunks.map(({ code }) => code),
    "statements",
  );
  if (shortage) throw new Refusal(shortage);
  return chunks.map((chunk) => {
    const { name, code, isModule } = chunk;
    try {
      const { program } = parse(code, {
        sourceType: isModule ? "module" : "script",
        allowReturnOutsideFunction: true,
        plugins: ["deprecatedImportAssert"],
      });
      // Lines and columns take much of the tree's memory, and offsets say the same.
      walk(program, (node) => void (node.loc = null));
      return { ...chunk, path: resolve(outputFolder, name), program, isStrict: isModule || usesStrict(program) };
    } catch (error) {
      throw error instanceof SyntaxError ? new Refusal(`${name} cannot be parsed: ${error.message}`) : error;
    }
  });
}

export function search(
  application: Application,
  chunks: readonly SourceChunk[],
  { settings, members, keep = [] }: PruneTask<never>,
): Liveness {
  const snapshot = new DiskSnapshot(chunks.map(({ path, code }) => [path, code]));
  const facts = new Map(chunks.map((chunk) => [chunk.name, new ChunkFacts(chunk, settings, snapshot)]));
  const chunkAt = (specifier: t.Node, importer: string) => {
    const text =
      specifier.type === "StringLiteral"
        ? specifier.value
        : specifier.type === "TemplateLiteral" && specifier.quasis.length === 1
          ? specifier.quasis[0]!.value.raw
          : "";
    const name = posix.join(posix.dirname(importer), text);
    return text.startsWith(".") && facts.has(name) ? name : undefined;
  };
  const programs = new Map(chunks.map(({ name, program }) => [name, program]));
  return findLiveness(chunks, {
    mayRemove: (site) => application.mayRemove?.(site, programs.get(site.chunk)!) ?? true,
    removesMembers: Boolean(members),
    keep,
    externalIds: application.externalIds,
    chunkAt,
    analysisOf: (chunk, body, isOuterName) => facts.get(chunk)!.of(body, isOuterName),
  });
}
