import { readdirSync } from "node:fs";
import { appendFile, readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { treeModuleFor } from "./scripts/tree-import.js";

const lazyModuleFor = (entry: string) => `import { createRequire } from "node:module";
  let loaded;
  export default () => (loaded ??= createRequire(import.meta.url)("./${entry}.cjs"));`;

/** `import text from "./page.html?raw"`, as in Vite, `import json from "./file.js?tree"` and `import load from "./file?lazy"`. */
const embedding: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "embedding",
  setup(build) {
    build.onResolve({ filter: /\?(raw|tree|lazy)$/ }, ({ path, resolveDir }) => {
      const [file, query] = path.split("?");
      return { path: resolve(resolveDir, file), suffix: `?${query}` };
    });
    build.onLoad({ filter: /./ }, async ({ path, suffix }) => {
      if (suffix === "?lazy") return { contents: lazyModuleFor(basename(path)) };
      if (suffix === "?tree") return { contents: treeModuleFor(path) };
      return suffix === "?raw" ? { contents: await readFile(path), loader: "text" } : undefined;
    });
  },
};

// One build, whose entries share their chunks. It is CommonJS, which `import` takes too: Jest's own `require` cannot load
// an ES module, and Babel 7's `transformSync` starts sooner without the loader for those.
const entries = readdirSync("src").filter((name) => name.endsWith(".ts"));
const INTERNAL = ["cli.ts", "observer.ts", "strip-loader.ts"];

export default defineConfig([
  {
    entry: {
      ...Object.fromEntries(entries.map((name) => [basename(name, ".ts"), `src/${name}`])),
      analyze: "src/analysis/effects/analyze.ts",
    },
    format: "cjs",
    target: "node20",
    clean: true,
    splitting: true,
    // With this, Rollup turns the chunks into CommonJS, and `require()` returns the default export itself.
    treeshake: true,
    removeNodeProtocol: false,
    esbuildPlugins: [embedding],
    // The types allow `import { configs }`, and Node finds such names only by reading the text.
    onSuccess: () => appendFile("dist/eslint.cjs", "0 && (module.exports = { meta, rules, configs });\n"),
  },
  {
    entry: entries.filter((name) => !INTERNAL.includes(name)).map((name) => `src/${name}`),
    format: "cjs",
    dts: { only: true },
    cjsInterop: true,
  },
]);
