import { defineConfig } from "tsup";

export default defineConfig([
  {
    entry: { index: "src/index.ts", rollup: "src/rollup/index.ts", eslint: "src/eslint/index.ts" },
    format: ["esm", "cjs"],
    target: "node20",
    dts: true,
    clean: ["!cli/**"],
    shims: true,
    // `require()` returns the plugin itself: `cjsInterop` says so in the types, and the footer makes it true.
    // Not `splitting`, whose CommonJS pass slows every `?.` and turns a field named like an export into that export.
    cjsInterop: true,
    footer: ({ format }) => (format === "cjs" ? { js: "module.exports = module.exports.default;" } : undefined),
  },
  { entry: { index: "src/cli/index.ts" }, outDir: "dist/cli", format: "esm", target: "node20", clean: true },
]);
