import { MagicString } from "magic-string";
import { keptStatements } from "../kept-statements";

// Vite and Rolldown erase comments before we see a chunk. So a keep comment travels through the build as a call,
// which nothing may drop or reorder, and becomes a comment again. Both are of one length, so no source map changes.

const MARKER = "__shakedown_keep__()";
const COMMENT = "/* shakedown-keep */";
/** For a marker that a minifier has made a part of the next statement, as in `for (marker; …)`. */
const COMMENTED_VALUE = "/*shakedown-keep*/ 0";

export function keepCommentsToMarkers(code: string, id: string): { code: string; map: string } | null {
  const kept = keptStatements(code, id.replace(/\?.*/, ""));
  if (kept.length === 0) return null;
  const text = new MagicString(code);
  for (const { start } of kept) text.appendLeft(start!, `;${MARKER};`);
  return { code: text.toString(), map: text.generateMap({ hires: "boundary" }).toString() };
}

export const markersToKeepComments = (code: string): string =>
  code.replace(/(for\s*\(\s*)?__shakedown_keep__\(\)([;,]?)/g, (_, loop: string | undefined, end: string) =>
    end === "" || (loop && end === ";") ? (loop ?? "") + COMMENTED_VALUE + end : `${loop ?? ""}${COMMENT} `,
  );
