import { encodedMap } from "@jridgewell/trace-mapping";
import { basename, dirname, relative, sep } from "node:path";
import { composeMaps, inlineMapUrl, mapOf, splitMapLink, toPath } from "../../project/source-maps";
import type { Reprinted } from "../../syntax/printer";
import { BYTE_ORDER_MARK, readBytes } from "../files";
import type { EsModule } from "../package/modules";
import { readMapOf, type LinkedMap } from "../source-maps";
import type { NewFile } from "../writing";

/** Where the fixed form of a file goes. Undefined if that is outside of `--out-dir`. */
export type Destination = (path: string) => string | undefined;

/** The files that stand for a changed module: its source map, if it had one, and its code. */
export function filesFor(module: EsModule, output: Reprinted, destinationOf: Destination): NewFile[] {
  const { path, source, mapLink, hasByteOrderMark } = module;
  const code = (hasByteOrderMark ? BYTE_ORDER_MARK : "") + output.code;
  const lineBreak = /\r?\n/.exec(source)?.[0] ?? "\n";
  const withLink = (link: string | undefined) =>
    link === undefined ? code : `${code.trimEnd()}${lineBreak}//# sourceMappingURL=${link}${lineBreak}`;
  return withMap(path, mapLink, destinationOf, withLink, output);
}

/** The same for a file that is only copied. In another folder, its map must name its sources by other paths. */
export function copiesOf(path: string, destinationOf: Destination, isBroken: boolean): NewFile[] {
  const bytes = readBytes(path);
  if (isBroken || !/\.([cm]?[jt]s|jsx|css)$/.test(path)) {
    return [{ path: destinationOf(path)!, content: bytes, like: path }];
  }
  const { link } = splitMapLink(bytes.toString());
  const withLink = (moved: string | undefined) =>
    moved === link ? bytes : bytes.toString().replace(`sourceMappingURL=${link}`, () => `sourceMappingURL=${moved}`);
  return withMap(path, link, destinationOf, withLink);
}

function withMap(
  path: string,
  link: string | undefined,
  destinationOf: Destination,
  contentWith: (link: string | undefined) => string | Buffer,
  output?: Reprinted,
): NewFile[] {
  const target = destinationOf(path)!;
  const files: NewFile[] = [];
  const original = readMapOf(path, link);
  if (original) {
    const mapTarget = original.path && (destinationOf(original.path) ?? `${target}.map`);
    const content = compose(output, original, original.path ?? path, mapTarget ?? target);
    if (!mapTarget) link = inlineMapUrl(content);
    else files.push({ path: mapTarget, content, like: original.path });
    if (mapTarget && link && !destinationOf(original.path)) link = encodeURIComponent(basename(mapTarget));
  }
  return [...files, { path: target, content: contentWith(link), like: path }];
}

/** One map from the new code to the original sources, for a map that moves from one path to another. */
function compose(output: Reprinted | undefined, original: LinkedMap, from: string, to: string): string {
  const earlier = encodedMap(original.trace);
  const composed = (output ? composeMaps(mapOf(output, from), earlier) : earlier) as typeof earlier;
  const sources = composed.sources.map((source) => {
    const path = source !== null && dirname(from) !== dirname(to) ? toPath(source, from) : undefined;
    return path ? relative(dirname(to), path).replaceAll(sep, "/") : source;
  });
  const hasContent = composed.sourcesContent?.some((content) => content !== null);
  const sourcesContent = hasContent ? composed.sourcesContent : undefined;
  const ignoreList = composed.ignoreList?.length ? composed.ignoreList : undefined;
  const file = original.trace.file ?? undefined;
  return JSON.stringify({ ...original.otherFields, ...composed, file, sources, sourcesContent, ignoreList });
}
