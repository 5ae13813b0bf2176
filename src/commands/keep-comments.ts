import type * as t from "@babel/types";
import { commentBearers, hasKeepComment, KEEP, Outline } from "../syntax";
import type { EsModule } from "./package/modules";
import { Places, type Excerpt } from "./places";

const ENDS_IN_COMMENTS = /((\/\*((?!\*\/)[^])*\*\/|\/\/.*\n)\s*)+$/;
const LONGEST_PREAMBLE = 1000;

/** Do the comments before this place in the original source match? A build may have removed them. */
export function followsComment({ lines = [], line, column }: Excerpt, pattern: RegExp): boolean {
  const nearby = [...lines.slice(Math.max(0, line - 20), line - 1), lines[line - 1]?.slice(0, column - 1)];
  // A bundler takes the `export` off a declaration, and maps what is left to the word after it.
  const before = nearby
    .join("\n")
    .replace(/(\b(export|default|const|let|var)\s+)+$/, "")
    .slice(-LONGEST_PREAMBLE);
  return pattern.test(before) && pattern.test(ENDS_IN_COMMENTS.exec(before)?.[0] ?? "");
}

/** esbuild, and so tsup, erases `shakedown-keep`. The source map still knows where it stood. */
export function restoreKeepComments(module: EsModule, program: t.Program): void {
  const places = new Places();
  for (const unit of new Outline(program).units) {
    if (unit.kind === "passive" || unit.kind === "function" || commentBearers(unit).some(hasKeepComment)) continue;
    if (!followsComment(places.ofUnit(module, unit), KEEP)) continue;
    (unit.statement.leadingComments ??= []).push({ type: "CommentBlock", value: " shakedown-keep " });
  }
}
