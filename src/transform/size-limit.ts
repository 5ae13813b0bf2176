import { LIMITS } from "../analysis/effects";

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'/;
const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/;
// Only a template with no `${` counts as one token, and only where it can start. The end of another is no start.
const TEMPLATE = /(?<=[=(,:[?+]\s*)`[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*`(?=\s*[;,)\]}\n.])/;
const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|${TEMPLATE.source}|[\\w$]+|\\S`, "g");

/**
 * Memory goes by nodes and not by characters: an embedded font is one node, and `a++;` is three. Names, strings and
 * signs stand in for nodes, since a parse to count those could itself run out of memory.
 */
export function whyTooLarge(text: string): string | undefined {
  let tokens = 0;
  for (const [, comment] of text.length > LIMITS.fixTokens ? text.matchAll(TOKEN) : []) {
    if (!comment && ++tokens > LIMITS.fixTokens) {
      return `its size is past the limit of ${LIMITS.fixTokens} names, strings and signs`;
    }
  }
  return undefined;
}
