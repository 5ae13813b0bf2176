import { FlattenMap, type TraceMap } from "@jridgewell/trace-mapping";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { readInlineMap } from "../source-maps";
import { display, UserError } from "./errors";
import { isFile, parseJson, readText } from "./files";

export interface LinkedMap {
  readonly trace: TraceMap;
  /** Undefined for a map that is inline. */
  readonly path: string | undefined;
}

/** The map that a link points to, or nothing if it was not shipped. One that is there but broken is an error. */
function readLinkedMap(file: string, link: string | undefined): LinkedMap | undefined {
  if (link === undefined) return undefined;
  const isInline = link.startsWith("data:");
  const path = isInline ? undefined : toPath(link, file);
  if (!isInline && !(path && isFile(path))) return undefined;

  const json = path && parseJson(readText(path).text, path);
  try {
    return { path, trace: new FlattenMap((path ? json : readInlineMap(link)) as never) };
  } catch {
    throw new UserError(`${display(path ?? file)}: its source map is broken. Build it again, or delete it.`);
  }
}

/** A "hidden" map lies beside its file, with no link to it. */
export const readMapOf = (file: string, link: string | undefined): LinkedMap | undefined =>
  readLinkedMap(file, link ?? encodeURIComponent(`${basename(file)}.map`));

/** The file that an address in `from` means, unless it has a scheme such as `webpack://`. */
export function toPath(address: string, from: string): string | undefined {
  try {
    return fileURLToPath(new URL(address.replace(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent), pathToFileURL(from)));
  } catch {
    return undefined;
  }
}
