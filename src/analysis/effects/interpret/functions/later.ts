import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { Exposure } from "../../model/cells";
import type { Context } from "../../model/context";
import { internalKey, PROTOTYPES, type Call, type Obj } from "../../model/objects";
import { UNKNOWN } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import { atomsOf, isPrimitive, joinAll, NEVER, UNDEFINED, type Value } from "../../model/values";
import { attempt } from "../control";
import { evaluate } from "../nodes/expressions";
import { createObject, initialize } from "../objects/allocation";
import { spread } from "../operations/iteration";
import { escape, expose, exposeExports, exposeToCycle, yieldControl } from "../outside/exposure";
import { callPrelude } from "./calls";
import { native } from "./natives";

/**
 * Runs, now, code that really runs at some later time. Whatever existed before may have changed by
 * then, and a write to it is an effect. If there is any effect, we stop following what the code `holds`.
 */
export function runLater(m: Machine, holds: Value, run: () => Value, context?: Partial<Context>): Value {
  const { effectCount } = m.log;
  let result = NEVER;
  const later = { laterSince: m.timeline.mark().epoch, isCaught: false, yields: undefined, ...context };
  attempt(m, () => void (result = m.within(later, run)));
  if (m.log.effectCount > effectCount) {
    escape(m, holds);
    yieldControl(m);
  }
  return result.length > 0 ? result : UNDEFINED;
}

const heldBy = (callee: Obj, { self, args }: Call): Value => [callee, ...self, ...atomsOf(args)];

export function startAsync(m: Machine, callee: Obj, call: Call, run: () => Value): Value {
  const result = runLater(m, heldBy(callee, call), () => callPrelude(m, "$settled", call.node, run()));
  return callPrelude(m, "$promiseOf", call.node, result);
}

/** We cannot pause, so each step of a generator runs its whole body as later code, and gives any of its yields. */
export function startGenerator(m: Machine, callee: Obj, node: t.Function, call: Call, run: () => Value): Value {
  if (node.async || m.context.site) {
    giveUp("unknown-syntax", node.async ? "an async generator" : "a generator in a loop of unknown length");
  }
  if (node.params.some(({ type }) => type !== "Identifier" && type !== "RestElement")) {
    giveUp("unknown-syntax", "a generator with default or destructured parameters");
  }
  const holds = heldBy(callee, call);
  const runAll = () => {
    const yields: Value[] = [];
    yields.push(runLater(m, holds, run, { yields }));
    const items = joinAll(yields, (item) => item);
    // `yield o; yield o;` gives one object twice, but each of our runs makes its own. So believe nothing of them.
    expose(m, items, Exposure.Borrowed);
    return items;
  };
  const body = createObject(m, node, [PROTOTYPES.function], "plain", native(runAll));
  initialize(m, body, internalKey("holds"), holds);
  return callPrelude(m, "$generatorOf", call.node, [callee], [body]);
}

export function evaluateYield(m: Machine, node: t.YieldExpression, scope: Scope): Value {
  const yields = m.context.yields ?? giveUp("unknown-syntax", "`yield`");
  const value = node.argument ? evaluate(m, node.argument, scope) : UNDEFINED;
  yields.push(node.delegate ? atomsOf(spread(m, value, node)) : value);
  return UNKNOWN;
}

export function evaluateAwait(m: Machine, node: t.AwaitExpression, scope: Scope): Value {
  const value = evaluate(m, node.argument, scope);
  const result = callPrelude(m, "$settled", node, value);
  if (m.context.frame) return result;
  // A pure annotation does not cover a top-level `await`, since the statement could not be wrapped in a function.
  m.within({ isVouched: false }, () => m.raise("await", node));
  if (!value.every(isPrimitive)) escape(m, value);
  exposeToCycle(m, Exposure.Escaped);
  exposeExports(m, Exposure.Escaped);
  return result;
}
