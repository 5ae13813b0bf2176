import remapping from "@jridgewell/remapping";
import { encodedMappings, presortedDecodedMap } from "@jridgewell/trace-mapping";
import convert from "convert-source-map";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Reprinted } from "../syntax/printer";

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

/** The map from reprinted code to the text that it was made from. */
export function mapOf({ mappings }: Reprinted, source: string, content?: string): SourceMap {
  const fields = { version: 3 as const, sources: [source], names: [] };
  const encoded = encodedMappings(presortedDecodedMap({ ...fields, mappings: mappings() }));
  return { ...fields, ...(content !== undefined && { sourcesContent: [content] }), mappings: encoded };
}

/** One map through several steps, of which the latest comes first. */
export const composeMaps = (...steps: (object | string)[]): SourceMap =>
  ({ ...remapping(steps as never, () => null) }) as unknown as SourceMap;

const LINK =
  /(?:\/\/[#@] sourceMappingURL=([^\s"'`]+)|\/\*[#@] sourceMappingURL=([^\s"'`]+?)\s*\*\/)(?=\s*(?:(?:\/\/[^`\n]*(?:\n|$)|\/\*[^`]*?\*\/)\s*)*$)/;

/**
 * A file's text without the comment that links it to its source map, and that comment's address. convert-source-map
 * would also take such a line out of a template literal. Only one that no quote and no code follows counts.
 */
export function splitMapLink(text: string): { code: string; link?: string } {
  const tail = Math.max(0, text.lastIndexOf("sourceMappingURL=") - "//# ".length);
  const match = LINK.exec(text.slice(tail));
  if (!match) return { code: text };
  const start = tail + match.index;
  return { code: text.slice(0, start) + text.slice(start + match[0].length), link: match[1] ?? match[2] };
}

export const withMapLink = (code: string, link: string | undefined): string =>
  link === undefined
    ? code
    : `${code.replace(/(?<=\n)\r?\n$|(?<!\n)$/, (end) => (end ? "" : "\n"))}//# sourceMappingURL=${link}\n`;

export const inlineMapUrl = (json: string): string =>
  `data:application/json;base64,${convert.fromJSON(json).toBase64()}`;

/** Throws if the address holds no JSON. */
export const readInlineMap = (url: string): unknown => convert.fromComment(`//# sourceMappingURL=${url}`).toObject();

export interface MapFields {
  sources?: readonly (string | null)[];
  file?: string | null;
  ignoreList?: readonly number[];
  x_google_ignoreList?: readonly number[];
}

/** A map that was composed from an earlier one, with the fields that composing loses, such as `debugId`. */
export function withFieldsOf<Map extends MapFields>(earlier: MapFields, composed: Map): Map {
  const { sources = [] } = composed;
  // Composing may reorder the sources, or leave one out.
  const renumber = (list: readonly number[] | undefined) =>
    list
      ?.map((at) =>
        sources.findIndex(
          (source) => source === earlier.sources?.[at] || source?.endsWith(`/${earlier.sources?.[at]}`),
        ),
      )
      .filter((at) => at >= 0);
  const defined = Object.fromEntries(Object.entries(composed).filter(([, value]) => value !== undefined));
  return {
    ...earlier,
    ...(defined as Map),
    file: earlier.file,
    ignoreList: renumber(earlier.ignoreList),
    x_google_ignoreList: renumber(earlier.x_google_ignoreList),
  };
}

/** The file that an address in `from` means, unless it has a scheme such as `webpack://`. */
export function toPath(address: string, from: string): string | undefined {
  try {
    return fileURLToPath(new URL(address.replace(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent), pathToFileURL(from)));
  } catch {
    return undefined;
  }
}
