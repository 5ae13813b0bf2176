import { defineConfig } from "tsup";

export default defineConfig([
  {
    entry: { index: "src/index.ts", rollup: "src/rollup/index.ts", eslint: "src/eslint/index.ts" },
    format: ["esm", "cjs"],
    target: "node20",
    dts: true,
    clean: ["!cli/**"],
    shims: true,
    // Together these make `require()` return the plugin itself.
    cjsInterop: true,
    splitting: true,
  },
  { entry: { index: "src/cli/index.ts" }, outDir: "dist/cli", format: "esm", target: "node20", clean: true },
]);
