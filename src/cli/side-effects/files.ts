import { dirname, join, relative, sep } from "node:path";
import { globSync } from "tinyglobby";
import { isCode, resolveIn } from "../../modules";
import { readBytes } from "../files";
import { findTarget, RESOLUTIONS, type Resolution } from "../package/entries";
import { fromExports } from "../package/exports-field";
import { loadGraph, type Graph } from "../package/graph";
import { isStylesheet } from "../package/modules";
import { openPackage } from "../package/open";

const NOT_FOR_CONSUMERS = [
  "**/node_modules/**",
  "**/{test,tests,__tests__,coverage}/**",
  "**/*.{test,spec,config}.*",
  "**/*.d.{ts,mts,cts}",
];

/** With no `exports`, a consumer may import any file that is published, such as `kit/dist/polyfill.js`. */
function publishedFiles(root: string, files: unknown, entries: readonly string[]): string[] {
  const folders = entries.map((entry) => relative(root, dirname(entry)).replaceAll(sep, "/") || "**");
  const patterns = Array.isArray(files)
    ? files.map((pattern) => String(pattern).replace(/^(!?)\//, "$1"))
    : [...folders, "*"];
  return globSync(patterns, { cwd: root, ignore: NOT_FOR_CONSUMERS })
    .filter((name) => /\.(m?js|jsx)$/.test(name) || isStylesheet(name))
    .map((name) => join(root, name));
}

/** The graph follows only static imports. A match in a comment or a string does no harm here. */
function lazilyLoadedBy(path: string, resolution: Resolution): string[] {
  if (!isCode(path)) return [];
  return [
    ...readBytes(path)
      .toString()
      .matchAll(/\b(?:import|require)\(\s*(?:\/\*[^]*?\*\/\s*)*["'`]([.#][^"'`]*)["'`]/g),
  ].flatMap(([, specifier]) => {
    const resolved = resolveIn(RESOLUTIONS[resolution], specifier!, path);
    return resolved.kind === "file" && !resolved.path.endsWith(".json") ? resolved.path : [];
  });
}

/** Every file of the package that a consumer's bundler may meet. Throws if an entry cannot be read. */
export async function loadImportable(root: string, resolution: Resolution): Promise<Graph> {
  const target = findTarget(root, resolution);
  const { exports, files } = target.manifest;
  const entries = (await openPackage(target, resolution)).entries.map(({ file }) => file);
  const others =
    exports == null
      ? publishedFiles(root, files, entries)
      : fromExports(root, exports, isStylesheet).flatMap((entry) => entry.files);

  const roots = new Set([...entries, ...others]);
  for (;;) {
    const graph = await loadGraph(root, [...roots], resolution);
    const lazy = [...graph.modules.keys()].flatMap((path) => lazilyLoadedBy(path, resolution));
    const unseen = lazy.filter(
      (path) =>
        !graph.modules.has(path) &&
        !relative(root, path)
          .split(sep)
          .some((step) => step === ".." || step === "node_modules"),
    );
    if (unseen.length === 0) return graph;
    for (const path of unseen) roots.add(path);
  }
}
