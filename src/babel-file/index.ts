import type { BabelFile, TransformOptions } from "@babel/core";
import type { NodePath } from "@babel/traverse";
import type * as t from "@babel/types";
import { findDirectEval } from "../effects";

export { attachComments, surroundingsOf } from "./comments";

type ParserPlugin = string | readonly [string, unknown];

function parsesWith(file: BabelFile, syntax: string): boolean {
  const plugins = (file.opts.parserOpts?.plugins ?? []) as ParserPlugin[];
  return plugins.some((plugin) => (typeof plugin === "string" ? plugin : plugin[0]) === syntax);
}

/** Under `passPerPreset` each preset keeps its own plugins. */
const pluginsOf = ({ opts }: BabelFile) =>
  (opts.plugins ?? []).concat(
    ...((opts.presets ?? []) as TransformOptions[]).map(({ plugins }) => plugins ?? []),
  ) as LoadedPlugin[];

export const isTypeScript = (file: BabelFile): boolean =>
  parsesWith(file, "typescript") || /\.[cm]?tsx?$/.test(file.opts.filename ?? "");

/** Will the output still have its types? Then `class A {}` cannot become `var A`, which names no type. */
export function keepsTypes(file: BabelFile): boolean {
  const keys = pluginsOf(file).map(({ key }) => key);
  return (
    (parsesWith(file, "typescript") && !keys.includes("transform-typescript")) ||
    (parsesWith(file, "flow") && !keys.includes("transform-flow-strip-types"))
  );
}

/** Does any other plugin see this file? If not, nobody changes the tree behind our back, or looks at its scope. */
export const hasOtherPlugins = (file: BabelFile): boolean => pluginsOf(file).length > 1;

interface LoadedPlugin {
  readonly key?: string;
  readonly post?: unknown;
  readonly visitor?: { readonly Program?: { readonly exit?: unknown }; readonly exit?: unknown };
}

/** Once we have left the program, can anyone still look at its scope? Building that again costs a tenth of Babel's time. */
export function mayUseScopeLater({ opts }: BabelFile): boolean {
  // TypeScript's plugin only adds `export {}` as it leaves.
  const looksLater = ({ key, post, visitor }: LoadedPlugin) =>
    post ?? (key !== "shakedown" && key !== "transform-typescript" && (visitor?.Program?.exit ?? visitor?.exit));
  return Boolean(opts.ast) || Boolean(opts.presets?.length) || (opts.plugins as LoadedPlugin[]).some(looksLater);
}

/** A script's top-level names are globals, which any other script can use. */
export const isScript = (file: BabelFile): boolean =>
  file.ast.program.sourceType !== "module" || /\.c[jt]s$/.test(file.opts.filename ?? "");

export const directEvalIn = ({ scope, ast }: BabelFile): t.Node | undefined =>
  scope.hasGlobal("eval") ? findDirectEval(ast.program) : undefined;

/** Reads off Babel's scope which top-level statements mention a name. It holds until a plugin changes the tree. */
export function mentionersIn({ scope }: BabelFile): (name: string) => Iterable<t.Node> | undefined {
  const answers = new Map<string, Set<t.Node>>();
  const statementOf = (path: NodePath) => path.find(({ parent }) => parent === scope.block)!.node;
  return (name) => {
    const binding = scope.getOwnBinding(name);
    if (binding && !answers.has(name)) {
      answers.set(
        name,
        new Set([binding.path, ...binding.referencePaths, ...binding.constantViolations].map(statementOf)),
      );
    }
    return answers.get(name);
  };
}

/** Makes names that the file does not use. Babel's `generateUid` counts up from 1 each time, which is quadratic. */
export function nameMakerFor({ scope }: BabelFile): (hint: string) => string {
  const counts = new Map<string, number>();
  const isTaken = (name: string) =>
    scope.hasReference(name) || scope.hasGlobal(name) || scope.hasUid(name) || scope.hasOwnBinding(name);
  return (hint) => {
    for (let count = counts.get(hint) ?? 1; ; count++) {
      const name = `_${hint}${count > 1 ? count : ""}`;
      if (isTaken(name)) continue;
      counts.set(hint, count + 1);
      return name;
    }
  };
}
