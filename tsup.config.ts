import { defineConfig } from "tsup";

export default defineConfig({
  entry: { index: "src/index.ts" },
  format: ["esm", "cjs"],
  target: "node20",
  dts: !process.env.NO_DTS,
  clean: true,
  shims: true,
  // Together these make `require()` return the plugin itself.
  cjsInterop: true,
  splitting: true,
});
