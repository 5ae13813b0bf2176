// `strip` beside the compilers that people really run: flags are folded in what those make.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inProject, node, readText } from "../support/project";

const STRIP = `{ platforms: ["mobile", "desktop"], target: process.argv[2], markers: true, drop: true,
  flags: { "./device.js#isMobile": "mobile", __TOUCH__: "mobile" } }`;
const DEVICE = { "device.js": `export const isMobile = process.title === "phone";` };

const textIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .flatMap((name) => (/\.c?js$/.test(name) ? readText(folder, name) : []))
    .join();

const SCRIPT = `import { isMobile } from "./device.js";
  const verb: string = __TOUCH__ ? "tap" : "click";
  const keys: string[] = [
    // @platform desktop
    "DESKTOP",
  ];`;

const FRAMEWORKS = {
  vue: {
    plugin: `import framework from "@vitejs/plugin-vue";`,
    files: {
      "Wide.vue": "<template><aside>DESKTOP</aside></template>",
      "App.vue": `<template><p v-if="isMobile" title="a <script> tag">{{ verb }}{{ keys.length }}</p><Wide v-else /></template>
        <script setup lang="ts">import Wide from "./Wide.vue"; ${SCRIPT}</script>`,
      "server.js": `import { createSSRApp } from "vue"; import { renderToString } from "vue/server-renderer"; import App from "./App.vue";
        export const page = await renderToString(createSSRApp(App));`,
    },
    marked: "<template><p data-desktop>wide</p></template>",
  },
  svelte: {
    plugin: `import { svelte as framework } from "@sveltejs/vite-plugin-svelte";`,
    files: {
      "svelte.config.js": "export default {};",
      "Wide.svelte": "<aside>DESKTOP</aside>",
      "App.svelte": `<script lang="ts">import Wide from "./Wide.svelte"; ${SCRIPT}</script>
        {#if isMobile}<p>{verb}{keys.length}</p>{:else}<Wide />{/if}`,
      "server.js": `import { render } from "svelte/server"; import App from "./App.svelte"; export const page = render(App).body;`,
    },
    marked: "<!-- @platform desktop -->\n<p>wide</p>",
  },
};

describe.each(Object.entries(FRAMEWORKS))("Vite with %s", (extension, { plugin, files, marked }) => {
  const script = (
    steps,
  ) => `import { build, createServer } from "vite"; import shakedown from "babel-plugin-shakedown/vite"; ${plugin}
    const config = (more) => ({ plugins: [shakedown({ strip: ${STRIP} }), framework()], logLevel: "error", cacheDir: "cache", ...more });
    const show = ({ page }) => console.log(page.replace(/"[^"]*"/g, "").replace(/<.*?>/g, ""));
    ${steps}`;
  const building =
    script(`await build(config({ build: { outDir: "client", rolldownOptions: { input: "client.js" } } }));
    await build(config({ build: { ssr: "server.js" } }));
    show(await import("./dist/server.js"));`);
  const project = { ...DEVICE, ...files, "client.js": `import App from "./App.${extension}"; globalThis.App = App;` };

  test("builds each target in turn, and a template loses its other arm", () =>
    inProject({ ...project, "run.js": building }, (folder) => {
      const seen = ["desktop", "mobile"].map((target) => [
        node(folder, "run.js", target),
        textIn(join(folder, "client")).includes("DESKTOP"),
      ]);
      expect(seen).toEqual([
        ["DESKTOP\n", true],
        ["tap0\n", false],
      ]);
    }));

  test("serves each target in turn", () => {
    const serving =
      script(`const server = await createServer(config({ server: { middlewareMode: true, ws: false, watch: null } }));
      show(await server.ssrLoadModule("/server.js"));
      console.log(/__TOUCH__|device\\.js/.test((await server.transformRequest("/App.${extension}")).code.split("sourceMappingURL")[0]));
      process.exit();`);
    return inProject({ ...project, "run.js": serving }, (folder) => {
      expect(["desktop", "mobile"].map((target) => node(folder, "run.js", target))).toEqual([
        "DESKTOP\nfalse\n",
        "tap0\nfalse\n",
      ]);
    });
  });

  test("refuses a marker in a template", () =>
    inProject({ ...project, [`App.${extension}`]: marked, "run.js": building }, (folder) => {
      expect(() => node(folder, "run.js", "mobile")).toThrow("cannot be stripped here");
    }));
});

test("ts-loader checks the types of the source as it is written", () => {
  const files = {
    "tsconfig.json": { compilerOptions: { strict: true, module: "commonjs", target: "es2022", types: [] } },
    "device.js": `exports.isMobile = process.title === "phone";`,
    "package.json": {},
    "main.ts": `declare const __TOUCH__: boolean; let tip: { text: string } | null = null;
      if (!__TOUCH__) tip = { text: "DESKTOP" };
      console.log(tip?.text ?? "none"); export {};`,
    "run.js": `require("webpack")({ mode: "production", entry: "./main.ts", module: { rules: [{ test: /\\.ts$/, loader: "ts-loader" }] },
      plugins: [require("babel-plugin-shakedown/webpack")({ strip: ${STRIP} })] }, (_, stats) => console.log(stats.toString("errors-only")));`,
  };
  return inProject(files, (folder) =>
    expect([node(folder, "run.js", "mobile"), node(folder, "dist/main.js")]).toEqual(["\n", "none\n"]),
  );
});

test("Rollup with its CommonJS plugin and its cache: a cycle, a `require`, and a change of target", () => {
  const files = {
    ...DEVICE,
    "a.js": `import { isMobile } from "./device.js"; import { b } from "./b.js"; export const a = isMobile; console.log(a, b);`,
    "b.js": `import { isMobile } from "./device.js"; import "./a.js"; import c from "./c.cjs"; export const b = [isMobile, c];`,
    "c.cjs": `module.exports = require("./device.js").isMobile;`,
    "run.js": `import { rollup } from "rollup"; import commonjs from "@rollup/plugin-commonjs"; import shakedown from "babel-plugin-shakedown/rollup";
      let cache;
      for (const target of ["mobile", "desktop"]) {
        const bundle = await rollup({ input: "a.js", cache, onwarn() {}, plugins: [commonjs({ extensions: [".js", ".cjs"] }), shakedown({ strip: { ...${STRIP}, target } })] });
        ({ cache } = bundle);
        await bundle.write({ file: target + ".js" });
        await import("./" + target + ".js");
      }`,
  };
  return inProject(files, (folder) =>
    expect(node(folder, "run.js")).toBe("true [ true, true ]\nfalse [ false, false ]\n"),
  );
});

test("Rspack's persistent cache keeps the targets apart", () => {
  const files = {
    ...DEVICE,
    "main.js": "import(`./pages/${process.argv[2]}.js`);",
    "pages/home.js": `import { isMobile } from "../device.js"; console.log(isMobile);`,
    "run.js": `import { rspack } from "@rspack/core"; import shakedown from "babel-plugin-shakedown/rspack";
      const compiler = rspack({ mode: "production", target: "node", entry: "./main.js", output: { filename: "[name].cjs" }, plugins: [shakedown({ strip: ${STRIP} })],
        cache: { type: "persistent", storage: { type: "filesystem", directory: process.cwd() + "/cache" } } });
      compiler.run(() => compiler.close(() => {}));`,
  };
  return inProject(files, (folder) => {
    const printed = ["mobile", "desktop"].map(
      (target) => (node(folder, "run.js", target), node(folder, "dist/main.cjs", "home")),
    );
    expect(printed).toEqual(["true\n", "false\n"]);
  });
});

test("a host that is too old is refused by name", () => {
  const script = `for (const start of [
    () => require("babel-plugin-shakedown/webpack")().apply({}),
    () => require("babel-plugin-shakedown/rspack")().apply({ webpack: { rspackVersion: "1.1.8" } }),
    () => require("babel-plugin-shakedown/rollup")().options.call({ meta: { rollupVersion: "3.29.5" } }),
    () => require("babel-plugin-shakedown/vite")().config({ root: "old" }),
  ]) try { start(); } catch ({ message }) { console.log(/needs (.*) or later/.exec(message)[1]); }`;
  return inProject({ "run.cjs": script, "old/node_modules/vite/package.json": { version: "4.5.0" } }, (folder) =>
    expect(node(folder, "run.cjs")).toBe("webpack 5.1\nRspack 1.2\nRollup 4\nVite 5\n"),
  );
});
