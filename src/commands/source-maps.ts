import { FlattenMap, type TraceMap } from "@jridgewell/trace-mapping";
import { basename } from "node:path";
import { readInlineMap, toPath } from "../project/source-maps";
import { display, UserError } from "./errors";
import { isFile, parseJson, readText } from "./files";

export interface LinkedMap {
  readonly trace: TraceMap;
  /** Those that say nothing of positions, such as `debugId`. */
  readonly otherFields: object;
  /** Undefined for a map that is inline. */
  readonly path: string | undefined;
}

const POSITIONAL_FIELD =
  /^(sections|source(s|Root|sContent)|names|scopes|ranges|x_facebook_.*)$|mappings$|ignoreList$/i;

/** The file that a link points to. A "hidden" map lies beside its file, with no link to it. */
export function findMapFile(file: string, link = encodeURIComponent(`${basename(file)}.map`)): string | undefined {
  if (link.startsWith("data:")) return undefined;
  // Under `sourcemapBaseUrl` the link is a URL, and the map lies beside the file until it is uploaded.
  const addresses = [link, link.replace(/\?.*/, ""), link.replace(/\?.*/, "").split("/").at(-1)!];
  return addresses
    .slice(0, URL.canParse(link) ? 3 : 2)
    .map((address) => toPath(address, file))
    .find((each) => each && isFile(each));
}

/** A file's map, or nothing if it was not shipped. One that is there but broken is an error. */
export function readMapOf(file: string, link: string | undefined): LinkedMap | undefined {
  const path = findMapFile(file, link);
  if (!path && !link?.startsWith("data:")) return undefined;

  const json = path && parseJson(readText(path).text, path);
  try {
    const map = (path ? json : readInlineMap(link!)) as object;
    const otherFields = Object.fromEntries(Object.entries(map).filter(([field]) => !POSITIONAL_FIELD.test(field)));
    return { path, otherFields, trace: new FlattenMap(map as never) };
  } catch {
    throw new UserError(`${display(path ?? file)}: its source map is broken. Build it again, or delete it.`);
  }
}
