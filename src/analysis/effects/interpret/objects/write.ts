import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import {
  ANY_INDEX,
  ANY_KEY,
  internalKey,
  isIndex,
  isNumeric,
  isUnknownKey,
  PLAIN,
  PrivateKey,
  Trait,
  type Key,
  type Obj,
} from "../../model/objects";
import {
  ABSENT,
  isAccessor,
  isAtom,
  isObj,
  isOpaque,
  isPrimitive,
  isSome,
  joinAll,
  listOf,
  MISSING,
  NEVER,
  type Slots,
  type Value,
} from "../../model/values";
import { choose, mayThrow, throwError } from "../control";
import { callValue } from "../functions/calls";
import { binary } from "../operations/operators";
import { escape, isEscaped } from "../outside/exposure";
import { patchBuiltIn, patchDependency, writeOutside } from "../outside/writes";
import { asLength, keepLength } from "./array-length";
import { lookUp, mayInheritPatch } from "./lookup";
import { requireObjectCoercible } from "./read";

/** The hidden slot through which a typed array shares its bytes with others. */
const BUFFER = internalKey("buffer");

interface Change {
  readonly key: Key;
  /** What the target gets hold of. */
  readonly given: Slots;
  readonly node: t.Node;
}

/** Any change to an object. If it is the module's own, `apply` makes the change; otherwise it is an effect. */
export function change(m: Machine, target: Value, { key, given, node }: Change, apply: (object: Obj) => void): void {
  const objects = target.filter((atom) => !isPrimitive(atom));
  if (objects.length === 0) throwError(m, node, "TypeError");
  if (objects.length < target.length) mayThrow(m, node);
  choose(m, objects, (atom) => {
    if (isOpaque(atom)) return writeOutside(m, atom, key, given, node);
    if (!isObj(atom)) return;
    if (m.isBuiltIn(atom)) return patchBuiltIn(m, atom, key, given, node);
    if (m.isFromDependency(atom)) return patchDependency(m, atom, key, given, node);
    apply(atom);
    if (isEscaped(atom)) escape(m, given);
  });
}

/** `target[key] = value`. With `receiver`, it is `super[key] = value`. */
export function assign(
  m: Machine,
  target: Value,
  keys: readonly Key[],
  value: Value,
  node: t.Node,
  receiver?: Value,
): void {
  choose(m, keys, (key) => {
    if (!receiver) {
      return change(m, target, { key, given: value, node }, (object) => assignOn(m, object, object, key, value, node));
    }
    change(m, receiver, { key, given: value, node }, (self) => {
      choose(m, target, (base) => assignOn(m, isObj(base) ? base : self, self, key, value, node));
    });
  });
}

function assignOn(m: Machine, base: Obj, receiver: Obj, key: Key, value: Value, node: t.Node): void {
  const { slots, traits } = lookUp(m, base, key, "chain", node);
  const accessors = slots.filter(isAccessor);
  if (mayInheritPatch(m, base, key)) {
    // `Object.defineProperty(Object.prototype, "k", { set })` makes any later `o.k = 1` run code that we lost sight of.
    m.raise("shared-write", node);
    escape(m, [receiver, ...value]);
  }

  const setPlain = () => {
    // A locked item cannot be cut off, and a read-only length cannot grow.
    if (receiver.isIrregular && receiver.shape === "array") {
      giveUp("unknown-syntax", "a write to an array with accessors or locked items");
    }
    const mayRefuse = (receiver.isLocked && !(key instanceof PrivateKey)) || (traits & Trait.ReadOnly) !== 0;
    if (mayRefuse && !m.context.isCaught) m.raise("may-throw", node);
    const existing = receiver.properties.get(key);
    setOwn(m, receiver, key, value, existing && !existing.value.includes(ABSENT) ? undefined : PLAIN, node, mayRefuse);
  };
  if (accessors.length === 0) return setPlain();
  const ways = joinAll(accessors, ({ setter }) => setter).map(
    (setter) => () => void callValue(m, [setter], { node, self: [receiver], args: listOf(value) }),
  );
  choose(m, accessors.length < slots.length ? [...ways, setPlain] : ways, (way) => way());
}

/** Creates or replaces a property, and runs no setter. Without `traits`, it keeps those that it has. */
export function setOwn(
  m: Machine,
  object: Obj,
  key: Key,
  slots: Slots,
  traits: number | undefined,
  node: t.Node,
  isWeak = false,
): void {
  if (object.shape === "typed array" && (key === ANY_KEY || isNumeric(key))) {
    binary(m, "*", slots.filter(isAtom), [1], node);
    return touch(m, [object], node);
  }
  if (object.shape === "array" && key === "length") slots = asLength(m, slots, node);
  if (object.shape === "array") keepLength(m, object, key, slots, node);
  const isOddItem =
    (isNumeric(key) || key === "length") && ((traits !== undefined && traits !== PLAIN) || slots.some(isAccessor));
  if (isOddItem && object.shape !== "plain") m.mark(object, "isIrregular", true);

  let property = object.properties.get(key);
  if (!property) {
    property = m.install(object, key, MISSING, traits ?? PLAIN);
  } else {
    if (property.value.includes(ABSENT)) checkOrder(m, object, key);
    // After `if (a) Object.defineProperty(o, "k", { writable: false })`, `k` may be writable or not, so both traits stay.
    const isCertain =
      !isWeak && !object.isMany && (object.born === m.timeline.epoch || (m.doubt === 0 && m.timeline.watchers === 0));
    const combined = traits === undefined ? property.traits : isCertain ? traits : property.traits | traits;
    if (combined !== property.traits) m.noteGrowth();
    m.setTraits(property, combined);
  }
  m.store(property, slots, node, isWeak || isUnknownKey(key));
}

/** After `delete o.a; o.a = 1` the engine lists `a` last, but our table has it in its old place. The order is then unknown. */
function checkOrder(m: Machine, object: Obj, key: Key): void {
  if (object.isShuffled || typeof key !== "string" || isIndex(key)) return;
  let isBehind = false;
  m.budget.spend(object.properties.size >> 2);
  for (const [other, { value }] of object.properties) {
    if (isBehind && typeof other === "string" && !isIndex(other) && value.some((slot) => slot !== ABSENT)) {
      m.mark(object, "isShuffled", true);
      return m.noteGrowth();
    }
    isBehind ||= other === key;
  }
}

/** Defines a property as a class field does. */
export function define(
  m: Machine,
  target: Value,
  keys: readonly Key[],
  slots: Slots,
  traits: number,
  node: t.Node,
  isWeak = false,
): void {
  choose(m, keys, (key) =>
    change(m, target, { key, given: slots, node }, (object) => setOwn(m, object, key, slots, traits, node, isWeak)),
  );
}

export function remove(m: Machine, target: Value, keys: readonly Key[], node: t.Node): void {
  choose(m, requireObjectCoercible(m, target, node), (atom) => {
    // A primitive has nothing to lose, but a string refuses `delete "ab".length` and `delete "ab"[0]`.
    if (isPrimitive(atom)) return typeof atom === "string" || isSome(atom) ? mayThrow(m, node) : undefined;
    choose(m, keys, (key) =>
      change(m, [atom], { key, given: NEVER, node }, (object) => removeOwn(m, object, key, node)),
    );
  });
}

function removeOwn(m: Machine, object: Obj, key: Key, node: t.Node): void {
  touch(m, [object], node);
  if (object.shape === "typed array" || object.isLocked) mayThrow(m, node);
  const candidates = isUnknownKey(key) ? [...object.properties.keys()] : [key];
  m.budget.spend(candidates.length);
  for (const other of candidates) {
    const property = object.properties.get(other);
    if (!property || other instanceof PrivateKey || (key === ANY_INDEX && !isNumeric(other))) continue;
    const mayRefuse = object.isLocked || (property.traits & Trait.Fixed) !== 0;
    if (mayRefuse && other === key && !m.context.isCaught) m.raise("may-throw", node);
    if (property.traits & Trait.Configurable) m.store(property, MISSING, node, mayRefuse || isUnknownKey(key));
  }
}

export function setPrototype(m: Machine, target: Value, prototype: Value, node: t.Node): void {
  change(m, target, { key: ANY_KEY, given: prototype, node }, (object) => {
    const mayRefuse = object.isLocked || leadsTo(m, prototype, object);
    if (mayRefuse && !m.context.isCaught) m.raise("may-throw", node);
    m.store(object.prototype, prototype, node, mayRefuse);
  });
}

function leadsTo(m: Machine, prototypes: Value, object: Obj): boolean {
  const chain = new Set(prototypes.filter(isObj));
  for (const link of chain) for (const next of link.prototype.value) if (isObj(next)) chain.add(next);
  m.budget.spend(chain.size);
  return chain.has(object);
}

/** A change to state that we do not model, such as the time in a `Date`. */
export function touch(m: Machine, target: Value, node: t.Node): void {
  change(m, target, { key: ANY_KEY, given: NEVER, node }, (object) => {
    m.noteWrite(object, node);
    const buffer = object.properties.get(BUFFER)?.value.filter(isAtom);
    if (buffer?.length) touch(m, buffer, node);
  });
}
