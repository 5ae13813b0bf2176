import type * as Parser from "@babel/parser";
import type { ParserOptions, ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { lineStartsOf, positionAt } from "../syntax";
import { lazyRequire } from "./lazy";

const parser = lazyRequire<typeof Parser>("@babel/parser");

function dialectsOf(filename: string): ParserPlugin[][] {
  if (/\.[cm]?ts$/.test(filename)) return [["typescript"]];
  if (filename.endsWith(".tsx")) return [["typescript", "jsx"]];
  return [["jsx"], ["jsx", "flow"], ["typescript"], ["typescript", "jsx"]];
}

const DECORATORS: ParserPlugin[] = ["decorators", "decorators-legacy"];
const PROPOSALS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deferredImportEvaluation",
  "deprecatedImportAssert",
  "exportDefaultFrom",
  "sourcePhaseImports",
];

/** Parses a file outside any Babel run, in the first dialect that fits. Throws the likeliest dialect's error. */
export function parseFile(text: string, filename: string, options: ParserOptions = {}): t.File {
  let firstError: unknown;
  for (const dialect of dialectsOf(filename)) {
    for (const decorators of text.includes("@") ? DECORATORS : DECORATORS.slice(0, 1)) {
      try {
        return parser().parse(text, {
          sourceType: "unambiguous",
          allowReturnOutsideFunction: true,
          allowUndeclaredExports: true,
          plugins: [...dialect, decorators, ...PROPOSALS],
          ...options,
        });
      } catch (error) {
        if (error instanceof RangeError) throw error;
        firstError ??= error;
      }
    }
  }
  throw firstError;
}

/** Parses a finished ES module. */
export const parseModule = (text: string): t.File =>
  parser().parse(text, { sourceType: "module", plugins: ["jsx", "decorators", ...PROPOSALS] });

const SCRIPT = /<!--[^]*?-->|(<script(?:\s+[^\s=>]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s>]+))?)*\s*>)([^]*?)<\/script\s*>/g;

/** Parses a module, or the scripts of a Vue or Svelte component. Places are those in the whole text. */
export function parseScripts(text: string, filename: string): t.File[] {
  if (!/\.(vue|svelte)$/.test(filename)) return [parseFile(text, filename)];
  const lineStarts = lineStartsOf(text);
  return [...text.matchAll(SCRIPT)].flatMap(({ index, 1: tag, 2: code }) => {
    if (!tag || /\stype\s*=\s*["']?(?!module|text\/(java|type)script)\w/.test(tag)) return [];
    const startIndex = index + tag.length;
    const { line: startLine, column: startColumn } = positionAt(lineStarts, startIndex);
    const language = /\slang\s*=\s*["']?(\w+)/.exec(tag)?.[1] ?? "js";
    return parseFile(code!, `script.${language}`, { sourceType: "module", startIndex, startLine, startColumn });
  });
}
