import type * as t from "@babel/types";
import { commentBearers, hasKeepComment, Outline, walk } from "../effects";
import { parseFile } from "../modules";

/** The statements of a source file that have a keep comment. The body of a function may be a top level too. */
export function keptStatements(code: string, path: string): t.Statement[] {
  if (!code.includes("shakedown-keep")) return [];
  try {
    const { program } = parseFile(code, path);
    const kept = new Set<t.Statement>();
    walk(program, (node) => {
      if (node.type !== "Program" && node.type !== "BlockStatement") return;
      for (const unit of new Outline({ ...program, body: node.body }).units) {
        if (unit.kind !== "passive" && commentBearers(unit).some(hasKeepComment)) kept.add(unit.statement);
      }
    });
    return [...kept];
  } catch {
    // Another plugin will compile this file, or the bundler will say what is wrong with it.
    return [];
  }
}
