import { join } from "node:path";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { minify } from "terser";
import { build as vite } from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import shakedown from "../../../src/rollup";
import { bundlers, execute, inFolder } from "../../support/bundlers";
import { originOf } from "../../support/source-maps";

const LIBRARY = {
  "index.js": `export * from "./gauge.js";\nexport * from "./table.js";`,
  "gauge.js": `export class Gauge {}\nObject.assign(Gauge, { kind: "GAUGE" });`,
  "table.js": `export const table = new Map();\n\ntable.set("k", "TABLE");`,
};

const generate =
  (bundler) =>
  async (input, plugins, output, onLog = () => {}) =>
    (await (await bundler({ input, plugins, onLog })).generate({ format: "es", sourcemap: true, ...output })).output;

const BUILDERS = {
  Rollup: generate(rollup),
  Rolldown: generate(rolldown),
  async Vite(entry, plugins) {
    const build = { lib: { entry, formats: ["es"] }, write: false, sourcemap: true };
    return (await vite({ configFile: false, logLevel: "silent", plugins, build }))[0].output;
  },
};

const buildWith = (name, files, ...rest) =>
  inFolder(files, (folder) => BUILDERS[name](join(folder, "index.js"), ...rest));

describe.each(Object.keys(BUILDERS))("a library built by %s", (name) => {
  test.each(["esbuild", "webpack"])("costs a consumer on %s only what it imports", async (consumer) => {
    const reports = [];
    const [{ code, map, fileName }] = await buildWith(name, LIBRARY, [
      shakedown({ onReport: (report) => reports.push(report) }),
    ]);
    expect(reports).toMatchObject([{ filename: fileName, kept: [] }]);
    expect(originOf('.set("k"', code, map)).toMatch(/table\.js:3$/);

    const entry = `import { table } from "./lib.mjs"; result(table.get("k"));`;
    const bundle = await bundlers[consumer]({ "entry.mjs": entry, "lib.mjs": code });
    const results = [];
    execute(bundle, { result: (value) => results.push(value) });
    expect(results).toEqual(["TABLE"]);
    expect(bundle).not.toContain("GAUGE");
  });
});

test.each(Object.keys(BUILDERS))("a keep comment holds through %s", async (name) => {
  const source = `const make = (v) => [v].concat(); export const all = [];
    /* shakedown-keep */ export const a = make("KEPT1");
    export function f() {}
    // shakedown-keep
    for (let i = 0; i < 2; i++) all.push("KEPT2");
    export class B {} B.k = make("FREED");`;
  const [{ code }] = await buildWith(name, { "index.js": source }, [shakedown()]);
  const bundle = await bundlers.esbuild({ "entry.mjs": `import "./lib.mjs";`, "lib.mjs": code });
  expect(bundle.match(/KEPT\d|FREED|shakedown/g)).toEqual(["KEPT1", "KEPT2"]);
  execute(bundle, {});
});

test.each(["Rollup", "Rolldown"])("%s: a call into another chunk is read", async (name) => {
  const files = {
    "index.js": `import { make, start } from "./b.js"; export const a = make(), b = start();`,
    "b.js": "export const make = () => [1].concat(), start = () => console.log(1);",
  };
  const reports = {};
  await buildWith(name, files, [shakedown({ onReport: (report) => (reports[report.filename] = report) })], {
    preserveModules: true,
  });
  expect(reports["index.js"]).toMatchObject({ annotated: [{ name: "make" }], kept: [{ code: "outside-call" }] });
});

test.each([true, "inline"])("after Rolldown's own minifier, the source map %s is still right", async (sourcemap) => {
  const [{ code }, mapFile] = await buildWith("Rolldown", LIBRARY, [shakedown()], { minify: true, sourcemap });
  expect(code).toMatch(/__PURE__\*\/\(function/);
  expect(originOf(".set(", code, mapFile?.source ?? atob(code.split("base64,")[1]))).toMatch(/table\.js:3$/);
});

test.each(["cjs", "iife"])("%s is left alone", async (format) => {
  const build = async (plugins) => (await buildWith("Rollup", LIBRARY, plugins, { format, name: "lib" }))[0].code;
  expect(await build([shakedown()])).toBe(await build([]));
});

test.each([
  ["export const b = () => 1;", []],
  [`import { f } from "./a.js"; export const b = f();`, ["hoisted-owner"]],
])("`cycles` comes from the chunk graph: %s", async (other, kept) => {
  const files = {
    "index.js": `export * from "./a.js";`,
    "a.js": `import { b } from "./b.js"; export function f() { return () => b; } f.k = 1;`,
    "b.js": other,
  };
  const reports = {};
  await buildWith("Rollup", files, [shakedown({ onReport: (report) => (reports[report.filename] = report) })], {
    preserveModules: true,
  });
  expect(reports["a.js"].kept.map(({ code }) => code)).toEqual(kept);
});

test.each([
  [false, [expect.stringContaining("has lost its /*#__PURE__*/ annotations")]],
  [true, []],
])("a later minifier with preserve_annotations: %s", async (preserve, expected) => {
  const terser = {
    name: "terser",
    renderChunk: (code) => minify(code, { format: { preserve_annotations: preserve } }),
  };
  const warnings = [];
  const output = { sourcemap: false, entryFileNames: "[hash].js" };
  await buildWith("Rollup", LIBRARY, [shakedown(), terser], output, (_, { message }) => warnings.push(message));
  expect(warnings).toEqual(expected);
});

test("a build prints nothing", async () => {
  const warn = vi.spyOn(console, "warn");
  onTestFinished(() => warn.mockRestore());
  await buildWith("Rollup", LIBRARY, [shakedown()]);
  expect(warn).not.toHaveBeenCalled();
});

test("a wrong option is refused", () => {
  expect(() => shakedown({ trsut: "nothing" })).toThrow("Did you mean `trust`?");
});
