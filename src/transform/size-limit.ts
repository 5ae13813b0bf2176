import { getHeapStatistics } from "node:v8";
import { LIMITS } from "../analysis/effects";

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'/;
const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/;
// Only a template with no `${` counts as one token, and only where it can start. The end of another is no start.
const TEMPLATE = /(?<=[=(,:[?+]\s*)`[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*`(?=\s*[;,)\]}\n.])/;
const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|${TEMPLATE.source}|[\\w$]+|\\S`, "g");

/**
 * Memory goes by nodes and not by characters: an embedded font is one node, and `a++;` is three. Tokens stand in for
 * nodes, since a parse to count those could itself run out of memory. The count stops once it is past `most`.
 */
function countTokens(text: string, most = Infinity): number {
  let tokens = 0;
  for (const [, comment] of text.matchAll(TOKEN)) if (!comment && ++tokens > most) break;
  return tokens;
}

export function whyTooLarge(text: string): string | undefined {
  const most = LIMITS.fixTokens;
  return text.length > most && countTokens(text, most) > most
    ? `its size is past the limit of ${most} tokens`
    : undefined;
}

/** The heap that a search of an application's chunks takes for each token, in dense code of which nearly all is live. */
const BYTES_PER_TOKEN = { statements: 400, members: 900 };

/** A process that runs out of memory takes the whole build with it, so a search that may not fit is not begun. */
export function whyHeapIsTooSmall(texts: readonly string[], search: keyof typeof BYTES_PER_TOKEN): string | undefined {
  const bytesBy = (count: (text: string) => number) =>
    BYTES_PER_TOKEN[search] * texts.reduce((sum, text) => sum + count(text), 0);
  const limit = getHeapStatistics().heap_size_limit;
  const needed = bytesBy(({ length }) => length) > limit ? bytesBy((text) => countTokens(text)) : 0;
  if (needed <= limit) return undefined;
  const megabytes = 1024 * Math.ceil(needed / 2 ** 30);
  return `analysing them may take more memory than Node has. Build with NODE_OPTIONS=--max-old-space-size=${megabytes}`;
}
