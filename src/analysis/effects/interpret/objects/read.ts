import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { ANY_KEY, isIndex, isNumeric, isUnknownKey, PROTOTYPES, type Key, type Obj } from "../../model/objects";
import { memberOf, UNKNOWN } from "../../model/outside";
import {
  ABSENT,
  isAccessor,
  isAtom,
  isNullish,
  isObj,
  isOpaque,
  join,
  NEVER,
  NO_ARGUMENTS,
  NUMBER,
  STRING,
  UNDEFINED,
  type Atom,
  type Slots,
  type Value,
} from "../../model/values";
import { choose, mayThrow, throwError } from "../control";
import { callValue } from "../functions/calls";
import { linkUsed } from "../imports/linking";
import { noteOutsideRead, runForeignGetter } from "../outside/reads";
import { lookUp, mayInheritPatch, prototypeOfPrimitive, prototypesOf } from "./lookup";

/** Drops `null` and `undefined`, on which any use as an object throws. */
export function requireObjectCoercible(m: Machine, value: Value, node: t.Node): Value {
  if (!value.some(isNullish)) return value;
  const others = value.filter((atom) => !isNullish(atom));
  if (others.length === 0) throwError(m, node, "TypeError");
  mayThrow(m, node);
  return others;
}

export const read = (m: Machine, target: Value, key: Key, node: t.Node): Value => readAny(m, target, [key], node);

/** Reads whichever of the keys is meant. A getter gets `receiver` as `this`, when `super` gives one. */
export function readAny(m: Machine, target: Value, keys: readonly Key[], node: t.Node, receiver?: Value): Value {
  let plain = NEVER;
  const getters: (() => Value)[] = [];
  for (const atom of requireObjectCoercible(m, target, node)) {
    for (const key of keys) {
      const slots = slotsOf(m, atom, key, node);
      m.budget.spend(slots.length + plain.length);
      if (slots.every(isAtom)) {
        plain = join(plain, slots);
        continue;
      }
      for (const slot of slots) {
        if (isAccessor(slot)) getters.push(() => runGetter(m, slot.getter, receiver ?? [atom], node));
        else plain = join(plain, slot === ABSENT ? UNDEFINED : [slot as Atom]);
      }
    }
  }
  if (getters.length === 0) return plain;
  return choose(m, plain.length > 0 ? [...getters, () => plain] : getters, (get) => get());
}

function runGetter(m: Machine, getter: Value, self: Value, node: t.Node): Value {
  return choose(m, getter, (atom) =>
    atom === undefined ? UNDEFINED : callValue(m, [atom], { node, self, args: NO_ARGUMENTS }),
  );
}

function slotsOf(m: Machine, atom: Atom, key: Key, node: t.Node): Slots {
  if (m.foreignGetters.size > 0 && (!isObj(atom) || !m.owns(atom) || mayInheritPatch(m, atom, key))) {
    runForeignGetter(m, [atom], key, node);
  }
  if (isOpaque(atom)) {
    noteOutsideRead(m, atom, key, node);
    return linkUsed(m, memberOf(atom, key, node), node);
  }
  if (isObj(atom)) return m.isBuiltIn(atom) ? slotsOfBuiltIn(m, atom, key) : lookUp(m, atom, key, "chain", node).slots;

  const prototype = prototypeOfPrimitive(atom);
  if (!prototype) return UNKNOWN;
  if (prototype === PROTOTYPES.string) {
    if (key === "length") return typeof atom === "string" ? [atom.length] : NUMBER;
    if (typeof atom === "string" && isIndex(key)) return [atom[Number(key)]];
    if (key === ANY_KEY || isNumeric(key)) return [...STRING, undefined];
  }
  return lookUp(m, prototype, key, "chain").slots;
}

/** `Array.prototype.zip` may exist in some engine, or thanks to some polyfill. */
function slotsOfBuiltIn(m: Machine, builtIn: Obj, key: Key): Slots {
  if (isUnknownKey(key)) return UNKNOWN;
  const { slots } = lookUp(m, builtIn, key, "chain");
  return slots.includes(ABSENT) ? UNKNOWN : slots;
}

/** The prelude leaves out or merges the prototypes that have no global name, such as those of iterators. */
function isPrototypeExact(m: Machine, object: Obj): boolean {
  if (m.isBuiltIn(object)) {
    return object === PROTOTYPES.object || object === PROTOTYPES.function || object === PROTOTYPES.array;
  }
  const isNameless = (prototype: Atom) =>
    isObj(prototype) &&
    m.isBuiltIn(prototype) &&
    !prototype.callable &&
    !prototype.properties.get("constructor")?.value.some(isObj);
  return !object.prototype.value.some(isNameless);
}

export function readPrototype(m: Machine, target: Value, node: t.Node): Value {
  let prototypes = NEVER;
  for (const atom of requireObjectCoercible(m, target, node)) {
    if (isOpaque(atom)) prototypes = join(prototypes, memberOf(atom, "__proto__", node));
    else if (isObj(atom) && !isPrototypeExact(m, atom)) prototypes = join(prototypes, UNKNOWN);
    else if (isObj(atom)) {
      prototypes = join(prototypes, join(prototypesOf(m, atom, node), m.isStale(atom) ? UNKNOWN : atom.havoc));
    } else prototypes = join(prototypes, [prototypeOfPrimitive(atom) ?? UNKNOWN[0]]);
  }
  return prototypes;
}
