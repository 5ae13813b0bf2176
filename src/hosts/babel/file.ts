import type { BabelFile, TransformOptions } from "@babel/core";
import type { NodePath } from "@babel/traverse";
import type * as t from "@babel/types";
import { isAnnotation } from "../../syntax";
import type { SourceFile } from "../../transform/source-file";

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

function keepsTypes(file: BabelFile): boolean {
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
  readonly options?: Partial<Record<string, unknown>>;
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

/** Reads off Babel's scope which top-level statements mention a name. It holds until a plugin changes the tree. */
function mentionersIn({ scope }: BabelFile): (name: string) => Iterable<t.Node> | undefined {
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

/** The JSX factories that the other plugins' options name. */
export const jsxFactoriesIn = (file: BabelFile): string[] =>
  pluginsOf(file)
    .flatMap(({ options = {} }) => [options.pragma, options.pragmaFrag, options.jsxPragma, options.jsxPragmaFrag])
    .filter((factory) => typeof factory === "string");

/** May an import load only when one of its names is first used? Metro decides that after Babel has run. */
export const loadsOnFirstUse = (file: BabelFile): boolean =>
  file.opts.caller?.name === "metro" ||
  pluginsOf(file).some(({ key = "", options }) =>
    key === "transform-modules-commonjs" ? Boolean(options?.lazy) : key.includes("inline-requires"),
  );

/** Babel 8's preset keeps every import unless it is told otherwise. */
function keepsImports(file: BabelFile, version: string): boolean {
  const options = pluginsOf(file).find(({ key }) => key === "transform-typescript")?.options;
  return options !== undefined && Boolean(options.onlyRemoveTypeImports ?? !version.startsWith("7."));
}

export function describeFile(
  file: BabelFile,
  version: string,
  isShared: boolean,
  verbatimModuleSyntax = false,
): SourceFile {
  const { ast, opts, scope } = file;
  return {
    ast,
    isScript: ast.program.sourceType !== "module" || /\.c[jt]s$/.test(opts.filename ?? ""),
    mentionsEval: scope.hasGlobal("eval"),
    isTypeScript: parsesWith(file, "typescript") || /\.[cm]?tsx?$/.test(opts.filename ?? ""),
    keepsImports: verbatimModuleSyntax || keepsImports(file, version),
    keepsTypes: keepsTypes(file),
    keepsLines: Boolean(opts.generatorOpts?.retainLines),
    isShared,
    mentioners: isShared ? undefined : mentionersIn(file),
    isReserved: (name) => scope.hasUid(name) || scope.hasReference(name),
  };
}

/** `comments: false`, `minified` and the user's own filter would all delete annotations. */
export function keepAnnotationsInOutput({ generatorOpts = {} }: TransformOptions): void {
  const { comments = true, minified, shouldPrintComment } = generatorOpts ?? {};
  if (comments && !shouldPrintComment) return;
  const isWanted = shouldPrintComment ?? ((text: string) => !minified && /@license|@preserve/.test(text));
  generatorOpts!.shouldPrintComment = (text) => isAnnotation(text) || isWanted(text);
}
