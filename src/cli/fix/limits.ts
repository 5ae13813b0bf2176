import type * as t from "@babel/types";
import { forEachChild, LIMITS } from "../../effects";
import { display, UserError } from "../errors";
import { nestsTooDeeply, programOf, type EsModule } from "../package/modules";

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*`/;
const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/;
const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|[\\w$]+|\\S`, "g");

/**
 * Memory goes by nodes and not by characters: an embedded font is one node, and `a++;` is three. Names, strings and
 * signs stand in for nodes, since a parse to count those could itself run out of memory.
 */
export function isTooLong({ source }: EsModule): boolean {
  if (source.length <= LIMITS.fixTokens) return false;
  let tokens = 0;
  for (const [, comment] of source.matchAll(TOKEN)) if (!comment && ++tokens > LIMITS.fixTokens) return true;
  return false;
}

/** Brackets in strings count too, so this only says which files are worth parsing to find out. */
function mayNestDeeply(source: string): boolean {
  let depth = 0;
  for (const [bracket] of source.matchAll(/[()[\]{}]/g)) {
    depth = Math.max(0, depth + ("([{".includes(bracket) ? 1 : -1));
    if (depth > LIMITS.fixNesting / 4) return true;
  }
  return false;
}

function depthOf(root: t.Node): number {
  let depth = 0;
  for (let level = [root]; level.length > 0; depth++) {
    const next: t.Node[] = [];
    for (const node of level) forEachChild(node, (child) => void next.push(child));
    level = next;
  }
  return depth;
}

/** Refuses at once a module on which Babel would run out of memory or of stack. */
export function assertWithinLimits(module: EsModule): void {
  if (isTooLong(module)) {
    throw new UserError(
      `${display(module.path)}: its size is past the limit of ${LIMITS.fixTokens} names, strings and signs. Split it, or fix the modules that it is built from.`,
    );
  }
  if (mayNestDeeply(module.source) && depthOf(programOf(module)) > LIMITS.fixNesting) throw nestsTooDeeply(module.path);
}
