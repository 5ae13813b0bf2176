// Our output, after the transforms that turn ES modules into something else.
import { transformSync as swc } from "@swc/core";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { compile, env, transform } from "../../support/babel";
import { SYSTEM } from "../../support/bundlers";

const MODULES = {
  "a function reads a tethered object": [`const t = {}; t.a = 1; export function read() { return t.a; }`, 1],
  "a function fills a list at load": [
    `const all = []; function add(x) { all.push(x); } add(1); export const read = () => all[0];`,
    1,
  ],
  "a function that is used above its declaration": [
    `const t = {}; t.a = 1; const b = f(); function f() { return t.a; } export const read = () => b;`,
    1,
  ],
  "an export that a function assigns": [
    `export let n = 0; n += 2; export function read() { return n++, [n] = [n + 1], ++n; }`,
    5,
    5,
  ],
  "an export that a loop assigns": [
    `export let n = 0; n += 2; export function read() { for (n of [7]); return n; }`,
    7,
    7,
  ],
  "a default export": [`const t = { n: 0 }; t.n = 1; export default t; export function read() { return t.n; }`, 1],
};

const withBabel = (modules) => (code) => compile(code, { presets: [env({ modules, targets: "node 20" })] }).code;
const withTsc = (module) => (code) =>
  ts.transpileModule(code, { compilerOptions: { module, target: "es2022", ignoreDeprecations: "6.0" } }).outputText;
const withSwc = (type) => (code) => swc(code, { module: { type }, jsc: { target: "es2022" } }).code;

const FORMATS = {
  "Babel's SystemJS": withBabel("systemjs"),
  "Babel's CommonJS": withBabel("commonjs"),
  "Babel's AMD": withBabel("amd"),
  "tsc's SystemJS": withTsc("system"),
  "tsc's CommonJS": withTsc("commonjs"),
  "SWC's SystemJS": withSwc("systemjs"),
  "SWC's CommonJS": withSwc("commonjs"),
};

function load(code) {
  const exports = {};
  const define = (names, body) => body(...names.map((name) => (name === "exports" ? exports : undefined)));
  new Function("exports", "define", `${SYSTEM}${code}`)(exports, define);
  return exports;
}

describe.each(Object.entries(FORMATS))("%s", (_, convert) => {
  test.each(Object.entries(MODULES))("%s", (_, [source, result, exported]) => {
    const { code, report } = transform(source);
    expect(report.tethered).not.toEqual([]);
    const loaded = load(convert(code));
    expect([loaded.read(), loaded.n]).toEqual([result, exported]);
  });
});

test.each([
  ["is not run at load, and uses a copy", `const t = {}; t.a = 1; export function read() { return t.a; }`, 1],
  [
    "is run at load, so its names are left alone",
    `const t = {}; t.a = 1; export function read() { return t.a; } read();`,
    0,
  ],
])("a function that an import cycle may call early %s", (_, source, steps) => {
  const { code, report } = transform(source, { annotate: { cycles: true } });
  expect(code).toContain("export function read");
  expect(report.tethered).toHaveLength(steps);
  expect(load(FORMATS["Babel's SystemJS"](code)).read()).toBe(1);
});
