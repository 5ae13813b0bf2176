import remapping from "@jridgewell/remapping";
import { encodedMap } from "@jridgewell/trace-mapping";
import { basename, dirname, relative, sep } from "node:path";
import type { Output } from "../../plugin/standalone";
import { inlineMapUrl, withMapLink } from "../../source-maps";
import { BYTE_ORDER_MARK, type NewFile } from "../files";
import type { EsModule } from "../package/modules";
import { readMapOf, toPath, type LinkedMap } from "../source-maps";

/** Where the fixed form of a file goes. Undefined if that is outside of `--out-dir`. */
export type Destination = (path: string) => string | undefined;

/** The files that stand for a changed module: its source map, if it had one, and its code. */
export function filesFor(module: EsModule, output: Output, destinationOf: Destination): NewFile[] {
  const { path, mapLink } = module;
  const target = destinationOf(path)!;
  const files: NewFile[] = [];
  let link = mapLink;

  const original = readMapOf(path, mapLink);
  if (original) {
    const mapTarget = original.path && (destinationOf(original.path) ?? `${target}.map`);
    const content = compose(output, original, original.path ?? path, mapTarget ?? target);
    if (!mapTarget) link = inlineMapUrl(content);
    else files.push({ path: mapTarget, content, like: original.path });
    if (mapTarget && link && !destinationOf(original.path)) link = encodeURIComponent(basename(mapTarget));
  }

  const text = withMapLink(output.code, link);
  const hasCrLf = /^[^\n]*\r\n/.test(module.source);
  const content = (module.hasByteOrderMark ? BYTE_ORDER_MARK : "") + text.replace(/\r?\n/g, hasCrLf ? "\r\n" : "\n");
  return [...files, { path: target, content, like: path }];
}

/** One map from the new code to the original sources, for a map that moves from one path to another. */
function compose({ map }: Output, original: LinkedMap, from: string, to: string): string {
  const composed = remapping([{ ...map, version: 3 }, encodedMap(original.trace)], () => null);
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
