import { resolve } from "node:path";
import { hasReexports, isCode, isStylesheet } from "../../project";
import { display } from "../errors";
import { isExposed } from "../package/exports-field";
import { readFiles, type PackageFiles } from "../package/files";
import type { Package } from "../package/open";
import { publishedFiles } from "../package/published";
import { importsBare, isPassedOver, MAY_RUN, Reasons, type Reason } from "./reasons";

/** A file that has an effect or may have one, or that loads such a file. */
export interface Listing extends Reason {
  readonly path: string;
  /** The reason lies in the file itself, and an entry loads it. */
  readonly isOwn: boolean;
  /** The package.json whose `sideEffects` lets bundlers skip it today. */
  readonly deniedBy: string | undefined;
}

export interface Survey {
  readonly listings: readonly Listing[];
  /** The dependencies that got the benefit of the doubt. */
  readonly unread: readonly string[];
}

/** A bundler can come to any published file, by a worker, a template or a condition that we know nothing of. */
export async function survey(opened: Package): Promise<Survey> {
  const { target, entries, progress } = opened;
  const published = (await publishedFiles(target)).filter(
    (path) => isCode(path) || isStylesheet(path) || MAY_RUN.test(path),
  );
  const paths = [...new Set([...entries.map(({ file }) => file), ...published])];
  const files = await readFiles(target.root, paths, "any", progress);
  const finder = new Reasons(opened);
  const own = await finder.of(files, files.modules.keys(), entries);

  const importers = new Map<string, string[]>([...files.modules.keys()].map((path) => [path, []]));
  for (const path of files.modules.keys()) {
    for (const imported of files.graph.importsOf(path)) importers.get(imported)!.push(path);
  }
  const loaded = files.graph.reachableFrom([...entries.map(({ file }) => file), ...importedForEffect(opened, files)]);
  const isLoadedForEffect = (path: string) =>
    loaded.has(path) &&
    // A stylesheet whose class names are used stays with the code that uses them.
    (!isStylesheet(path) ||
      !importers.get(path)![0] ||
      importers.get(path)!.some((each) => loadsBare(files, each, path)));

  // webpack skips an unlisted `index.js` whose own code is unused, and its `import "./boot.js"` with it.
  const withImporters = (reasons: Map<string, Reason>, follows: (importer: string, path: string) => boolean) => {
    for (const [path, { isSeen }] of reasons) {
      for (const importer of importers.get(path)!) {
        if (reasons.has(importer) || !follows(importer, path)) continue;
        reasons.set(importer, { text: `it loads ${display(path)}`, isSeen });
      }
    }
    return reasons;
  };
  const isUnlistedCode = (path: string) => files.declaredPure.has(path) && !isStylesheet(path);
  const seen = [...own].filter(([path, { isSeen }]) => isSeen && isLoadedForEffect(path));
  const isLost = (importer: string, path: string, module = files.modules.get(importer)) =>
    loaded.has(importer) && module?.kind === "module" && isPassedOver(module) && loadsBare(files, importer, path);
  const reasons = new Map([
    ...withImporters(new Map([...own].map(([path, { text }]) => [path, { text, isSeen: false }])), () => true),
    // An author who has listed a file knows of its effect, and may want it to go with the code that imports it.
    ...withImporters(new Map(seen), isLost),
    ...withImporters(new Map(seen.filter(([path]) => isUnlistedCode(path))), (importer) => loaded.has(importer)),
  ]);
  const listings = [...reasons.keys()].sort().map((path) => ({
    ...reasons.get(path)!,
    path,
    isOwn: own.has(path) && loaded.has(path),
    deniedBy: files.declaredPure.has(path) ? files.snapshot.manifestAbove(path).path : undefined,
  }));
  return { listings, unread: [...finder.unread] };
}

function loadsBare(files: PackageFiles, importer: string, path: string): boolean {
  const module = files.modules.get(importer);
  return [...(files.targets.get(importer) ?? [])].some(
    ([specifier, paths]) => paths.includes(path) && module?.kind === "module" && importsBare(module, specifier),
  );
}

/** Files that are no entries, and that a consumer can only want for their effect: `kit/polyfill.js` or `kit/theme.css`. */
function importedForEffect({ target: { root, manifest } }: Package, files: PackageFiles): string[] {
  const commands = typeof manifest.bin === "string" ? [manifest.bin] : Object.values(manifest.bin ?? {});
  const commandPaths = commands.map((each) => resolve(root, String(each)));
  return [...files.modules.values()]
    .filter((file) =>
      file.kind === "module"
        ? file.links.exports.size === 0 && !hasReexports(file.links)
        : file.kind === "stylesheet" && !file.path.includes(".module."),
    )
    .map(({ path }) => path)
    .filter((path) => !commandPaths.includes(path) && isExposed(root, manifest.exports, path));
}
