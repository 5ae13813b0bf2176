import { realpathSync } from "node:fs";
import type { StripOptions } from "../../options";
import { isRelative, isStylesheet, packageNameIn, packageOf } from "../../project";
import type { Location } from "../../report";
import type { StripConfig } from "../../transform/strip";
import { STRIPPABLE } from "../../transform/strip-text";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import type { Progress } from "../progress";
import { PlatformBuild, Files, sizeOf } from "./build";
import { findFaults, type ProjectFault } from "./faults";

export interface Leaver {
  readonly kind: "file" | "stylesheet" | "asset" | "package";
  readonly name: string;
  bytes: number;
}

export interface PlatformsJob {
  readonly entries: readonly string[];
  readonly strip: StripOptions;
  /** By platform. */
  readonly configs: ReadonlyMap<string, StripConfig>;
  readonly progress: Progress;
}

export const findEntries = (given: readonly string[]): string[] =>
  given.map((path) => {
    if (isFile(path) && STRIPPABLE.test(path)) return realpathSync(path);
    throw new UserError(
      `${path}: there is no such module. Name the files that your bundler starts from, such as src/main.tsx.`,
    );
  });

/** Follows the imports for every platform, and says what each build loses, and what is wrong with it. */
export function platforms({ entries, strip, configs, progress }: PlatformsJob) {
  const files = new Files(strip);
  const builds = [...configs].map(
    ([platform, config]) => new PlatformBuild(platform, config, files, entries, progress),
  );
  const slips = [...files.slips].flatMap(([path, faults]) =>
    faults.map(({ location, message }) => ({ path, location, message })),
  );
  const unresolved = builds.flatMap((build) => build.unresolved.map(({ link }) => link.specifier));
  return {
    platforms: builds.map((build) => ({ platform: build.platform, leaves: leaversOf(build) })),
    faults: merge(builds.map((build) => [build.platform, [...slips, ...findFaults(build)]])),
    notFollowed: [...new Set(unresolved.filter((specifier) => !isRelative(specifier)))].sort(),
  };
}

export type PlatformsResult = ReturnType<typeof platforms>;

/** One entry for each fault, with the platforms that have it. */
function merge(byPlatform: readonly (readonly [string, readonly ProjectFault[]])[]) {
  const placeOf = ({ path, location }: { path: string; location: Location }) => ({ file: display(path), ...location });
  const describe = (fault: ProjectFault) => ({
    ...placeOf(fault),
    message: fault.message,
    cause: fault.cause ? placeOf(fault.cause) : null,
    platforms: [] as string[],
  });
  const merged = new Map<string, ReturnType<typeof describe>>();
  for (const [platform, faults] of byPlatform) {
    for (const fault of faults) {
      const key = JSON.stringify([fault.path, fault.location, fault.message]);
      const { platforms: names } = merged.get(key) ?? merged.set(key, describe(fault)).get(key)!;
      if (!names.includes(platform)) names.push(platform);
    }
  }
  return [...merged.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

function leaversOf({ loaded, unstripped }: PlatformBuild): Leaver[] {
  const leavers = new Map<string, Leaver>();
  for (const path of [...unstripped.keys()].filter((each) => !loaded.has(each))) {
    const installed = packageOf(path).replaceAll("\\", "/").split("node_modules/").at(-1)!;
    const name = installed ? packageNameIn(installed) : display(path);
    const kind = installed ? "package" : STRIPPABLE.test(path) ? "file" : isStylesheet(path) ? "stylesheet" : "asset";
    (leavers.get(name) ?? leavers.set(name, { kind, name, bytes: 0 }).get(name)!).bytes += sizeOf(path);
  }
  return [...leavers.values()].sort((a, b) => b.bytes - a.bytes);
}
