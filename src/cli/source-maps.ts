import { FlattenMap, type TraceMap } from "@jridgewell/trace-mapping";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { readInlineMap } from "../source-maps";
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

/** The map that a link points to, or nothing if it was not shipped. One that is there but broken is an error. */
function readLinkedMap(file: string, link: string | undefined): LinkedMap | undefined {
  if (link === undefined) return undefined;
  const isInline = link.startsWith("data:");
  // Under `sourcemapBaseUrl` the link is a URL, and the map lies beside the file until it is uploaded.
  const addresses = [link, link.replace(/\?.*/, ""), link.replace(/\?.*/, "").split("/").at(-1)!];
  const path = isInline
    ? undefined
    : addresses
        .slice(0, URL.canParse(link) ? 3 : 2)
        .map((address) => toPath(address, file))
        .find((each) => each && isFile(each));
  if (!isInline && !path) return undefined;

  const json = path && parseJson(readText(path).text, path);
  try {
    const map = (path ? json : readInlineMap(link)) as object;
    const otherFields = Object.fromEntries(Object.entries(map).filter(([field]) => !POSITIONAL_FIELD.test(field)));
    return { path, otherFields, trace: new FlattenMap(map as never) };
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
