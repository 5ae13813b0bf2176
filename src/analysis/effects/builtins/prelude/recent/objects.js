import { $link, $readOnly } from "../es5/objects.js";
import {
  $apply,
  $boolean,
  $construct,
  $copy,
  $create,
  $define,
  $describe,
  $get,
  $getPrototype,
  $hasOwn,
  $is,
  $isStillListed,
  $keys,
  $lock,
  $mayThrow,
  $members,
  $objectPrototype,
  $registeredSymbol,
  $set,
  $setPrototype,
  $string,
  $symbol,
  $symbolPrototype,
  $symbols,
  $text,
  $unknown,
} from "../intrinsics";
import { $tslib } from "./packages.js";

/** A pair of a key and a value must be an object. */
export function $entry(pair) {
  if (!$is(pair, "object")) $mayThrow();
  return pair;
}

$members(Object, {
  assign(target, ...sources) {
    if (!$is(target, "object")) return $unknown(target, sources);
    for (let i = 0; i < sources.length; i++) $copy(target, sources[i]);
    return target;
  },
  entries(source) {
    const entries = [];
    for (const key of $keys(source, true, false, false))
      if ($isStillListed(source, key)) entries[entries.length] = [key, source[key]];
    return entries;
  },
  values(source) {
    const values = [];
    for (const key of $keys(source, true, false, false))
      if ($isStillListed(source, key)) values[values.length] = source[key];
    return values;
  },
  fromEntries(entries) {
    const object = {};
    for (const entry of entries)
      $define(object, $entry(entry)[0], { value: entry[1], enumerable: true, writable: true, configurable: true });
    return object;
  },
  groupBy(items, keyOf) {
    const groups = $create(null);
    let at = 0;
    for (const item of items) (groups[keyOf(item, at++)] ??= []).push(item);
    return groups;
  },
  getOwnPropertyDescriptors(source) {
    const descriptors = $create($objectPrototype);
    for (const key of $keys(source, true, true, true)) {
      $define(descriptors, key, {
        value: $describe(source, key),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    return descriptors;
  },
  getOwnPropertySymbols: (target) => $keys(target, false, true, true),
  hasOwn: (target, key) => $hasOwn(target, key),
  is: (a, b) => (typeof a === "number" && (a !== a || a === 0) ? $boolean : a === b),
  setPrototypeOf: (target, prototype) => ($setPrototype(target, prototype), target),
});

export const Reflect = {};
$members(Reflect, {
  apply: (callee, self, args) => $apply(callee, self, args),
  construct: (callee, args, newTarget = callee) => $construct(callee, args, newTarget),
  defineProperty: (target, key, descriptor) => ($define(target, key, descriptor), $boolean),
  deleteProperty: (target, key) => (delete target[key], $boolean),
  get: (target, key, receiver = target) => $get(target, key, receiver),
  set: (target, key, value, receiver = target) => ($set(target, key, value, receiver), $boolean),
  getOwnPropertyDescriptor: (target, key) => $describe(target, key),
  getPrototypeOf: (target) => $getPrototype(target),
  setPrototypeOf: (target, prototype) => ($setPrototype(target, prototype), $boolean),
  // Only a polyfill has this. It is taken to do what compilers' helpers do without it.
  decorate: (...args) => $tslib.__decorate(...args),
  has: (target, key) => key in target,
  isExtensible: () => $boolean,
  preventExtensions: (target) => ($lock(target), true),
  ownKeys: (target) => $keys(target, true, true, true),
});

export function Symbol() {
  if (new.target) throw new TypeError();
  return $symbol();
}

$link(Symbol, $symbolPrototype);
$members(Symbol, $symbols);
$members(Symbol, { for: (name) => $registeredSymbol($text(name)), keyFor: () => ($boolean ? $string : undefined) });
$readOnly($symbolPrototype, $symbols.toPrimitive, $symbols.toStringTag);
$members($symbolPrototype, {
  toString: () => $string,
  valueOf() {
    return this;
  },
  get description() {
    return $boolean ? $string : undefined;
  },
});
