import { constants, createContext, runInContext, runInThisContext, type Script } from "node:vm";
import type { Watch } from "./watch";

/** A global object with built-ins of its own, in which one bundle runs. */
export interface Realm {
  readonly global: typeof globalThis;
  run(script: Script, seconds: number): unknown;
}

export const OWN_REALM: Realm = {
  global: runInThisContext("globalThis") as typeof globalThis,
  run: (script, seconds) => script.runInThisContext({ timeout: seconds * 1000 }) as unknown,
};

/** Node makes globals such as `crypto` when they are first read, which must not look like a change. */
export function readLazyGlobals(): void {
  for (const key of Object.getOwnPropertyNames(globalThis)) Reflect.get(globalThis, key);
}

/** A new realm costs a hundredth of a new process. It has the language's built-ins only, and borrows Node's, such as `URL`. */
export function createRealm(watch: Watch, borrowed: Watch): Realm {
  const context = createContext(constants.DONT_CONTEXTIFY);
  const global = runInContext("globalThis", context) as typeof globalThis;
  for (const key of Object.getOwnPropertyNames(globalThis)) {
    if (key in global && key !== "console") continue;
    const value: unknown = key === "global" ? global : Reflect.get(globalThis, key);
    Object.defineProperty(global, key, { value, writable: true, configurable: true });
  }
  watch.addWithMembers(global, "globalThis", "", borrowed);
  return { global, run: (script, seconds) => script.runInContext(context, { timeout: seconds * 1000 }) as unknown };
}
