import type { BuildOptions, Metafile } from "esbuild";
import { digest } from "../fingerprint";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const HASH = /(?<![A-Z2-7])[A-Z2-7]{8}(?![A-Z2-7])/g;

/**
 * esbuild has named its files before a plugin sees them. This gives each hashed one a hash that covers its new text,
 * and that of all that it imports. Old and new are of one length, so replacing them moves nothing in a source map.
 */
export function newHashes(
  { outputs }: Metafile,
  texts: ReadonlyMap<string, string>,
  { entryNames = "", chunkNames = "[hash]" }: BuildOptions,
  isUsersEntry: (name: string) => boolean,
): Map<string, string> {
  const digests = new Map([...texts].map(([name, text]) => [name, digest(text)]));
  const hashes = new Map<string, string>();
  for (const name of texts.keys()) {
    const old = name.match(HASH)?.at(-1);
    if (!old || !(isUsersEntry(name) ? entryNames : chunkNames).includes("[hash]")) continue;
    const reached = new Set([name]);
    for (const each of reached) for (const { path } of outputs[each]?.imports ?? []) reached.add(path);
    const bytes = Buffer.from(digest(old, ...[...reached].map((each) => digests.get(each) ?? each)), "hex");
    hashes.set(old, Array.from(bytes.subarray(0, old.length), (byte) => ALPHABET[byte % ALPHABET.length]).join(""));
  }
  return hashes;
}

export const withHashes = (text: string, hashes: ReadonlyMap<string, string>): string =>
  hashes.size === 0 ? text : text.replace(HASH, (old) => hashes.get(old) ?? old);
