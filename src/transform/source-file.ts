import type * as t from "@babel/types";

/** A parsed file, and what its host knows of it that the tree does not show. */
export interface SourceFile {
  readonly ast: t.File;
  /** A script's top-level names are globals, which any other script can use. */
  readonly isScript: boolean;
  /** False saves the search for a direct `eval`. */
  readonly mentionsEval: boolean;
  readonly isTypeScript?: boolean;
  /** The compiler keeps every import that is not marked as a type. */
  readonly keepsImports?: boolean;
  /** The output will still have its types, so `class A {}` cannot become `var A`, which names no type. */
  readonly keepsTypes?: boolean;
  /** The output will keep each statement on its line. */
  readonly keepsLines?: boolean;
  /** Other plugins may change the tree between our passes. */
  readonly isShared?: boolean;
  /** A bundler leaves the whole file out unless one of its exports is used. */
  readonly isSkippable?: boolean | undefined;
  /** The top-level statements that mention a name, if the host has them at hand. */
  readonly mentioners?: ((name: string) => Iterable<t.Node> | undefined) | undefined;
  /** The names that the host has promised to others. */
  readonly isReserved?: (name: string) => boolean;
}

/** For a tree that we parsed ourselves. A component's script starts inside the text. */
export const sourceFileOf = (ast: t.File, text: string, path: string): SourceFile => ({
  ast,
  isScript: ast.program.sourceType !== "module" || /\.c[jt]s$/.test(path),
  mentionsEval: text.includes("eval"),
  isTypeScript: /\.([cm]?ts|tsx)$/.test(path) || (ast.program.start !== 0 && /\blang=["']?ts/.test(text)),
});
