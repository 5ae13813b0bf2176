import type { BabelFile } from "@babel/core";
import type * as t from "@babel/types";
import { walk } from "./effects";

type ParserPlugin = string | readonly [string, unknown];

function parsesWith(file: BabelFile, syntax: string): boolean {
  const plugins = (file.opts.parserOpts?.plugins ?? []) as ParserPlugin[];
  return plugins.some((plugin) => (typeof plugin === "string" ? plugin : plugin[0]) === syntax);
}

const pluginKeys = (file: BabelFile) => (file.opts.plugins ?? []).map((plugin) => (plugin as { key?: string }).key);

export const isTypeScript = (file: BabelFile): boolean =>
  parsesWith(file, "typescript") || /\.[cm]?tsx?$/.test(file.opts.filename ?? "");

/** Will the output still have its types? Then `class A {}` cannot become `var A`, which names no type. */
export function keepsTypes(file: BabelFile): boolean {
  const keys = pluginKeys(file);
  return (
    (parsesWith(file, "typescript") && !keys.includes("transform-typescript")) ||
    (parsesWith(file, "flow") && !keys.includes("transform-flow-strip-types"))
  );
}

/** Does any other plugin see this file? If not, nobody changes the tree behind our back, or looks at its scope. */
export const hasOtherPlugins = (file: BabelFile): boolean =>
  pluginKeys(file).length > 1 || Boolean(file.opts.presets?.length);

/** A script's top-level names are globals, which any other script can use. */
export const isScript = (file: BabelFile): boolean =>
  file.ast.program.sourceType !== "module" || /\.c[jt]s$/.test(file.opts.filename ?? "");

/** A direct `eval` can use any name in scope, unseen. */
export function findDirectEval(file: BabelFile): t.Node | undefined {
  if (!file.scope.hasGlobal("eval")) return undefined;
  let found: t.Node | undefined;
  walk(file.ast.program, (node) => {
    if (node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "eval")
      found = node;
    return !found;
  });
  return found;
}
