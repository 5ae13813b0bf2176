import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { CONSTANT, internalKey, PROTOTYPES, type Obj } from "../../model/objects";
import { UNKNOWN } from "../../model/outside";
import { isObj, joinAll, type List, type Value } from "../../model/values";
import { createArray, createObject, initialize } from "../objects/allocation";
import { prototypesOf } from "../objects/lookup";
import { read } from "../objects/read";
import { concatenate, listFromArrayLike } from "../operations/iteration";
import { callValue } from "./calls";
import { native } from "./natives";

export const BOUND_TARGET = internalKey("target");
const BOUND_THIS = internalKey("this");
const BOUND_ARGUMENTS = internalKey("arguments");

const BOUND = native((m, { node, args, newTarget }, bound) => {
  const [target, self, first] = [BOUND_TARGET, BOUND_THIS, BOUND_ARGUMENTS].map((key) =>
    read(m, [bound], key, node),
  ) as [Value, Value, Value];
  return callValue(m, target, {
    node,
    self,
    args: concatenate(listFromArrayLike(m, first, node), args),
    newTarget: newTarget && joinAll(newTarget, (atom) => (atom === bound ? target : [atom])),
  });
});

/** `target.bind(self, ...args)`. Unlike a function of the prelude, the result has no `prototype`. */
export function bindFunction(m: Machine, target: Value, self: Value, args: List, node: t.Node): Obj {
  const first = createArray(m, BOUND_ARGUMENTS, args);
  m.mark(first, "isFrozen", true);
  const prototypes = joinAll(target, (atom) =>
    !isObj(atom)
      ? [PROTOTYPES.function]
      : m.isBuiltIn(atom) && atom.properties.has("prototype")
        ? UNKNOWN
        : prototypesOf(m, atom, node),
  );
  const bound = createObject(m, node, prototypes, "plain", BOUND);
  initialize(m, bound, BOUND_TARGET, target, CONSTANT);
  initialize(m, bound, BOUND_THIS, self, CONSTANT);
  initialize(m, bound, BOUND_ARGUMENTS, [first], CONSTANT);
  return bound;
}
