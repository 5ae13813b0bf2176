import { realpathSync } from "node:fs";
import type { StripOptions } from "../../options";
import { isRelative, isStylesheet } from "../../project";
import type { Location } from "../../report";
import type { StripConfig } from "../../transform/strip";
import { STRIPPABLE } from "../../transform/strip-text";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import { survey } from "../flags/survey";
import type { Progress } from "../progress";
import { PlatformBuild, Files } from "./build";
import { findFaults, type ProjectFault } from "./faults";
import { findLoaders } from "./loaders";
import { countFlags } from "./uses";
import { weigh, type Weights } from "./weights";
import { findChains, packageNameOf } from "./why";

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
  /** A file or a package, for which to find the chain of imports that keeps it. */
  readonly why?: string | undefined;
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
export async function platforms({ entries, strip, configs, why, progress }: PlatformsJob) {
  const files = new Files(strip, entries[0]!);
  const builds = [...configs].map(
    ([platform, config]) => new PlatformBuild(platform, config, files, entries, progress),
  );
  const slips = [...files.slips].flatMap(([path, faults]) =>
    faults.map(({ location, message }) => ({ path, location, message })),
  );
  const unresolved = builds.flatMap((build) => build.unresolved.map(({ link }) => link.specifier));
  const chains = why === undefined ? [] : findChains(builds, why);
  const results = [];
  for (const [at, build] of builds.entries()) {
    progress.show("Weighing the builds", at, builds.length);
    const { before, after } = await weigh(build);
    // A bundler also leaves out a module that only loads, if it can see that the module does nothing.
    const isGone = (path: string) =>
      !build.loaded.has(path) || (!build.used.has(path) && before.has(path) && !after.has(path));
    results.push({
      platform: build.platform,
      saves: savingsOf(before, after),
      leaves: leaversOf([...build.unstripped.keys()].filter(isGone), before),
      onlyLoads: findLoaders(build, after, isGone),
      why: chains[at],
    });
  }
  // One `drop` serves every platform, so a module must have no effect on any.
  const loaders = results.flatMap(({ onlyLoads }) => onlyLoads);
  const acting = new Set(loaders.flatMap(({ name, effect }) => (effect ? name : [])));
  const findTested = () => survey(files, entries, builds[0]!.platform, progress).tested.map(({ flag }) => flag);
  return {
    platforms: results,
    flags: countFlags(builds, Object.keys(strip.flags ?? {}), findTested),
    drop: [...new Set(loaders.map(({ name }) => name))].filter((name) => !acting.has(name)).sort(),
    faults: merge(builds.map((build) => [build.platform, [...slips, ...findFaults(build)]])),
    notFollowed: [...new Set(unresolved.filter((specifier) => !isRelative(specifier)))].sort(),
  };
}

export type PlatformsResult = Awaited<ReturnType<typeof platforms>>;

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

const kindOf = (path: string) => (STRIPPABLE.test(path) ? "file" : isStylesheet(path) ? "stylesheet" : "asset");

function savingsOf(before: Weights, after: Weights) {
  const total = (weights: Weights, kind: Leaver["kind"]) =>
    [...weights].reduce((sum, [path, bytes]) => sum + (kindOf(path) === kind ? bytes : 0), 0);
  const saved = (kind: Leaver["kind"]) => total(before, kind) - total(after, kind);
  return { scripts: saved("file"), stylesheets: saved("stylesheet"), assets: saved("asset") };
}

function leaversOf(paths: readonly string[], before: Weights): Leaver[] {
  const leavers = new Map<string, Leaver>();
  for (const path of paths) {
    const installed = packageNameOf(path);
    const [kind, name] = installed ? (["package", installed] as const) : ([kindOf(path), display(path)] as const);
    (leavers.get(name) ?? leavers.set(name, { kind, name, bytes: 0 }).get(name)!).bytes += before.get(path) ?? 0;
  }
  return [...leavers.values()].sort((a, b) => b.bytes - a.bytes);
}
