import { MagicString } from "magic-string";
import { parseFile } from "../../project";
import { DEFAULT_EXPORT, type Unit } from "../../syntax";
import { keptUnits } from "../../transform/prune";

// Vite and Rolldown erase comments before we see a chunk. So a keep comment travels through the build as a call,
// which nothing may drop or reorder, and becomes a comment again. A second call after the statement uses its names,
// or the bundler could drop it, and the comment would land on the next. No change of length upsets a source map.

const COMMENT = "/* shakedown-keep */";
/** For a marker that a minifier has made a part of the next statement, as in `for (marker; …)`. */
const COMMENTED_VALUE = "/*shakedown-keep*/ 0";

function unitsToMark(code: string, path: string): Unit[] {
  try {
    return code.includes("shakedown-keep") ? keptUnits(parseFile(code, path).program) : [];
  } catch {
    // Another plugin will compile this file, or the bundler will say what is wrong with it.
    return [];
  }
}

export function keepCommentsToMarkers(code: string, path: string): MagicString | undefined {
  const names = new Map<Unit["statement"], string[]>();
  for (const unit of unitsToMark(code, path)) {
    names.set(unit.statement, [...(names.get(unit.statement) ?? []), ...unit.names]);
  }
  if (names.size === 0) return undefined;
  const text = new MagicString(code);
  for (const [{ start, end }, declared] of names) {
    text.appendRight(start!, ";__shakedown_keep__();");
    text.appendLeft(end!, `;__shakedown_hold__(${declared.filter((name) => name !== DEFAULT_EXPORT).join() || 0});`);
  }
  return text;
}

const blank = (text: string) => text.replace(/\S/g, " ");

export const markersToKeepComments = (code: string): string =>
  !code.includes("__shakedown_")
    ? code
    : code
        .replace(/(?<=^|[;{}\n]\s*)(__shakedown_keep__\(\)[;,\s]+)?__shakedown_hold__\([\w$, ]*\);/g, blank)
        // A minifier has moved the statement into the call, or the call into a sequence.
        .replaceAll("__shakedown_hold__", blank)
        .replace(/(for\s*\(\s*)?__shakedown_keep__\(\)([;,]?)/g, (_, loop: string | undefined, end: string) =>
          end === "" || (loop && end === ";") ? (loop ?? "") + COMMENTED_VALUE + end : `${loop ?? ""}${COMMENT} `,
        );
