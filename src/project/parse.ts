import type * as Parser from "@babel/parser";
import type { ParserOptions, ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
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

export type Parse = (text: string, options: ParserOptions) => t.File;

/** Parses a file outside any Babel run, in the first dialect that fits. Throws the likeliest dialect's error. */
export function parseFile(
  text: string,
  filename: string,
  options: ParserOptions = {},
  parse: Parse = parser().parse,
): t.File {
  let firstError: unknown;
  for (const dialect of dialectsOf(filename)) {
    for (const decorators of text.includes("@") ? DECORATORS : DECORATORS.slice(0, 1)) {
      try {
        return parse(text, {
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
