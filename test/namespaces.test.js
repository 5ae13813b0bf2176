// esbuild keeps every export of a namespace that is passed on. `app: true` drops the rest, where that is proved safe.
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import shakedown from "../src/esbuild";
import { execute, inFolder } from "./support/bundlers";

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

const bundle = (code, format, plugins) =>
  inFolder({ ...FILES, "main.js": `import { kit } from "./barrel.js"; ${code}` }, async (absWorkingDir) => {
    const options = { entryPoints: ["main.js"], bundle: true, minify: true, write: false, logLevel: "silent" };
    return (await build({ ...options, absWorkingDir, format, plugins })).outputFiles[0].text;
  });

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
