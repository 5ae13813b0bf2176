import type { Resolution, Target } from "./entries";
import { loadGraph, type Graph } from "./graph";

export interface Package {
  readonly graph: Graph;
  readonly entries: readonly { readonly subpath: string; readonly file: string }[];
}

export const isBuilt = (file: string): boolean => !/tsx?$/.test(file);

/** Reads a package's entries and all that they import. Throws unless every file can be read. */
export async function openPackage({ root, entries: all }: Target, resolution: Resolution): Promise<Package> {
  // Beside a build, a condition such as `source` is for the package's own tools.
  const entries = all.map((entry) =>
    entry.files.some(isBuilt) ? { ...entry, files: entry.files.filter(isBuilt) } : entry,
  );
  const graph = await loadGraph(
    root,
    entries.flatMap(({ files }) => files),
    resolution,
  );
  graph.assertComplete();

  // CommonJS beside an ES module is there for those who cannot use the latter.
  const isEsModule = (file: string) => graph.modules.get(file)?.kind === "module";
  const hasEsModules = entries.some(({ files }) => files.some(isEsModule));
  const chosen = entries.flatMap(({ subpath, files, isMatched }) => {
    const hasAlternative = files.some(isEsModule) || (isMatched && hasEsModules);
    return files.filter((file) => isEsModule(file) || !hasAlternative).map((file) => ({ subpath, file }));
  });
  return { graph, entries: chosen };
}
