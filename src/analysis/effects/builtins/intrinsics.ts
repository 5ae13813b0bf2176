import { mayThrow } from "../interpret/control";
import { bindFunction } from "../interpret/functions/binding";
import { prototypeFor } from "../interpret/functions/bodies";
import { callValue } from "../interpret/functions/calls";
import { runLater } from "../interpret/functions/later";
import { native } from "../interpret/functions/natives";
import { isOfKind } from "../interpret/functions/signatures";
import { createArray, createObject, createResult } from "../interpret/objects/allocation";
import { copyProperties, isStillListed, listKeys } from "../interpret/objects/keys";
import { hasProperty, lookUp } from "../interpret/objects/lookup";
import { read, readAny, readPrototype, requireObjectCoercible } from "../interpret/objects/read";
import { assign, change, define, setOwn, setPrototype, touch } from "../interpret/objects/write";
import { toKeys, toPrimitive, toText } from "../interpret/operations/coercion";
import { listFromArrayLike } from "../interpret/operations/iteration";
import { inheritsFrom } from "../interpret/operations/operators";
import { havoc } from "../interpret/outside/exposure";
import { giveUp } from "../limits";
import type { Machine } from "../machine";
import {
  ANY_INDEX,
  ANY_KEY,
  BRAND,
  CONSTANT,
  internalKey,
  METHOD,
  PARENT,
  PLAIN,
  PROTOTYPES,
  type Call,
  type Native,
  type Obj,
} from "../model/objects";
import type { Kind } from "../model/signatures";
import { agree, fromTruth, truthOf, type Truth } from "../model/truth";
import {
  isAtom,
  isKnown,
  isObj,
  isOpaque,
  isPrimitive,
  isSingleKnown,
  itemAt,
  itemsFrom,
  joinAll,
  NEVER,
  NO_ARGUMENTS,
  NUMBER,
  STRING,
  SYMBOL,
  UNDEFINED,
  type Atom,
  type Value,
} from "../model/values";
import { defineFromDescriptor, describe } from "./descriptors";
import { computeOnHost, hostFunctionsOf } from "./host";
import type * as Declared from "./prelude/intrinsics";

type Intrinsic = (m: Machine, call: Call, ...args: Value[]) => Value | void;

const text = (value: Value) => value[0] as string;
const test = (value: Value, holds: (atom: Atom) => Truth) =>
  fromTruth(agree(value, (atom) => (isOpaque(atom) ? undefined : holds(atom))));

type Declarations = typeof Declared;
type FunctionName = {
  [Name in keyof Declarations]: Declarations[Name] extends (...args: never) => unknown
    ? Exclude<Name, "$unknown">
    : never;
}[keyof Declarations];
export type ConstantName = Exclude<keyof Declarations, FunctionName>;

/** `prelude/intrinsics.d.ts` says what each does. The prelude sees it under its name after a `$`. */
const INTRINSICS: Record<FunctionName extends `$${infer Name}` ? Name : never, Intrinsic> = {
  apply: (m, { node }, callee, self, list) =>
    callValue(m, callee, { node, self, args: listFromArrayLike(m, list, node) }),
  construct: (m, { node }, callee, list, newTarget) =>
    callValue(m, callee, { node, self: UNDEFINED, args: listFromArrayLike(m, list, node), newTarget }),
  bind(m, { node, self: target, args }) {
    // The engine reads these to give the result its own.
    for (const key of ["name", "length"]) read(m, target, key, node);
    return [bindFunction(m, target, itemAt(args, 0), itemsFrom(args, 1), node)];
  },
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
  listOf: (m, { node }, item) => [createArray(m, node, { items: [], rest: item })],
  getPrototype: (m, { node }, target) => readPrototype(m, target, node),
  setPrototype: (m, { node }, target, prototype) => setPrototype(m, target, prototype, node),
  inherits: (m, _, value, prototype) => fromTruth(inheritsFrom(m, value, prototype)),

  define: (m, { node }, target, key, descriptor) =>
    defineFromDescriptor(m, target, toKeys(m, key, node), descriptor, node),
  // In the prelude's own JavaScript, this loop would be half the work of building it.
  members(m, { node }, target, source) {
    for (const [key, { value }] of (source[0] as Obj).properties) setOwn(m, target[0] as Obj, key, value, METHOD, node);
  },
  describe: (m, { node }, target, key) => describe(m, target, toKeys(m, key, node), node),
  hasOwn: (m, { node }, target, key) =>
    fromTruth(hasProperty(m, requireObjectCoercible(m, target, node), toKeys(m, key, node), "own")),
  isStillListed: (m, _, target, key) =>
    fromTruth(agree(target, (atom) => agree(key, (each) => isStillListed(m, atom, each)))),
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
      if (object.shape === "typed array") mayThrow(m, node);
      if (m.mark(object, "isLocked", true)) m.noteGrowth();
      const isCertain = m.doubt === 0 && m.timeline.watchers === 0 && !object.isMany;
      if (isCertain && truthOf(freezes)) m.mark(object, "isFrozen", true);
    });
  },

  slot: (m, { node }, target, name) => read(m, target, internalKey(text(name)), node),
  setSlot: (m, { node }, target, name, value, isFinal) =>
    define(m, target, [internalKey(text(name))], value, truthOf(isFinal) ? CONSTANT : PLAIN, node),
  brand: (m, { node }, target, brand) => (define(m, target, [BRAND], brand, CONSTANT, node), target),
  now: (m) => (m.log.clockReadCount++, NUMBER),
  mayThrow: (m, { node }) => mayThrow(m, node),
  throwIf: (m, { node }, condition) => void (truthOf(condition) && mayThrow(m, node)),
  noteMatch(m, { node }) {
    if (m.outline.readsLastMatch) m.raise("outside-write", node, { subject: "RegExp.$1" });
  },
  touch: (m, { node }, target) => touch(m, target, node),
  havoc: (m, _, target, value) => target.filter(isObj).forEach((object) => havoc(m, object, value)),
  reject: (m, { node }) => m.raiseGuard("throw", node),
  giveUp: (_m, _, subject) => giveUp("unknown-syntax", text(subject)),

  isArray: (_m, _, value) =>
    test(
      value,
      (atom) =>
        isObj(atom) && (atom.properties.has(PARENT) ? undefined : atom.shape === "array" || atom === PROTOTYPES.array),
    ),
  isArguments: (_m, _, value) => test(value, (atom) => isObj(atom) && atom.shape === "arguments"),
  is: (_m, _, value, kind) => fromTruth(agree(value, (atom) => isOfKind(atom, text(kind) as Kind))),
  isOwnObject: (m, _, value) => fromTruth(agree(value, (atom) => isObj(atom) && !m.isBuiltIn(atom))),
  isOpaque: (_m, _, value) => fromTruth(agree(value, isOpaque)),
  isObject: (_m, _, value) => test(value, isObj),
  objects: (_m, _, value) => (value.every(isPrimitive) ? value : value.filter((atom) => !isPrimitive(atom))),
  present: (_m, _, value) =>
    value.some((atom) => atom !== undefined) ? value.filter((atom) => atom !== undefined) : value,
  freshData: (m, { node }, contents) => [createResult(m, node, "fresh", undefined, contents)],
  anyItem: (m, { node }, list) =>
    joinAll(list, (atom) => {
      const isExact = isObj(atom) && m.owns(atom) && atom.havoc.length === 0 && !m.isStale(atom);
      const items = isExact ? lookUp(m, atom, ANY_INDEX, "own").slots.filter(isAtom) : NEVER;
      return items.length > 0 ? items : read(m, [atom], ANY_INDEX, node);
    }),

  primitive: (m, { node }, value) => toPrimitive(m, value, "number", node),
  text: (m, { node }, value) => toText(m, value, node),
  host: (m, { node }, name, self, list) => computeOnHost(m, text(name), self, listFromArrayLike(m, list, node), node),
  hostNames: (m, { node }, namespace, age) => [
    createArray(m, node, { items: hostFunctionsOf(text(namespace), text(age) === "recent").map((name) => [name]) }),
  ],
  symbol: (m) => (m.context.site ? SYMBOL : [Symbol()]),
  registeredSymbol: (_m, _, name) => (isSingleKnown(name) ? [Symbol.for(`shakedown ${text(name)}`)] : SYMBOL),
  identity: (m, _, value) =>
    joinAll(value, (atom) => {
      if (!isKnown(atom) && (!isObj(atom) || atom.isMany || m.context.site)) return STRING;
      if (!m.identities.has(atom)) m.identities.set(atom, `#${m.identities.size}`);
      return [m.identities.get(atom)];
    }),
};

export const NATIVES = Object.entries(INTRINSICS).map(([name, intrinsic]): [string, Native] => {
  const positions = [...Array(Math.max(intrinsic.length - 2, 0)).keys()];
  const run = (m: Machine, call: Call) =>
    intrinsic(m, call, ...positions.map((at) => itemAt(call.args, at))) ?? UNDEFINED;
  return [`$${name}`, native(run)];
});
