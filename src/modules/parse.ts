import type * as Parser from "@babel/parser";
import type { ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { lazyRequire } from "./lazy";

const parser = lazyRequire<typeof Parser>("@babel/parser");

function dialectsOf(filename: string): ParserPlugin[][] {
  if (/\.[cm]?ts$/.test(filename)) return [["typescript"]];
  if (filename.endsWith(".tsx")) return [["typescript", "jsx"]];
  return [["jsx"], ["jsx", "flow"], ["typescript"], ["typescript", "jsx"]];
}

const DECORATORS: ParserPlugin[] = ["decorators", "decorators-legacy"];

/** Parses a file outside any Babel run, in the first dialect that fits. Throws the likeliest dialect's error. */
export function parseFile(text: string, filename: string): t.File {
  let firstError: unknown;
  for (const dialect of dialectsOf(filename)) {
    for (const decorators of text.includes("@") ? DECORATORS : DECORATORS.slice(0, 1)) {
      try {
        const plugins: ParserPlugin[] = [...dialect, decorators, "decoratorAutoAccessors", "deprecatedImportAssert"];
        return parser().parse(text, {
          sourceType: "unambiguous",
          allowReturnOutsideFunction: true,
          allowUndeclaredExports: true,
          plugins,
        });
      } catch (error) {
        firstError ??= error;
      }
    }
  }
  throw firstError;
}
