import convert from "convert-source-map";

const LINK =
  /(?:\/\/[#@] sourceMappingURL=(\S+)|\/\*[#@] sourceMappingURL=(\S+?)\s*\*\/)(?=\s*(?:\/\/[#@] \w+=\S+\s*)*$)/;

/**
 * A file's text without the comment that links it to its source map, and that comment's address. convert-source-map
 * would also take such a line out of a template literal, and only the comment at the file's end counts.
 */
export function splitMapLink(text: string): { code: string; link?: string } {
  const tail = Math.max(0, text.lastIndexOf("sourceMappingURL=") - "//# ".length);
  const match = LINK.exec(text.slice(tail));
  if (!match) return { code: text };
  const start = tail + match.index;
  return { code: text.slice(0, start) + text.slice(start + match[0].length), link: match[1] ?? match[2] };
}

export const withMapLink = (code: string, link: string | undefined): string =>
  `${code}\n${link ? `//# sourceMappingURL=${link}\n` : ""}`;

export const inlineMapUrl = (json: string): string =>
  `data:application/json;base64,${convert.fromJSON(json).toBase64()}`;

/** Throws if the address holds no JSON. */
export const readInlineMap = (url: string): unknown => convert.fromComment(`//# sourceMappingURL=${url}`).toObject();
