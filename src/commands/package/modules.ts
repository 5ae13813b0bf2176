import type * as t from "@babel/types";
import * as esbuild from "esbuild";
import { extname } from "node:path";
import { isCode, isStylesheet, lexLinks, linksOf, mayHaveJsx, parseFile, type Links } from "../../project";
import { splitMapLink } from "../../project/source-maps";
import { display, syntaxError, UserError } from "../errors";
import { parseJson, readBytes, readText } from "../files";

export interface EsModule {
  readonly kind: "module";
  readonly path: string;
  /** The text, with no byte-order mark and no link to a source map. */
  readonly source: string;
  readonly hasByteOrderMark: boolean;
  readonly mapLink: string | undefined;
  /** Plain JavaScript for the bundler. It has a map if it differs from the source. */
  readonly compiled: { readonly code: string; readonly map?: string };
  /** What it loads and exports, without what is there for types alone. */
  readonly links: Links;
  /** With no import or export, it may be a script, whose top-level names are globals. */
  readonly mayBeScript: boolean;
}

/** A file of the package. We look inside only ES modules and data. */
export type PackageFile =
  | EsModule
  | { readonly kind: "data"; readonly path: string; readonly code: string }
  | { readonly kind: "commonjs" | "stylesheet" | "asset"; readonly path: string; readonly bytes: number }
  | { readonly kind: "broken"; readonly path: string; readonly error: UserError };

/** With `mayKeepImports`, as under `verbatimModuleSyntax`, even `import { type A }` loads its module. */
export async function loadModule(path: string, mayKeepImports: boolean): Promise<PackageFile> {
  try {
    const module = await load(path);
    if (module.kind !== "module" || !mayKeepImports || !/tsx?$/.test(path)) return module;
    const specifiers = [...new Set([...module.links.specifiers, ...linksOf(programOf(module)).specifiers])];
    return { ...module, links: { ...module.links, specifiers } };
  } catch (error) {
    if (error instanceof UserError) return { kind: "broken", path, error };
    throw error;
  }
}

async function load(path: string): Promise<PackageFile> {
  const extension = extname(path);
  if (extension === ".json") {
    const { text } = readText(path);
    parseJson(text, path);
    return { kind: "data", path, code: (await esbuild.transform(text, { loader: "json", format: "esm" })).code };
  }
  if (!isCode(path) || /^\.c[jt]s$/.test(extension)) {
    const kind = isCode(path) ? "commonjs" : isStylesheet(path) ? "stylesheet" : "asset";
    return { kind, path, bytes: readBytes(path).length };
  }

  const { text, hasByteOrderMark } = readText(path);
  const { code: source, link: mapLink } = splitMapLink(text);
  const asWritten = /^\.m?js$/.test(extension) && !mayHaveJsx(source) ? lexLinks(source) : undefined;
  const compiled = asWritten ? { code: source } : await compile(source, path);
  const links = asWritten ?? linksIn(compiled.code, path);
  const mayBeScript = !links.hasModuleSyntax && !/^\.m[jt]s$/.test(extension);
  if (mayBeScript && (await usesCommonJs(compiled.code))) {
    return { kind: "commonjs", path, bytes: Buffer.byteLength(text) };
  }
  return { kind: "module", path, source, hasByteOrderMark, mapLink, compiled, mayBeScript, links };
}

/** The lexer gives up at 1,024 nested brackets. */
function linksIn(code: string, path: string): Links {
  try {
    return lexLinks(code) ?? linksOf(parseFile(code, path).program);
  } catch (error) {
    throw fromBabel(error, path);
  }
}

/** As a bundler sees it. A syntax error is found later, by whoever reads the file in earnest. */
async function usesCommonJs(contents: string): Promise<boolean> {
  const settings = { format: "esm", metafile: true, write: false, logLevel: "silent" } as const;
  const { metafile } = await esbuild.build({ ...settings, stdin: { contents } }).catch(() => ({ metafile: undefined }));
  const [input, output] = [Object.values(metafile?.inputs ?? {})[0], Object.values(metafile?.outputs ?? {})[0]];
  return input?.format === "cjs" || Boolean(output?.imports.some(({ kind }) => kind === "require-call"));
}

function compile(source: string, path: string): Promise<{ code: string; map: string }> {
  return esbuild
    .transform(source, {
      loader: path.endsWith("tsx") ? "tsx" : path.endsWith("ts") ? "ts" : "jsx",
      jsx: "automatic",
      sourcemap: "external",
      sourcesContent: false,
      tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
      logLevel: "silent",
    })
    .catch(({ errors: [error] }: esbuild.TransformFailure) => {
      const { line = 1, column = 0, lineText = "" } = error?.location ?? {};
      // esbuild counts columns in bytes.
      throw syntaxError(
        path,
        { line, column: Buffer.from(lineText).subarray(0, column).toString().length },
        error!.text,
      );
    });
}

const programs = new WeakMap<EsModule, t.Program>();

/** The one tree of a module, which stays in memory. */
export function programOf(module: EsModule): t.Program {
  if (!programs.has(module)) programs.set(module, parseModuleOf(module));
  return programs.get(module)!;
}

export function parseModuleOf(module: EsModule): t.Program {
  try {
    return parseFile(module.source, module.path).program;
  } catch (error) {
    throw fromBabel(error, module.path);
  }
}

export const nestsTooDeeply = (path: string): UserError =>
  new UserError(
    `${display(path)}: it nests too deeply. Split its deepest expression, or move the data into a JSON file.`,
  );

/** What Babel threw at the user's code, as a message to the user. */
export function fromBabel(error: unknown, path: string): unknown {
  const { loc, message } = error as Error & { loc?: { line: number; column: number } };
  if (error instanceof RangeError) return nestsTooDeeply(path);
  return loc ? syntaxError(path, loc, message.split("\n")[0]!.replace(/^.*?\.mjs: |\.? \(\d+:\d+\):?$/g, "")) : error;
}

/** The statement that asks for a specifier. */
export const importOf = (module: EsModule, specifier: string): t.Statement | undefined =>
  programOf(module).body.find((statement) => "source" in statement && statement.source?.value === specifier);
