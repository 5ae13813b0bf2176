import type { BabelFile } from "@babel/core";
import { refuse, type Caller } from "../../options";
import type { ReadPolicy, ReadScope, DiskSnapshot } from "../../project";

// Hosts cache a file's output by its own text, and Babel cannot tell them of another file that it depends on.
// So a file is read only if a change to it cannot leave a stale annotation in the cache.

/** What our loader gives the plugin. It declares all that is read through the snapshot. */
export interface Loader {
  readonly snapshot: DiskSnapshot;
  warn(message: string): void;
}

/** Babel passes on any field of `generatorOpts`, and a function there is no part of babel-loader's cache key. */
export interface WithLoader {
  shakedownLoader?: (file: BabelFile) => Loader;
}

export const loaderOf = (file: BabelFile): Loader | undefined =>
  (file.opts.generatorOpts as WithLoader | undefined)?.shakedownLoader?.(file);

/** Their caches end with the process, which an install does not outlive. */
const CACHES_IN_MEMORY = /^@babel\/cli$|rollup|rolldown|vite|gulp/;

function scopeUnder(caller: string | undefined): ReadScope {
  if (caller !== undefined) return CACHES_IN_MEMORY.test(caller) ? "packages" : "nothing";
  // A Rollup plugin may call Babel without saying who it is.
  return process.env.ROLLUP_WATCH ? "packages" : "everything";
}

/** What may be read under the tool that calls Babel. The user's `read` option outranks that. */
export const policyUnder = (caller: string | undefined, chosen: ReadScope | undefined): ReadPolicy =>
  chosen ? { scope: chosen } : { scope: scopeUnder(caller), reason: "cached" };

/** The environment variable by which `babel-plugin-shakedown/metro` says that it is in use. */
export const METRO_CACHE_IS_KEYED = "SHAKEDOWN_METRO";

/** Metro's cache goes by its own platform. Two targets on one platform would get each other's files. */
export function refuseUnkeyedTarget({ name, platform }: Caller, target: string | undefined): void {
  if (
    name !== "metro" ||
    !platform ||
    target === undefined ||
    target === platform ||
    process.env[METRO_CACHE_IS_KEYED]
  ) {
    return;
  }
  refuse(
    `\`strip.target\` is "${target}", but Metro caches this build as one for ${JSON.stringify(platform)}, and would mix the targets. ` +
      'In metro.config.js, wrap the configuration in `withShakedown` from "babel-plugin-shakedown/metro".',
  );
}

/** Its value where the key of Metro's cache also covers the derived flags. */
export const KEYED_BY_DERIVED_FLAGS = "derived";

/** A derived flag rests on other files, which only some caches can follow. */
export const mayDerive = (caller: string | undefined, loader: Loader | undefined): boolean =>
  caller === "metro"
    ? process.env[METRO_CACHE_IS_KEYED] === KEYED_BY_DERIVED_FLAGS
    : loader !== undefined || scopeUnder(caller) === "everything";
