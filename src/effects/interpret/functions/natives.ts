import type { Machine } from "../../machine";
import type { Call, Native } from "../../model/objects";
import type { Value } from "../../model/values";

type Implementation = (m: Machine, call: Call) => Value;

/** Declared here, so that the model need not know the machine. */
interface Implemented extends Native {
  readonly run: Implementation;
}

export const native = (run: Implementation): Implemented => ({ kind: "native", run });

export const runNative = (m: Machine, callee: Native, call: Call): Value => (callee as Implemented).run(m, call);
