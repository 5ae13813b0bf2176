import { join } from "node:path";
import { expect, test } from "vitest";
import { findRuntimeFree, unlink } from "../../../src/build";
import { babel, env, typescript } from "../../support/babel";
import { inFolder } from "../../support/bundlers";

const TYPES = "export interface A {}";

test.each([
  [`export * from "./types.js";`, true],
  [`import "./types"; import { A } from "./types.js"; export const a: A = 1;`, true],
  [`export * as types from "./types.js";`, false],
  [`export const load = () => import("./types.js");`, false],
  ["export const load = (name) => import(`./${name}.js`);", false],
  [`import * as types from "./types.js"; console.log(types);`, false],
  [`export { A } from "./types.js";`, false],
  [`require("./types");`, false],
  [`import "@/types";`, false],
])("after %s the file of types is left out: %s", (main, isLeftOut) =>
  inFolder({ "main.ts": main, "types.ts": TYPES }, (folder) => {
    const files = ["main.ts", "types.ts"].map((name) => join(folder, name));
    const options = { configFile: false, presets: [env({ modules: "auto" }), typescript] };
    const { runtimeFree, leftOut } = findRuntimeFree(files, options);
    expect([runtimeFree, leftOut]).toEqual([[files[1]], isLeftOut ? [files[1]] : []]);
    const { code } = babel.transformFileSync(files[0], { ...options, plugins: [[unlink, { leftOut }]] });
    expect(/types|\$\{|concat/.test(code)).toBe(!isLeftOut);
    expect(findRuntimeFree(files, options, { keep: [files[1]] }).leftOut).toEqual([]);
  }),
);
