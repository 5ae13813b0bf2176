import { readdirSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "./bundlers";
import { readText, run } from "./project";

const webpackLike = (name, imports) => `${imports} import shakedown from "babel-plugin-shakedown/${name}";
  const config = {
    mode: "production", entry: "./src/main.js", devtool: "source-map",
    experiments: { css: true, outputModule: format === "es" },
    module: { rules: [{ test: /\\.svg$/, type: "asset/resource" }, { test: /\\.css$/, type: "css" }] },
    output: { path: resolve(out), publicPath: "/", module: format === "es", filename: "main-[contenthash].js", chunkFilename: "[contenthash].js", ...extra },
    plugins: plugins(shakedown),
  };
  host(config, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only"));
    console.error(stats.toString({ all: false, warnings: true, logging: "info" }));
  });`;

const rollupLike = (name, imports, output) => `${imports} import shakedown from "babel-plugin-shakedown/${name}";
  const styles = { name: "styles", resolveId: (id) => id === "shapes" ? resolve("node_modules/shapes/index.js") : null, load: (id) => /\\.css$/.test(id) ? { code: "", moduleType: "js" } : /\\.svg$/.test(id) ? { code: 'export default "logo.svg"', moduleType: "js" } : null };
  const bundle = await host({ input: "src/main.js", plugins: [styles, ...plugins(shakedown)] });
  await bundle.write({ dir: out, format, name: "App", sourcemap: true, entryFileNames: "main-[hash].js", ${output} });`;

/** A build script for each host. They read `format`, `out`, `plugins` and `extra`, which `build` defines. */
export const HOSTS = {
  rollup: rollupLike("rollup", `import { rollup as host } from "rollup";`, `inlineDynamicImports: format === "iife"`),
  rolldown: rollupLike(
    "rolldown",
    `import { rolldown as host } from "rolldown";`,
    `minify: true, codeSplitting: format === "es"`,
  ),
  vite: `import { build } from "vite"; import shakedown from "babel-plugin-shakedown/vite";
    await build({ plugins: plugins(shakedown), build: { outDir: out, sourcemap: true, assetsInlineLimit: 0, assetsDir: "", ...extra,
      rolldownOptions: { input: "src/main.js", output: { format, entryFileNames: "main-[hash].js" } } } });`,
  esbuild: `import { build } from "esbuild"; import shakedown from "babel-plugin-shakedown/esbuild";
    await build({ entryPoints: ["src/main.js"], bundle: true, minify: true, sourcemap: true, outdir: out, entryNames: "main-[hash]",
      format: format === "es" ? "esm" : format, splitting: format === "es", loader: { ".svg": "file" }, plugins: plugins(shakedown), ...extra });`,
  webpack: webpackLike("webpack", `import host from "webpack";`),
  rspack: webpackLike("rspack", `import { rspack as host } from "@rspack/core";`),
};

/** Builds `src/main.js` in a process of its own. `options` is source text, or null for a build without the plugin. */
export function build(folder, host, options, { format = "es", out = "out", extra = {} } = {}) {
  const script = `import { resolve } from "node:path"; import { writeFileSync } from "node:fs";
    const { format, out, extra } = ${JSON.stringify({ format, out, extra })};
    const onReport = (report) => writeFileSync("report.json", JSON.stringify(report));
    const plugins = (shakedown) => ${options ? `[shakedown(${options})]` : "[]"};
    ${HOSTS[host]}`;
  const { status, stdout, stderr } = run(writeFiles(folder, { "build.js": script }), process.execPath, ["build.js"]);
  if (status !== 0) throw new Error(stdout + stderr);
  const files = Object.fromEntries(readdirSync(join(folder, out)).map((name) => [name, readText(folder, out, name)]));
  const scripts = Object.keys(files).filter((name) => name.endsWith(".js"));
  const entry = scripts.find((name) => name.startsWith("main-"));
  return { log: stdout + stderr, files, scripts, entry, code: scripts.map((name) => files[name]).join("\n") };
}
