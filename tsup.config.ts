import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";

/** `import text from "./file.js?raw"`, as in Vite. */
const rawImports: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "raw",
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace("?raw", "")),
      suffix: "?raw",
    }));
    build.onLoad({ filter: /\.(js|html)$/ }, async ({ path, suffix }) =>
      suffix === "?raw" ? { contents: await readFile(path), loader: "text" } : undefined,
    );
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
    esbuildPlugins: [rawImports],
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
    esbuildPlugins: [rawImports],
  },
]);
