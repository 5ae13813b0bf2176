import type * as esbuild from "esbuild";
import { isBuiltin } from "node:module";
import { isCode, isRelative } from "../../project";
import { APPLICATION } from "./bundle";
import type { Package } from "./open";

/**
 * Settings under which esbuild bundles the package's files and its dependencies from the disk. Left outside are the
 * dependencies that are not installed, those that `isLeftOut` names, and Node's own modules.
 */
export function settingsForInstalled(
  { target, files: { environment } }: Package,
  isLeftOut: (specifier: string) => boolean,
  assets: { readonly keepsStyles: boolean },
) {
  const isMissing = new Map<string, Promise<boolean>>();
  const setup = (build: esbuild.PluginBuild) => {
    build.onResolve({ filter: /^/ }, async ({ path, pluginData, kind, importer, resolveDir }) => {
      if (pluginData === setup || (isRelative(path) && kind !== "url-token")) return undefined;
      if (kind === "url-token" || isBuiltin(path) || isLeftOut(path)) return { external: true };
      const key = [path, kind, resolveDir].join("\0");
      const ask = async () =>
        (await build.resolve(path, { kind, importer, resolveDir, pluginData: setup })).errors.length > 0;
      if (!isMissing.has(key)) isMissing.set(key, ask());
      return (await isMissing.get(key)) ? { external: true } : undefined;
    });
    build.onLoad({ filter: /^/, namespace: "file" }, ({ path }) =>
      isCode(path) || path.endsWith(".json") || (assets.keepsStyles && path.endsWith(".css"))
        ? undefined
        : { contents: "module.exports = {};" },
    );
  };
  return {
    ...APPLICATION,
    absWorkingDir: target.root,
    bundle: true,
    write: false,
    outdir: "out",
    platform: "neutral",
    conditions: [...environment.conditions, "module", "production"],
    mainFields: [...environment.fields, "module", "main"],
    plugins: [{ name: "installed", setup }],
  } satisfies esbuild.BuildOptions;
}
