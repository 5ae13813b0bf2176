import * as core from "@babel/core";
import pluginCommonJs from "@babel/plugin-transform-modules-commonjs";
import presetEnv from "@babel/preset-env";
import presetFlow from "@babel/preset-flow";
import presetReact from "@babel/preset-react";
import presetTypeScript from "@babel/preset-typescript";
import shakedown from "../../src";

export const babel = core.transformSync ? core : core.default;
export const isBabel8 = babel.version.startsWith("8");

const unwrap = (module) => module.default ?? module;
export const env = (options) => [unwrap(presetEnv), { modules: false, ...options }];
export const commonJs = (options) => [unwrap(pluginCommonJs), options];
export const flow = [unwrap(presetFlow)];
export const react = [unwrap(presetReact), { runtime: "automatic", development: false }];
export const typescript = [unwrap(presetTypeScript), { onlyRemoveTypeImports: false }];

export const compile = (code, options) =>
  babel.transformSync(code, { filename: "lib.mjs", configFile: false, babelrc: false, ...options });

/** Runs the plugin. `babelOptions.plugins` come after it. */
export function transform(code, options = {}, { plugins = [], ...babelOptions } = {}) {
  const result = compile(code, { ...babelOptions, plugins: [[shakedown, options], ...plugins] });
  return { ...result, report: result.metadata.shakedown };
}

export const squeeze = (code) => code.replace(/\s+/g, "");
