import { createArray, createForeign, createObject } from "../interpret/allocation";
import { callValue } from "../interpret/calls";
import { toKeys, toPrimitive, toText } from "../interpret/coercion";
import { choose } from "../interpret/control";
import { blur } from "../interpret/exposure";
import { prototypeFor } from "../interpret/functions";
import { listFromArrayLike } from "../interpret/iteration";
import { copyProperties, listKeys } from "../interpret/keys";
import { runLater } from "../interpret/later";
import { hasProperty } from "../interpret/lookup";
import { inheritsFrom } from "../interpret/operators";
import { read, readAny, readPrototype, requireObjectCoercible } from "../interpret/read";
import { assign, change, define, setPrototype, touch } from "../interpret/write";
import { giveUp } from "../limits";
import type { Machine } from "../machine";
import { ANY_KEY, internalKey, PLAIN, type Call, type Native } from "../model/objects";
import { memberOf } from "../model/outside";
import { agree, fromTruth, truthOf } from "../model/truth";
import {
  isKnown,
  isObj,
  isOpaque,
  isPrimitive,
  isSingleKnown,
  itemAt,
  joinAll,
  NEVER,
  NO_ARGUMENTS,
  STRING,
  SYMBOL,
  UNDEFINED,
  type Atom,
  type Value,
} from "../model/values";
import { defineFromDescriptor, describe } from "./descriptors";
import { computeOnHost } from "./host";

type Intrinsic = (m: Machine, call: Call, ...args: Value[]) => Value | void;

const text = (value: Value) => value[0] as string;
const test = (value: Value, holds: (atom: Atom) => boolean) =>
  fromTruth(agree(value, (atom) => (isOpaque(atom) ? undefined : holds(atom))));
const isArguments = (atom: Atom) => isObj(atom) && atom.properties.has(internalKey("arguments"));

/** The operations that the prelude cannot write in JavaScript. It sees each under its name, after a `$`. */
const INTRINSICS: Record<string, Intrinsic> = {
  apply: (m, { node }, callee, self, list) =>
    callValue(m, callee, { node, self, args: listFromArrayLike(m, list, node) }),
  construct: (m, { node }, callee, list, newTarget) =>
    callValue(m, callee, { node, self: UNDEFINED, args: listFromArrayLike(m, list, node), newTarget }),
  later: (m, { node }, callback) =>
    runLater(m, callback, () => callValue(m, callback, { node, self: UNDEFINED, args: NO_ARGUMENTS })),

  create: (m, { node }, prototype) => [
    createObject(
      m,
      node,
      prototype.filter((atom) => atom === null || !isPrimitive(atom)),
    ),
  ],
  createTyped: (m, { node }, newTarget) => [createObject(m, node, prototypeFor(m, newTarget, node), "typed array")],
  /** An array of unknown length. */
  listOf: (m, { node }, item) => [createArray(m, node, { items: [], rest: item })],
  getPrototype: (m, { node }, target) => readPrototype(m, target, node),
  setPrototype: (m, { node }, target, prototype) => setPrototype(m, target, prototype, node),
  inherits: (m, _, value, prototype) => fromTruth(inheritsFrom(m, value, prototype)),

  define: (m, { node }, target, key, descriptor) =>
    defineFromDescriptor(m, target, toKeys(m, key, node), descriptor, node),
  describe: (m, { node }, target, key) => describe(m, target, toKeys(m, key, node), node),
  hasOwn: (m, { node }, target, key) =>
    fromTruth(hasProperty(m, requireObjectCoercible(m, target, node), toKeys(m, key, node), "own")),
  copy: (m, { node }, target, source) => copyProperties(m, target, source, "assign", node),
  get: (m, { node }, target, key, receiver) => readAny(m, target, toKeys(m, key, node), node, receiver),
  set: (m, { node }, target, key, value, receiver) => assign(m, target, toKeys(m, key, node), value, node, receiver),
  keys(m, { node }, target, strings, symbols, hidden) {
    const selection = { strings: truthOf(strings)!, symbols: truthOf(symbols)!, hidden: truthOf(hidden)! };
    return [createArray(m, node, listKeys(m, requireObjectCoercible(m, target, node), selection))];
  },
  lock(m, { node }, target, freezes) {
    const objects = target.filter((atom) => !isPrimitive(atom) && !(isObj(atom) && atom.isFrozen && !m.owns(atom)));
    if (objects.length === 0) return;
    change(m, objects, { key: ANY_KEY, given: NEVER, node }, (object) => {
      m.noteWrite(object, node);
      if (!object.isLocked) m.noteGrowth();
      object.isLocked = true;
      object.isFrozen ||= truthOf(freezes) === true && m.doubt === 0 && m.timeline.watchers === 0 && !object.isMany;
    });
  },

  slot: (m, { node }, target, name) => read(m, target, internalKey(text(name)), node),
  setSlot: (m, { node }, target, name, value) => define(m, target, [internalKey(text(name))], value, PLAIN, node),
  touch: (m, { node }, target) => touch(m, target, node),
  /** From now on, any property of the first may also be the second. */
  blur: (m, _, target, value) => target.filter(isObj).forEach((object) => blur(m, object, value)),
  reject: (m, { node }) => m.complain("throw", node),
  giveUp: (_m, _, subject) => giveUp("unknown-syntax", text(subject)),

  isArray: (_m, _, value) => test(value, (atom) => isObj(atom) && atom.shape === "array" && !isArguments(atom)),
  isArguments: (_m, _, value) => test(value, isArguments),
  isTypedArray: (_m, _, value) => test(value, (atom) => isObj(atom) && atom.shape === "typed array"),
  isOwnObject: (m, _, value) => fromTruth(agree(value, (atom) => isObj(atom) && !m.isBuiltIn(atom))),
  isOpaque: (_m, _, value) => fromTruth(agree(value, isOpaque)),
  isObject: (_m, _, value) => test(value, isObj),
  /** Leaves out the primitives, once a condition has ruled them out. */
  objects: (_m, _, value) => (value.every(isPrimitive) ? value : value.filter((atom) => !isPrimitive(atom))),
  /** Leaves out `undefined`, which a read at an unknown index adds. */
  present: (_m, _, value) =>
    value.some((atom) => atom !== undefined) ? value.filter((atom) => atom !== undefined) : value,
  /** Data that nobody else has, of unknown shape. */
  freshData: (m, { node }, contents) => [createForeign(m, node, "fresh", undefined, contents)],
  partOf: (_m, _, value) => joinAll(value, (atom) => (isOpaque(atom) ? memberOf(atom, ANY_KEY) : UNDEFINED)),

  primitive: (m, { node }, value) => toPrimitive(m, value, "number", node),
  text: (m, { node }, value) =>
    choose(m, value, (atom) => (typeof atom === "symbol" ? STRING : toText(m, [atom], node))),
  host: (m, { node }, name, self, list) => computeOnHost(m, text(name), self, listFromArrayLike(m, list, node), node),
  symbol: (m) => (m.context.site ? SYMBOL : [Symbol()]),
  registeredSymbol: (_m, _, name) => (isSingleKnown(name) ? [Symbol.for(`shakedown ${text(name)}`)] : SYMBOL),
  /** A string that is the same for two values exactly when a `Map` takes them for the same key. */
  identity: (m, _, value) =>
    joinAll(value, (atom) => {
      if (!isKnown(atom) && (!isObj(atom) || atom.isMany || m.context.site)) return STRING;
      if (!m.identities.has(atom)) m.identities.set(atom, `#${m.identities.size}`);
      return [m.identities.get(atom)];
    }),
};

export const NATIVES = Object.entries(INTRINSICS).map(([name, intrinsic]): [string, Native] => {
  const arity = Math.max(intrinsic.length - 2, 0);
  const run = (m: Machine, call: Call) =>
    intrinsic(m, call, ...Array.from({ length: arity }, (_, at) => itemAt(call.args, at))) ?? UNDEFINED;
  return [`$${name}`, { kind: "native", run }];
});
