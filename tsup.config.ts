import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { treeModuleFor } from "./scripts/tree-import.js";

/** `import text from "./page.html?raw"`, as in Vite, and `import json from "./file.js?tree"`. */
const embedding: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "embedding",
  setup(build) {
    build.onResolve({ filter: /\?(raw|tree)$/ }, ({ path, resolveDir }) => {
      const [file, query] = path.split("?");
      return { path: resolve(resolveDir, file), suffix: `?${query}` };
    });
    build.onLoad({ filter: /\.(js|html)$/ }, async ({ path, suffix }) => {
      if (suffix === "?tree") return { contents: treeModuleFor(path) };
      return suffix === "?raw" ? { contents: await readFile(path), loader: "text" } : undefined;
    });
  },
};

const BUNDLERS = ["rollup", "rolldown", "vite", "esbuild", "webpack", "rspack"];

export default defineConfig([
  {
    entry: {
      index: "src/index.ts",
      eslint: "src/eslint/index.ts",
      ...Object.fromEntries(BUNDLERS.map((name) => [name, `src/${name}.ts`])),
    },
    format: ["esm", "cjs"],
    target: "node20",
    dts: true,
    clean: ["!cli/**"],
    shims: true,
    esbuildPlugins: [embedding],
    // `require()` returns the plugin itself: `cjsInterop` says so in the types, and the footer makes it true.
    // Not `splitting`, whose CommonJS pass slows every `?.` and turns a field named like an export into that export.
    cjsInterop: true,
    footer: ({ format }) => (format === "cjs" ? { js: "module.exports = module.exports.default;" } : undefined),
  },
  {
    entry: { index: "src/cli/index.ts" },
    outDir: "dist/cli",
    format: "esm",
    target: "node20",
    clean: true,
    esbuildPlugins: [embedding],
  },
]);
