// What the rewrite owes to readers, debuggers and other plugins.
import { runInNewContext } from "node:vm";
import { minify } from "terser";
import { expect, test } from "vitest";
import { compile, env, isBabel8, squeeze, transform, typescript } from "../../support/babel";
import { originOf } from "../../support/source-maps";

/** Compiles to CommonJS in the same run, and loads the result. */
function load(source, targets) {
  const exports = {};
  new Function("exports", transform(source, {}, { presets: [env({ modules: "commonjs", targets })] }).code)(exports);
  return exports;
}

const MIXED = `export class A {} A.k = [1];
  export function f() {} f.k = 2;
  export const inner = {}, outer = { inner }; inner.k = 3;
  export const { a, b } = { a: 4, b: { ...inner } };
  export let count = 0; count += 5; export const bump = () => count++;
  export const arrow = () => {}; arrow.k = 6;
  export default class { static k = A.k.length; }`;

test("a tethered write has the documented form", () => {
  expect(squeeze(transform("class Chip {} Chip.size = 2; Chip.tone = 1;").code)).toBe(
    squeeze(`var Chip = class Chip {};
      var Chip = /*#__PURE__*/ function () { Chip.size = 2; Chip.tone = 1; return Chip; }();`),
  );
});

test.each(["node 22", "ie 11"])("CommonJS for %s keeps values, names and live bindings", (targets) => {
  const lib = load(MIXED, targets);
  lib.bump();
  const values = [lib.A.k, lib.f.k, lib.outer.inner.k, lib.a, lib.b, lib.count, lib.arrow.k, lib.default.k];
  expect(values).toEqual([[1], 2, 3, 4, { k: 3 }, 6, 6, 1]);
  expect([lib.A.name, lib.f.name, lib.arrow.name]).toEqual(["A", "f", "arrow"]);
});

test("a second run changes nothing", () => {
  const once = transform(MIXED).code;
  const { code, report } = transform(once);
  expect(code).toBe(once);
  expect([report.annotated, report.tethered]).toEqual([[], []]);
});

test("a shebang, a licence and directives stay at the top", () => {
  const top = `#!/usr/bin/env node\n/*! Licence */\n"use client";`;
  expect(squeeze(transform(`${top}\nf.k = 1; export function f() {}`).code)).toMatch(squeeze(`${top} var f`));
  expect(transform("/*! Licence */\nexport const a = {}; f.k = 1; export function f() {}").code).toMatch(
    /^\/\*! Licence/,
  );
});

test("opening constants stay first and unwrapped, so that esbuild folds them", () => {
  const { code } = transform("const A = 1, B = A + 1; export function f() {} f.k = B;");
  expect(squeeze(code)).toMatch(/^constA=1,B=A\+1;varf=/);
});

test("what a kept statement holds anyway is not wrapped", () => {
  const source = "const a = {};\na.k = 1;\nwindow.a = a;";
  expect(transform(source).code).toBe(source);
});

test("an anonymous function keeps its name through terser", async () => {
  const { code } = transform("const a = {}; a.k = 1; const f = () => a; f.k = 2; export { f };");
  const minified = await minify(code, { module: true, mangle: false, keep_fnames: true, compress: { passes: 3 } });
  expect(load(minified.code, "node 22").f.name).toBe("f");
});

test("output that keeps its types gets comments only", () => {
  const babel = { filename: "a.ts", parserOpts: { plugins: ["typescript"] } };
  const { code } = transform("export class A {} A.k = new Map();", {}, babel);
  expect(squeeze(code)).toBe("exportclassA{}A.k=/*#__PURE__*/newMap();");
});

test("names that all hold each other get a warning, and no flood of followers", () => {
  const owners = Array.from({ length: 800 }, (_, at) => `export const o${at} = { all: [${at ? `o${at - 1}` : ""}] };`);
  const writes = owners.map((_, at) => `o${at}.k = 1;`);
  const { report } = transform([...owners, ...writes].join("\n"), {}, { compact: false });
  expect(report).toMatchObject({ tethered: [], warnings: [{ code: "too-entangled" }] });
});

test("fresh names clash with nothing", () => {
  expect(load("export const _step = 1, [a, b] = [_step, typeof _step2];", "node 22")).toMatchObject({
    a: 1,
    b: "undefined",
  });
});

test("later plugins find Babel's scope true", () => {
  const describeScope = ({ bindings }) =>
    Object.entries(bindings).map(([name, { kind, references, constantViolations }]) => [
      name,
      kind,
      references,
      constantViolations.length,
    ]);
  const seen = [];
  const spy = () => ({ visitor: { Program: { exit: ({ scope }) => void seen.push(describeScope(scope)) } } });
  const { code } = transform(MIXED, {}, { plugins: [spy] });
  transform(code, { annotate: false }, { plugins: [spy] });
  expect(seen[0]).toEqual(seen[1]);
});

test("a change that another plugin makes in place is analysed", () => {
  const rename = () => ({ visitor: { AssignmentExpression: ({ node }) => void (node.left.object.name = "window") } });
  expect(transform("export const a = {}; a.k = 1;", {}, { plugins: [rename] }).report).toMatchObject({
    tethered: [],
    kept: [{ code: "outside-write" }],
  });
});

test("a stack trace through a tethered statement maps to its line", () => {
  const source = `const a = {};\n\nconst fail = (n) => { return n.k; };\n\na.k = fail(flag);`;
  const { code, map } = transform(source, {}, { sourceMaps: true });
  expect(code).toContain("return a;");
  let stack;
  try {
    runInNewContext(code, { flag: null }, { filename: "built.js", displayErrors: false });
  } catch (error) {
    stack = error.stack;
  }
  const lines = [...stack.matchAll(/built\.js:(\d+)/g)].map(([, line]) => code.split("\n")[line - 1].trim());
  expect(lines.slice(0, 2).map((line) => originOf(line, code, map))).toEqual(["lib.mjs:3", "lib.mjs:5"]);
});

test("a dead zone is kept", () => {
  const { code } = transform(
    "export let seen; try { A.k; } catch (error) { seen = error.name; } export class A {} A.k = 1;",
  );
  expect(code).toContain("export class A");
});

test.each([
  ["const a = new Map();\n\n\nexport function f() {}\nf.k = 1;", 1],
  ["const a = new Map([[f, 1]]);\n\n\nexport function f() {}\nf.k = 1;", 0],
])("under retainLines no function moves: %j", (source, steps) => {
  const { code, report } = transform(source, {}, { retainLines: true });
  expect(["new Map", "f.k"].map((text) => code.split("\n").findIndex((line) => line.includes(text)))).toEqual([0, 4]);
  expect(report.tethered).toHaveLength(steps);
});

test.skipIf(isBabel8)("under passPerPreset TypeScript is still tethered", () => {
  const source = "export abstract class A<T> { abstract m(): T; } A.k = 1 as number;";
  const { code, report } = transform(source, {}, { filename: "a.ts", passPerPreset: true, presets: [typescript] });
  expect(report.tethered).toHaveLength(1);
  expect(compile(code).code).toContain("_A as A");
});
