import * as esbuild from "esbuild";
import { isBuiltin } from "node:module";
import { RUNNABLE } from "../package/bundle";
import { settingsForInstalled } from "../package/installed";
import type { Package } from "../package/open";

/**
 * All that the package imports from outside, as one CommonJS bundle that exports a function to load each. `fix` does not
 * change it, so it is bundled once. If esbuild cannot bundle it, Node gets to load each dependency.
 */
export async function bundleDependencies(opened: Package): Promise<string> {
  const { modules, graph } = opened.files;
  const specifiers = [...modules.values()].flatMap((module) =>
    module.kind === "module"
      ? module.links.specifiers.filter((each) => !isBuiltin(each) && graph.filesOf(each, module.path).length === 0)
      : [],
  );
  const loaders = [...new Set(specifiers)]
    .map((each) => JSON.stringify(each))
    .map((each) => `${each}: () => require(${each})`);
  const settings = settingsForInstalled(opened, () => false, { keepsStyles: false });
  const result = await esbuild
    .build({
      ...settings,
      ...RUNNABLE,
      // These are imports, though `require` makes them lazy.
      plugins: [{ name: "as imports", setup: resolveAsImports }, ...settings.plugins],
      stdin: { contents: `module.exports = { ${loaders.join(", ")} };`, resolveDir: opened.target.root },
      format: "cjs",
    })
    .catch(() => undefined);
  return result?.outputFiles[0]!.text ?? "";
}

function resolveAsImports(build: esbuild.PluginBuild): void {
  build.onResolve({ filter: /^/ }, async ({ path, importer, resolveDir }) =>
    importer === "<stdin>" ? build.resolve(path, { kind: "import-statement", resolveDir }) : undefined,
  );
}
