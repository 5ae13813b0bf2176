import type * as t from "@babel/types";
import { commentBearers, hasKeepComment, Outline } from "../effects";
import { parseFile } from "../modules";

/** The top-level statements of a source file that have a keep comment. */
export function keptStatements(code: string, path: string): t.Statement[] {
  if (!code.includes("shakedown-keep")) return [];
  try {
    const { units } = new Outline(parseFile(code, path).program);
    const kept = units.filter((unit) => unit.kind !== "passive" && commentBearers(unit).some(hasKeepComment));
    return [...new Set(kept.map(({ statement }) => statement))];
  } catch {
    // Another plugin will compile this file, or the bundler will say what is wrong with it.
    return [];
  }
}
