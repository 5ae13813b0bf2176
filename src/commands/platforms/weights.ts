import * as esbuild from "esbuild";
import { statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { isCode, isStylesheet } from "../../project";
import { STRIPPABLE } from "../../transform/strip-text";
import { UserError } from "../errors";
import { readBytes } from "../files";
import { APPLICATION } from "../package/bundle";
import type { PlatformBuild } from "./build";
import { isNative, withoutQuery } from "./resolve";

/** The bytes that each file adds to a bundle. One that the bundle does not hold is absent. */
export type Weights = ReadonlyMap<string, number>;

const LOADERS: Partial<Record<string, esbuild.Loader>> = { ".ts": "ts", ".mts": "ts", ".cts": "ts", ".tsx": "tsx" };

/**
 * Bundles the files that stripping changes, with those that it leaves with no user, before and after.
 * The rest is the same in both builds, and to leave it outside keeps a large application quick.
 */
export async function weigh(build: PlatformBuild): Promise<{ before: Weights; after: Weights }> {
  const changed = [...build.used.keys()].filter((path) => build.summaryOf(path)?.code !== undefined);
  if (changed.length === 0) return { before: new Map(), after: new Map() };
  const unreadable = new Set<string>();
  for (;;) {
    const known = unreadable.size;
    try {
      const before = await bundle(build, changed, unreadable, false);
      return { before, after: await bundle(build, changed, unreadable, true) };
    } catch (error) {
      // esbuild cannot read Flow, and stops at an import of a stripped export. Such a file is weighed by its text.
      const { errors } = error as Partial<esbuild.BuildFailure>;
      if (!errors) throw error;
      for (const { location } of errors) if (location) unreadable.add(resolve(location.file));
      if (unreadable.size === known) throw new UserError(`The build cannot be weighed: ${errors[0]?.text}.`);
    }
  }
}

async function bundle(build: PlatformBuild, roots: string[], unreadable: ReadonlySet<string>, isStripped: boolean) {
  const { files, used, unstripped } = build;
  const config = isStripped ? build.config : undefined;
  const isRoot = new Set(roots);
  const isInside = (path: string) => unstripped.has(path) && !used.has(path);
  const estimates = new Map<string, number>();
  const loading = (paths: readonly string[]) =>
    paths.map((path) => `\n;require(${JSON.stringify(`weigh:${path}`)});`).join("");

  const load = (path: string): esbuild.OnLoadResult => {
    if (!isInside(path) && !isRoot.has(path)) return { contents: "", loader: "js" };
    const summary = files.summaryOf(path, config);
    const text = () => summary?.code ?? readBytes(path).toString();
    const targetsOf = (specifier: string) => build.graph.filesOf(specifier, path).filter(isInside);
    if (isCode(path) && !unreadable.has(path)) {
      const hidden = summary?.requests.filter(({ isHidden }) => isHidden) ?? [];
      // esbuild leaves out a module with no side effect even when it does no tree shaking. Metro does not.
      const contents =
        text() +
        (isNative(build.platform) ? "\n;f();" : "") +
        loading(hidden.flatMap(({ specifier }) => targetsOf(specifier)));
      return { contents, loader: LOADERS[extname(path)] ?? "jsx", resolveDir: dirname(path) };
    }
    const isText = STRIPPABLE.test(path) || isStylesheet(path) || path.endsWith(".json");
    estimates.set(path, isText ? Buffer.byteLength(text().replace(/\s+/g, " ")) : statSync(withoutQuery(path)).size);
    const imports = files.linksOf(path, config).specifiers.flatMap(targetsOf);
    return { contents: `module.exports = f();${loading(imports)}`, loader: "js" };
  };

  const setup = (plugin: esbuild.PluginBuild) => {
    plugin.onResolve({ filter: /^/ }, ({ path: specifier, importer }) => {
      if (specifier.startsWith("weigh:")) return { path: specifier.slice("weigh:".length) };
      const [path] = build.graph.filesOf(specifier, importer);
      return path !== undefined && isInside(path)
        ? { path, sideEffects: isNative(build.platform) || !files.isDeclaredPure(path) }
        : { path: "_", external: true, sideEffects: false };
    });
    plugin.onLoad({ filter: /^/ }, ({ path }) => load(path));
  };
  const { metafile } = await esbuild.build({
    ...APPLICATION,
    stdin: {
      contents: roots.map((path, at) => `export * as m${at} from ${JSON.stringify(`weigh:${path}`)};`).join(""),
    },
    absWorkingDir: process.cwd(),
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    // Metro bundles every module that is imported, whole.
    treeShaking: !isNative(build.platform),
    jsx: "automatic",
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    plugins: [{ name: "weigh", setup }],
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  return new Map(
    inputs
      .map(([name, { bytesInOutput }]) => [resolve(name), bytesInOutput] as const)
      .filter(([path, bytes]) => bytes > 0 && unstripped.has(path))
      .map(([path, bytes]) => [path, estimates.get(path) ?? bytes]),
  );
}
