import { GiveUp } from "../../limits";
import type { Machine } from "../../machine";
import type { Call } from "../../model/objects";
import { DEPENDENCY_STATE, isImport, type Import } from "../../model/outside";
import { isObj, isOpaque, joinAll, type Value } from "../../model/values";
import type { Unread } from "../../reader";
import { callValue } from "../functions/calls";
import { isUnread, link } from "./linking";

/** The call was not followed to its end, and the state is as it was before. */
export interface Unfollowed extends Unread {
  /** An effect was seen on the way, so no guess may free the call. */
  readonly hasEffect?: boolean;
  /** The callee's author promises that it has no effect. */
  readonly isVouched?: boolean;
}

/** Runs a call of an import in its source. */
export function followCall(m: Machine, callee: Import, call: Call): Value | Unfollowed {
  const specifier = callee.root.module;
  const linked = link(m, callee, call.node);
  if (isUnread(linked)) return linked;
  const functions = linked.filter((atom) => atom !== callee && (isOpaque(atom) || (isObj(atom) && atom.callable)));
  if (functions.length < linked.length || linked.includes(DEPENDENCY_STATE[0])) {
    return { reason: "replaceable", specifier };
  }

  const linkAll = (value: Value) =>
    joinAll(value, (atom) => {
      const result = isImport(atom) ? link(m, atom, call.node) : undefined;
      return !result || isUnread(result) ? [atom] : result;
    });
  const { effectCount } = m.log;
  const restore = m.checkpoint();
  try {
    return callValue(m, functions, {
      ...call,
      self: linkAll(call.self),
      newTarget: call.newTarget && linkAll(call.newTarget),
    });
  } catch (signal) {
    if (!(signal instanceof GiveUp)) throw signal;
    restore();
    const isVouched = functions.every((atom) => isObj(atom) && atom.isVouched);
    return { reason: "too-complex", specifier, hasEffect: m.log.effectCount > effectCount, isVouched };
  }
}
