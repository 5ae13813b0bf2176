import { readdirSync } from "node:fs";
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

// One build, whose entries share their chunks. It is CommonJS, which `import` takes too: Jest's own `require` cannot load
// an ES module, and Babel 7's `transformSync` starts sooner without the loader for those.
const entries = readdirSync("src").filter((name) => name.endsWith(".ts"));
const INTERNAL = ["cli.ts", "observer.ts", "strip-loader.ts"];

const pathsOf = (names: string[]) => names.map((name) => `src/${name}`);

export default defineConfig([
  {
    entry: pathsOf(entries),
    format: "cjs",
    target: "node20",
    clean: true,
    splitting: true,
    // With this, Rollup turns the chunks into CommonJS, and `require()` returns the default export itself.
    treeshake: true,
    removeNodeProtocol: false,
    esbuildPlugins: [embedding],
  },
  {
    entry: pathsOf(entries.filter((name) => !INTERNAL.includes(name))),
    format: "cjs",
    dts: { only: true },
    cjsInterop: true,
  },
]);
