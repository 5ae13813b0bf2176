import { findTarget, type Resolution } from "./entries";
import { loadGraph, type Graph } from "./graph";

export interface Package {
  readonly graph: Graph;
  readonly entries: readonly { readonly subpath: string; readonly file: string }[];
}

/** Finds a package's entries and reads all that they import. Throws unless every file can be read. */
export async function openPackage(path: string, resolution: Resolution): Promise<Package> {
  const { root, entries } = findTarget(path, resolution);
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
