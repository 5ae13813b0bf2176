import { rspack } from "@rspack/core";
import * as esbuild from "esbuild";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { expect, test } from "vitest";
import webpack from "webpack";
import { execute, inFolder } from "../../support/bundlers";
import { readText, shakedown } from "../../support/project";

const CLEAN = "export const one = 1;\n";
const manifest = (fields) => ({ "package.json": { name: "kit", type: "module", main: "index.js", ...fields } });
const dependency = (code, fields) => ({
  "index.js": `export { one } from "other";`,
  "node_modules/other/package.json": { main: "index.js", ...fields },
  "node_modules/other/index.js": code,
});

test.each([
  ["harmless work", { "index.js": "export class A {} A.sizes = new Map();" }, false],
  ["doubt", { "index.js": `import { make } from "gone"; export const a = make();` }, ["./index.js"]],
  ["a bare import of what cannot be read", { "index.js": `import "gone";` }, ["./index.js"]],
  ["a dependency with an effect", dependency(`${CLEAN}window.a = 1;`), ["./index.js"]],
  ["a dependency that denies it", dependency(`${CLEAN}window.a = 1;`, { sideEffects: false }), false],
  ["a clean dependency", dependency(CLEAN), false],
  [
    "dependencies that import each other",
    {
      ...dependency(`export { two } from "third"; export { one } from "./boot.js";`),
      "node_modules/other/boot.js": `${CLEAN}window.a = 1;`,
      "node_modules/third/package.json": { main: "index.js" },
      "node_modules/third/index.js": `export { one as two } from "other";`,
      "more.js": `export { two } from "third";`,
    },
    ["./index.js", "./more.js"],
  ],
  ["a file that only a deep import reaches", { "index.js": CLEAN, "polyfill.js": "window.a = 1;" }, ["./polyfill.js"]],
  [
    "an exported stylesheet",
    {
      ...manifest({ exports: { ".": "./index.js", "./css": "./a.css" } }),
      "index.js": CLEAN,
      "a.css": "",
      "private.css": "",
    },
    ["./a.css", "./private.css"],
  ],
  [
    "a lazy file",
    {
      ...manifest({ exports: "./index.js" }),
      "index.js": `export const load = () => import("./lazy.js");`,
      "lazy.js": "window.a = 1;",
    },
    ["./lazy.js"],
  ],
  [
    "a browser's file",
    {
      ...manifest({ exports: "./index.js", imports: { "#a": { browser: "./web.js", default: "./node.js" } } }),
      "index.js": `import "#a";`,
      "web.js": "window.a = 1;",
      "node.js": CLEAN,
    },
    ["./index.js", "./web.js"],
  ],
])("%s", (_, files, field) =>
  inFolder({ ...manifest(), ...files }, (folder) => {
    const statuses = [[], ["--write"], []].map((flags) => shakedown(folder, "side-effects", ...flags).status);
    expect([statuses, JSON.parse(readText(folder, "package.json")).sideEffects]).toEqual([[1, 0, 0], field]);
  }),
);

test.each([
  [
    `\ufeff{\r\n\t"main": "index.js"\r\n}\r\n`,
    `\ufeff{\r\n\t"main": "index.js",\r\n\t"sideEffects": [\r\n\t\t"./index.js"\r\n\t]\r\n}\r\n`,
  ],
  [
    `{\n    "sideEffects" : false,\n    "n": [1.0,  "\\u00e9"]\n}`,
    `{\n    "sideEffects" : [\n        "./index.js"\n    ],\n    "n": [1.0,  "\\u00e9"]\n}`,
  ],
  [`{}`, `{"sideEffects":["./index.js"]}`],
])("--write changes only the field in %j", (before, after) =>
  inFolder({ "package.json": before, "index.js": `${CLEAN}window.a = 1;` }, (folder) => {
    shakedown(folder, "side-effects", "--write");
    expect(readText(folder, "package.json")).toBe(after);
  }),
);

test("an inner package.json that would lose an effect is named", () =>
  inFolder(
    {
      ...manifest({ main: "esm/index.js" }),
      "esm/package.json": { sideEffects: false },
      "esm/index.js": `${CLEAN}window.a = 1;`,
    },
    (folder) => {
      expect(shakedown(folder, "side-effects", "--write")).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("esm/package.json"),
      });
    },
  ));

const webpackLike = (bundle) => (entry) =>
  new Promise((done, fail) => {
    const output = { path: join(entry, ".."), filename: "out.js" };
    bundle({ mode: "production", entry, output }, (error) =>
      error ? fail(error) : done(readText(output.path, "out.js")),
    );
  });

test.each([
  [
    "esbuild",
    async (entry) => (await esbuild.build({ entryPoints: [entry], bundle: true, write: false })).outputFiles[0].text,
  ],
  ["rolldown", async (input) => (await (await rolldown({ input })).generate({ format: "iife" })).output[0].code],
  ["webpack", webpackLike(webpack)],
  ["rspack", webpackLike(rspack)],
])("under the written field, %s loses no effect, and skips the rest", (_, bundle) => {
  const kit = {
    ...manifest(),
    "index.js": `export * from "./parts/index.js"; export * from "./one.js"; export * from "./unused.js";`,
    "parts/index.js": `import "./[id].js"; export const part = 1;`,
    "parts/[id].js": `log("booted"); export {};`,
    "one.js": CLEAN,
    "unused.js": `export class A {} Object.assign(A, { note: "unused" });`,
  };
  const files = Object.fromEntries(Object.entries(kit).map(([name, content]) => [`node_modules/kit/${name}`, content]));
  return inFolder({ ...files, "entry.mjs": `import { one } from "kit"; log(one);` }, async (folder) => {
    shakedown(join(folder, "node_modules/kit"), "side-effects", "--write");
    const [code, logs] = [await bundle(join(folder, "entry.mjs")), []];
    execute(code, { log: (value) => logs.push(value) });
    expect([logs, code.includes(`"unused"`)]).toEqual([["booted", 1], false]);
  });
});
