import type * as t from "@babel/types";
import { forEachChild } from "../../syntax";
import { LIMITS } from "../../analysis/effects";
import { whyTooLarge } from "../../transform/size-limit";
import { display, UserError } from "../errors";
import { nestsTooDeeply, programOf, type EsModule } from "./modules";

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

/** Refuses at once a module on which we would run out of memory or of stack. */
export function assertWithinLimits(module: EsModule): void {
  const problem = whyTooLarge(module.source);
  if (problem) {
    throw new UserError(`${display(module.path)}: ${problem}. Split it, or name the modules that it is built from.`);
  }
  if (mayNestDeeply(module.source) && depthOf(programOf(module)) > LIMITS.fixNesting) throw nestsTooDeeply(module.path);
}
