// esbuild keeps every export of a namespace that is passed on. `app: true` drops the rest, where that is proved safe.
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import shakedown from "../../../src/esbuild";
import { execute, inFolder } from "../../support/bundlers";

const FILES = {
  "kit.js": `export function used() { return "used"; }
    export function unused() { return "DROP"; }
    export function viaThis() { return this["un" + KEY](); }
    export function replaced() {}
    export const replace = () => { replaced = viaThis; };
    export const table = {};
    export class Shape {}`,
  "barrel.js": `export * as kit from "./kit.js";`,
};

const OPTIONS = { entryPoints: ["main.js"], bundle: true, minify: true, write: false, logLevel: "silent" };

const bundle = (code, format, plugins) =>
  inFolder(
    { ...FILES, "main.js": `import { kit } from "./barrel.js"; ${code}` },
    async (absWorkingDir) => (await build({ ...OPTIONS, absWorkingDir, format, plugins })).outputFiles[0].text,
  );

function logsOf(code) {
  const logs = [];
  execute(code, { KEY: "used", log: (value) => logs.push(JSON.stringify(value)) });
  return logs;
}

describe.each(["esm", "iife"])("in %s output", (format) => {
  test.each([
    ["log(kit.used());", "goes"],
    ["log(new kit.Shape() instanceof kit.Shape);", "goes"],
    ["kit.table.size = 1; log(kit.table);", "goes"],
    ["log(Object.keys(kit));", "stays"],
    ['log(kit["un" + KEY]());', "stays"],
    ["log(kit.viaThis());", "stays"],
    ["kit.replace(); log(kit.replaced());", "stays"],
    ['log(kit.hasOwnProperty("un" + KEY));', "stays"],
  ])("after %s the unused export %s", async (code, fate) => {
    const [before, after] = [await bundle(code, format, []), await bundle(code, format, [shakedown()])];
    expect(before).toContain("DROP");
    expect(after.includes("DROP") ? "stays" : "goes").toBe(fate);
    expect(logsOf(after)).toEqual(logsOf(before));
  });
});

const helperWith = (definer, body = "") => `var define = ${definer};
  var __export = (target, all) => { for (var name in all) define(target, name, { get: all[name], enumerable: true }); ${body} };`;
const NUMBER_THEM = "(target, name) => { target[name] = Object.keys(target).length; }";

test.each([
  ["has another body", "var __export = (target, all) => { target.b = Object.keys(all).length; };"],
  ["does more", helperWith("Object.defineProperty", "names.push(...Object.keys(all));")],
  ["defines in its own way", helperWith(NUMBER_THEM)],
  ["is given another way to define", `${helperWith("Object.defineProperty")} define = ${NUMBER_THEM};`],
])("a program's own __export sees every getter if it %s", async (_, helper) => {
  const code = `var names = [], own = {}, x = [1], y = [2]; ${helper}
    __export(own, { a: () => x, b: () => y }); log(own.b); log(names);`;
  for (const format of ["esm", "iife"]) {
    expect(logsOf(await bundle(code, format, [shakedown()]))).toEqual(logsOf(await bundle(code, format, [])));
  }
});

test("the helper is known when it lies in another chunk", async () => {
  const page = (name) => ({
    [`${name}-kit.js`]: `export const used = () => "${name}"; export const unused = () => "DROP";`,
    [`${name}-barrel.js`]: `export * as kit from "./${name}-kit.js";`,
    [`${name}.js`]: `import { kit } from "./${name}-barrel.js"; log(kit.used());`,
  });
  const options = { ...OPTIONS, entryPoints: ["one.js", "two.js"], splitting: true, format: "esm", outdir: "out" };
  const { outputFiles } = await inFolder({ ...page("one"), ...page("two") }, (absWorkingDir) =>
    build({ ...options, absWorkingDir, plugins: [shakedown()] }),
  );
  expect(outputFiles).toHaveLength(3);
  expect(outputFiles.map(({ text }) => text).join()).not.toContain("DROP");
});
