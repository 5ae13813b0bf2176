import type * as t from "@babel/types";
import type { Obj } from "./objects";
import type { List, Value } from "./values";

/** One running call of an interpreted function. */
export interface Frame {
  readonly caller: Frame | undefined;
  readonly callee: Obj;
  /** The call in the user's code. For a callback that a built-in runs, the call of that built-in. */
  readonly call: t.Node;
  readonly isBuiltIn: boolean;
  /** The dependency whose code is running, or that called the built-in. Undefined for the module at hand. */
  readonly file: string | undefined;
  /** `Machine.doubt` on entry. */
  readonly doubt: number;
  /** How many calls of the same function, each under a further unknown condition, lie below. */
  readonly recursions: number;
  returned: Value;
  /** Set when this call stands for all deeper calls of the same function. */
  readonly summary?: { self: Value; args: List; result: Value } | undefined;
}

/** How a statement ended, if not by running to its end. */
export type Jump =
  | { readonly kind: "return" }
  | { readonly kind: "break" | "continue"; readonly label: string | undefined }
  /** No path goes on from here: each has thrown or been parked. */
  | { readonly kind: "stop" };

/** A search for the state that a loop or a recursion of unknown length can no longer change. */
export interface FixedPoint {
  /** The epoch in which the current round began. */
  since: number;
  hasChanged: boolean;
}

/** A place in the call tree below a fixed point. Whatever is made there again is the same abstract thing. */
export class AllocationSite {
  readonly made = new Map<unknown, unknown>();
  readonly #below = new Map<unknown, AllocationSite>();

  below(key: unknown): AllocationSite {
    let site = this.#below.get(key);
    if (!site) this.#below.set(key, (site = new AllocationSite()));
    return site;
  }
}

/** The part of the state that follows the host's stack, and is put back when a path throws. */
export interface Context {
  readonly frame: Frame | undefined;
  readonly site: AllocationSite | undefined;
  readonly fixedPoints: readonly FixedPoint[];
  /** How many unknown conditions we are under. */
  readonly forks: number;
  /** Inside a call that is annotated or listed as pure. */
  readonly isVouched: boolean;
  /** Inside a call of a dependency's function, which has a budget of its own. */
  readonly isInDependency: boolean;
  /** Inside a `try` that has a handler. */
  readonly isCaught: boolean;
  /** In code that runs later, the epoch before which state may have changed by then. */
  readonly laterSince: number;
  /** Collects what the running generator yields. */
  readonly yields: Value[] | undefined;
}

export const AT_TOP_LEVEL: Context = {
  frame: undefined,
  site: undefined,
  fixedPoints: [],
  forks: 0,
  isVouched: false,
  isInDependency: false,
  isCaught: false,
  laterSince: 0,
  yields: undefined,
};

/** `{ ...outer, ...changes }`, which would be the slowest step of every call and every condition. */
export const changed = (outer: Context, changes: Partial<Context>): Context => ({
  frame: changes.frame ?? outer.frame,
  site: "site" in changes ? changes.site : outer.site,
  fixedPoints: changes.fixedPoints ?? outer.fixedPoints,
  forks: changes.forks ?? outer.forks,
  isVouched: changes.isVouched ?? outer.isVouched,
  isInDependency: changes.isInDependency ?? outer.isInDependency,
  isCaught: changes.isCaught ?? outer.isCaught,
  laterSince: changes.laterSince ?? outer.laterSince,
  yields: "yields" in changes ? changes.yields : outer.yields,
});
