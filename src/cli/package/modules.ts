import traverseModule from "@babel/traverse";
import type * as t from "@babel/types";
import * as esbuild from "esbuild";
import { extname } from "node:path";
import { splitMapLink } from "../../map-link";
import { parseFile } from "../../parse";
import { display, UserError } from "../errors";
import { parseJson, readBytes, readText } from "../files";
import { isCode } from "./entries";

const traverse = (traverseModule as { default?: typeof traverseModule }).default ?? traverseModule;

export interface Import {
  readonly specifier: string;
  /** The statement in the source that asks for it. */
  readonly node: t.Node | undefined;
}

export interface EsModule {
  readonly kind: "module";
  readonly path: string;
  /** The text, with no byte-order mark and no link to a source map. */
  readonly source: string;
  readonly hasByteOrderMark: boolean;
  readonly mapLink: string | undefined;
  readonly ast: t.File;
  /** Plain JavaScript for the bundler. It has a map if it differs from the source. */
  readonly compiled: { readonly code: string; readonly map?: string };
  readonly imports: readonly Import[];
}

/** A file of the package. We look inside only ES modules and data. */
export type Module =
  | EsModule
  | { readonly kind: "data"; readonly path: string; readonly code: string }
  | { readonly kind: "commonjs" | "stylesheet" | "asset"; readonly path: string; readonly bytes: number }
  | { readonly kind: "broken"; readonly path: string; readonly error: UserError };

export async function loadModule(path: string): Promise<Module> {
  try {
    return await load(path);
  } catch (error) {
    if (error instanceof UserError) return { kind: "broken", path, error };
    throw error;
  }
}

async function load(path: string): Promise<Module> {
  const extension = extname(path);
  if (extension === ".json") {
    const { text } = readText(path);
    parseJson(text, path);
    return { kind: "data", path, code: (await esbuild.transform(text, { loader: "json", format: "esm" })).code };
  }
  if (!isCode(path) || /^\.c[jt]s$/.test(extension)) {
    const kind = isCode(path) ? "commonjs" : /^\.(css|less|s[ac]ss|styl)$/.test(extension) ? "stylesheet" : "asset";
    return { kind, path, bytes: readBytes(path).length };
  }

  const { text, hasByteOrderMark } = readText(path);
  const { code: source, link: mapLink } = splitMapLink(text);
  const ast = parse(source, path);
  if (extension !== ".mjs" && isCommonJs(ast)) return { kind: "commonjs", path, bytes: Buffer.byteLength(text) };

  const compiled = /^\.m?js$/.test(extension) && !mayHaveJsx(source) ? { code: source } : await compile(source, path);
  // Only the compiler knows which of TypeScript's imports are there for types alone.
  const sources = sourcesOf(ast);
  const specifiers = "map" in compiled ? sourcesOf(parse(compiled.code, "compiled.js")).keys() : sources.keys();
  const imports = [...specifiers].map((specifier) => ({ specifier, node: sources.get(specifier) }));
  return { kind: "module", path, source, hasByteOrderMark, mapLink, ast, compiled, imports };
}

function parse(source: string, path: string): t.File {
  try {
    return parseFile(source, path);
  } catch (error) {
    const { loc, message } = error as Error & { loc?: { line: number; column: number } };
    if (!loc) throw new UserError(`${display(path)}: it nests too deeply to be parsed.`);
    throw new UserError(
      `${display(path)}:${loc.line}:${loc.column + 1}: ${message.replace(/\.? \(\d+:\d+\)$/, "")}. Correct the syntax, or point at the built files.`,
    );
  }
}

/** Cheap and generous. Compiling a file that has no JSX only costs time. */
const mayHaveJsx = (source: string) => /(?:[(=>,?:]|\breturn|\bdefault|&&|\|\||\[)\s*<[A-Za-z_$>]/.test(source);

async function compile(source: string, path: string): Promise<{ code: string; map: string }> {
  const loader = path.endsWith("tsx") ? "tsx" : path.endsWith("ts") ? "ts" : "jsx";
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  try {
    return await esbuild.transform(source, {
      loader,
      jsx: "automatic",
      sourcemap: "external",
      sourcesContent: false,
      tsconfigRaw,
      logLevel: "silent",
    });
  } catch (error) {
    const { location, text } = (error as esbuild.TransformFailure).errors[0]!;
    throw new UserError(
      `${display(path)}:${location?.line}:${(location?.column ?? 0) + 1}: ${text}. Correct the syntax, or point at the built files.`,
    );
  }
}

function sourcesOf({ program }: t.File): Map<string, t.Node> {
  const sources = new Map<string, t.Node>();
  for (const statement of program.body) {
    if ("source" in statement && statement.source && !sources.has(statement.source.value))
      sources.set(statement.source.value, statement);
  }
  return sources;
}

function isCommonJs(ast: t.File): boolean {
  if (ast.program.body.some(({ type }) => type === "TSExportAssignment")) return true;
  if (ast.program.sourceType === "module") return false;
  let usesCommonJs = false;
  traverse(ast, {
    Program(program) {
      usesCommonJs = ["module", "exports", "require"].some((name) => program.scope.hasGlobal(name));
      program.stop();
    },
  });
  return usesCommonJs;
}
