import type { AnnotateSettings } from "../../options";
import type { Progress } from "../progress";
import { findTarget, type Resolution, type Target } from "./entries";
import { readFiles, type PackageFiles } from "./files";
import { assertWithinLimits } from "./limits";

/** What each command that analyses a package is given. */
export interface PackageJob {
  /** A package's folder, or one file. */
  readonly path: string;
  readonly resolution: Resolution;
  readonly settings: AnnotateSettings;
  readonly progress: Progress;
}

export interface Package extends PackageJob {
  readonly target: Target;
  readonly files: PackageFiles;
  readonly entries: readonly EntryFile[];
}

export interface EntryFile {
  readonly subpath: string;
  readonly file: string;
  /** Of its subpath's files, it is the one that a production build gets. */
  readonly isTaken: boolean;
}

const isBuilt = (file: string) => !/tsx?$/.test(file);

/** Beside named entries, the TypeScript that `"./src/*"` matches is there for editors, and may not compile one by one. */
function withoutSources({ entries }: Target): Target["entries"] {
  const hasNamed = entries.some(({ isMatched }) => !isMatched);
  return entries.filter(({ isMatched, files }) => !hasNamed || !isMatched || files.some(isBuilt));
}

/** Reads a package's entries and all that they import. Throws unless every file can be read. */
export async function openPackage(job: PackageJob, target = findTarget(job.path, job.resolution)): Promise<Package> {
  // Beside a build, a condition such as `source` is for the package's own tools.
  const entries = withoutSources(target).map((entry) =>
    entry.files.some(isBuilt) ? { ...entry, files: entry.files.filter(isBuilt) } : entry,
  );
  const files = await readFiles(
    target.root,
    entries.flatMap((entry) => entry.files),
    job.resolution,
    job.progress,
  );
  files.assertComplete();
  for (const module of files.modules.values()) if (module.kind === "module") assertWithinLimits(module);

  // CommonJS beside an ES module is there for those who cannot use the latter.
  const isEsModule = (file: string) => files.modules.get(file)?.kind === "module";
  const hasEsModules = entries.some((entry) => entry.files.some(isEsModule));
  const chosen = entries.flatMap(({ subpath, files: paths, met, isMatched }) => {
    const hasAlternative = paths.some(isEsModule) || (isMatched && hasEsModules);
    const usable = paths.filter((file) => isEsModule(file) || !hasAlternative);
    const taken = met.find((file) => usable.includes(file)) ?? usable.at(-1);
    return usable.map((file) => ({ subpath, file, isTaken: file === taken }));
  });
  return { ...job, target, files, entries: chosen };
}

const MOST_MATCHED_ENTRIES = 100;

/** The same for commands that look at each export. `"./src/*"` can repeat each several times over, and bury the package's own list. */
export function openExports(job: PackageJob): Promise<Package> {
  const target = findTarget(job.path, job.resolution);
  const named = target.entries.filter(({ isMatched }) => !isMatched);
  if (named.length === 0) return openPackage(job, target);
  const built = withoutSources(target);
  const matched = built.length - named.length;
  if (matched > MOST_MATCHED_ENTRIES) {
    job.progress.note(`Leaving out ${matched} subpaths that wildcards match. To measure one, name its file.`);
  }
  return openPackage(job, { ...target, entries: matched > MOST_MATCHED_ENTRIES ? named : built });
}
