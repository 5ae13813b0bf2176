import type * as t from "@babel/types";
import type { Reader, Unread } from "./reader";
import type { Unit } from "../../syntax";

export type Trust = "nothing" | "source" | "results" | "everything";

export type Callee = { function: string } | { module: string; functions: "*" | string[] };

export interface Settings {
  readonly trust: Trust;
  /** Without one, no import is followed. */
  readonly reader?: Reader | undefined;
  /** May the module sit in an import cycle? By default the reader says, or else any local import does. */
  readonly cycles?: boolean | undefined;
  /** False if comments are all that will be added, so that no wrapper can stand in for one. */
  readonly tether?: boolean;
  readonly pure: readonly Callee[];
  readonly keep: readonly Callee[];
  /** Set when the program is a bundler's chunk, or the body of a function in one. */
  readonly bundle?: BundleSettings;
}

export interface BundleSettings {
  /** The name belongs to a function around the program, and so is no built-in. */
  isOuterName(name: string): boolean;
  /** If not, such names may hold objects whose getters and `valueOf` have effects. */
  readonly outerNamesAreImports: boolean;
  readonly isSloppy: boolean;
  /** The unit is kept without being run. */
  isSkipped(unit: Unit): boolean;
}

export type CauseCode =
  | "outside-write"
  | "outside-call"
  | "import-call"
  | "outside-read"
  | "iteration"
  | "numbering"
  | "throw"
  | "may-throw"
  | "guard"
  | "endless-loop"
  | "debugger"
  | "await"
  | "decorator"
  | "proxy"
  | "script-this"
  | "shared-write"
  | "deferred-write"
  | "hoisted-owner"
  | "keep-comment"
  | "keep-option"
  | "unknown-syntax"
  | "limit";

/** The outside value that an effect acts on. */
export interface Culprit {
  /**
   * A "result" came from a known, vouched or guessed call, and an "unknown" value from code that is a cause in its own right.
   * A "havoc" one was the module's own, until such code got hold of it.
   */
  readonly source: "global" | "import" | "result" | "unknown" | "havoc";
  /** The global's identifier, or the local name in the import declaration. */
  readonly root?: t.Node | undefined;
  /** The last property on the way from the root, if there is one. */
  readonly member?: t.Node | undefined;
}

export interface CallSite {
  readonly node: t.Node;
  /** The dependency that holds the node. Undefined for the module at hand. */
  readonly file?: string | undefined;
  /** The function that is called there, if it has a name. */
  readonly name: string | undefined;
}

/** One reason why a unit must stay as written. */
export interface Cause {
  readonly code: CauseCode;
  readonly node: t.Node;
  /** As in `CallSite`. */
  readonly file?: string | undefined;
  /** Why the callee's source was not followed. */
  readonly unread?: Unread | undefined;
  /** What is written to or called, or which limit was reached. */
  readonly subject?: string | undefined;
  readonly culprit?: Culprit | undefined;
  /** We gave up inside a call that its author marked as pure. */
  readonly isVouched?: boolean;
  /** The calls that lead from the unit to `node`, outermost first. */
  readonly chain: readonly CallSite[];
}

/** What one unit does when the module loads. All names are top-level ones. */
export interface Fact {
  readonly unit: Unit;
  /** Empty unless the unit must stay. */
  readonly causes: readonly Cause[];
  /** Variables that it sets, besides those that it declares. */
  readonly assigned: ReadonlySet<string>;
  /** Owners of the objects and closure variables that it changes. */
  readonly mutated: ReadonlySet<string>;
  readonly reads: ReadonlySet<string>;
  /** Names that may now hold an object that it got from `reads`: `b`, after `const b = [a]` or `b.push(a)`. */
  readonly aliases: readonly string[];
  /** Its own calls that can be dropped when their value is unused. */
  readonly pureCalls: readonly t.Node[];
  /** It changes one of its owners in working out a value that it then destructures. */
  readonly writesBeforePattern?: boolean;
  /**
   * The code that uses its value must stay, because a tool mishandles the value once it is unused: terser drops a side
   * effect that it overlooks (`UnitLog.hasHiddenWork`), or Rollup prints invalid code (`hasOpeningLiteral`).
   */
  readonly needsUsers?: boolean;
  /** The names of the functions that it called on the way to a side effect that terser overlooks. */
  readonly hidingCallees?: ReadonlySet<string>;
  /** It sorts, reverses or fills an array literal, which Rollup overlooks in what an annotated call returns. */
  readonly reordersLiteral?: boolean;
  /** It uses a top-level name ahead of its declaration: a `var` that is still undefined, or a name in its dead zone. */
  readonly usesUndeclared?: boolean;
  /** While it runs, a module that imports this one may use the exports. */
  readonly exposesExports?: boolean;
}

/** Does the unit do more than build its own value? */
export const acts = ({ causes, assigned, mutated }: Fact): boolean => causes.length + assigned.size + mutated.size > 0;

const NO_NAMES: ReadonlySet<string> = new Set();

/** The fact of a unit that runs no code, such as an import or a function's declaration. */
export const idleFact = (unit: Unit): Fact => ({
  unit,
  causes: [],
  assigned: NO_NAMES,
  mutated: NO_NAMES,
  reads: NO_NAMES,
  aliases: [],
  pureCalls: [],
});
