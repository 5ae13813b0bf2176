import swc from "@swc/core";
import * as esbuild from "esbuild";
import ts from "typescript";
import { compile, env } from "./babel";

const withBabel = (assumptions) => (code) => compile(code, { targets: "ie 11", assumptions, presets: [env()] }).code;

/** Each rewrites classes for an older engine, with helpers of its own. */
export const COMPILERS = {
  Babel: withBabel({}),
  "Babel, with assigned methods": withBabel({
    setClassMethods: true,
    constantSuper: true,
    superIsCallableConstructor: true,
  }),
  swc: (code) => swc.transformSync(code, { jsc: { target: "es5" } }).code,
  TypeScript: (code) =>
    ts.transpile(code, { target: "es5", module: "esnext", downlevelIteration: true, ignoreDeprecations: "6.0" }),
  esbuild: (code) => esbuild.transformSync(code, { target: "es2020" }).code,
};
