import type { Machine } from "../../machine";
import { Obj, type Call, type Native } from "../../model/objects";
import { UNDEFINED, type Value } from "../../model/values";

type Implementation = (m: Machine, call: Call, callee: Obj) => Value;

/** A built-in function with its code. The type is declared here because `model/` may not import `Machine`. */
interface Implemented extends Native {
  readonly run: Implementation;
}

export const native = (run: Implementation): Implemented => ({ kind: "native", run });

/** `Function.prototype` is the one native with no implementation, and does nothing. */
export const runNative = (m: Machine, callee: Obj, call: Call): Value =>
  (callee.callable as Partial<Implemented>).run?.(m, call, callee) ?? UNDEFINED;
