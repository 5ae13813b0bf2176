import type * as t from "@babel/types";

export type UnreadReason =
  | "missing"
  | "commonjs"
  | "no-filename"
  | "not-javascript"
  | "built-in"
  | "too-large"
  | "unparsable"
  | "no-export"
  | "cycle"
  | "cached"
  | "no-gain"
  | "not-allowed"
  | "stripped"
  | "replaceable"
  | "too-complex";

/** Why the source of an import was not followed. */
export interface Unread {
  readonly reason: UnreadReason;
  readonly specifier: string;
}

/** The module at `path` exports `name` itself, or else passes on `name` from `specifier`. */
export interface Definition {
  readonly path: string;
  readonly name: string;
  readonly specifier?: string;
}

/** The analysis opens no file. This is its view of the modules around the one at hand. */
export interface Reader {
  readonly mayBeInCycle: boolean;
  /** May this specifier mean a file that could import the module back? */
  mayBeLocal(specifier: string): boolean;
  /** Is this file part of an installed package, and not of the project? */
  isInstalled(path: string): boolean;
  /** One definition for each file that the specifier may mean. The importer defaults to the module at hand. */
  find(specifier: string, name: string, importer?: string): readonly Definition[] | Unread;
  /** May a module that `find` gave have a `[...jobs]`? The answer takes no parse. */
  mayHaveDrain(path: string): boolean;
  /** What `build` makes of a module that `find` gave. It is built again only when something that it read has changed. */
  load<Result>(path: string, build: (program: t.Program, reader: Reader) => Result): Result | UnreadReason;
}
