export const OBJECTS = String.raw`
function $hide(target, key, value) {
  $define(target, key, { __proto__: null, value, writable: true, configurable: true });
}
function $members(target, members) {
  const keys = $keys(members, true, true, true);
  for (let i = 0; i < keys.length; i++) {
    const descriptor = $describe(members, keys[i]);
    descriptor.enumerable = false;
    $define(target, keys[i], descriptor);
  }
}
function $link(constructor, prototype) {
  constructor.prototype = prototype;
  $hide(prototype, "constructor", constructor);
}
function $unmodelled(target, ...names) {
  for (let i = 0; i < names.length; i++) $hide(target, names[i], $unknown);
}
function $wrap(value) {
  const wrapper = {};
  $blur(wrapper, $unknown);
  return wrapper;
}

function Object(value) {
  if (new.target && new.target !== Object) return this;
  if ($isOpaque(value)) return value;
  return value == null ? {} : $isObject(value) ? $objects(value) : $wrap(value);
}
$link(Object, $objectPrototype);
$members(Object, {
  create(prototype, descriptors) {
    const object = $create(prototype);
    return descriptors === undefined ? object : Object.defineProperties(object, descriptors);
  },
  defineProperty(target, key, descriptor) {
    $define(target, key, descriptor);
    return target;
  },
  defineProperties(target, descriptors) {
    for (const key in descriptors) if ($hasOwn(descriptors, key)) $define(target, key, descriptors[key]);
    const symbols = $keys(descriptors, false, true, false);
    for (let i = 0; i < symbols.length; i++) $define(target, symbols[i], descriptors[symbols[i]]);
    return target;
  },
  freeze: (target) => ($lock(target, true), target),
  seal: (target) => ($lock(target), target),
  preventExtensions: (target) => ($lock(target), target),
  isFrozen: () => $boolean,
  isSealed: () => $boolean,
  isExtensible: () => $boolean,
  getPrototypeOf: (target) => $getPrototype(target),
  getOwnPropertyDescriptor: (target, key) => $describe(target, key),
  getOwnPropertyNames: (target) => $keys(target, true, false, true),
  keys: (target) => $keys(target, true, false, false),
});
$members($objectPrototype, {
  hasOwnProperty(key) { return $hasOwn(this, key); },
  isPrototypeOf(value) { return $inherits(value, this); },
  propertyIsEnumerable(key) { return !!$describe(this, key)?.enumerable; },
  toLocaleString() { return this.toString(); },
  valueOf() { return this; },
  toString() {
    if (this === undefined) return "[object Undefined]";
    if (this === null) return "[object Null]";
    if (typeof this === "string") return "[object String]";
    if (typeof this === "number") return "[object Number]";
    if (typeof this === "boolean") return "[object Boolean]";
    if (this[$symbols.toStringTag] !== undefined) return $string;
    if (typeof this === "function") return $boolean ? "[object Function]" : $string;
    if ($isArguments(this)) return "[object Arguments]";
    if ($isArray(this)) return "[object Array]";
    const prototype = $getPrototype(this);
    return prototype === null || prototype === $objectPrototype || !$inherits(this, $exotic) ? "[object Object]" : $string;
  },
  get ["__proto__"]() { return $getPrototype(this); },
  set ["__proto__"](prototype) { if (prototype === null || $isObject(prototype)) $setPrototype(this, $objects(prototype)); },
});
$unmodelled($objectPrototype, "__defineGetter__", "__defineSetter__", "__lookupGetter__", "__lookupSetter__");

function Function() { return $unknown(); }
$link(Function, $functionPrototype);
$members($functionPrototype, {
  call(self, ...args) { return $apply(this, self, args); },
  apply(self, args) { return $apply(this, self, args ?? []); },
  bind(self, ...first) {
    const target = this;
    function bound(...args) {
      return new.target ? $construct(target, [...first, ...args], target) : $apply(target, self, [...first, ...args]);
    }
    $define(bound, "length", { value: $number });
    $define(bound, $symbols.hasInstance, { value: (value) => value instanceof target });
    return bound;
  },
  toString: () => $string,
});
`;

export const RECENT_OBJECTS = String.raw`
$members(Object, {
  assign(target, ...sources) {
    for (let i = 0; i < sources.length; i++) $copy(target, sources[i]);
    return target;
  },
  entries(source) {
    const entries = [];
    for (const key of $keys(source, true, false, false)) entries[entries.length] = [key, source[key]];
    return entries;
  },
  values(source) {
    const values = [];
    for (const key of $keys(source, true, false, false)) values[values.length] = source[key];
    return values;
  },
  fromEntries(entries) {
    const object = {};
    for (const entry of entries) $define(object, entry[0], { value: entry[1], enumerable: true, writable: true, configurable: true });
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
      $define(descriptors, key, { value: $describe(source, key), enumerable: true, writable: true, configurable: true });
    }
    return descriptors;
  },
  getOwnPropertySymbols: (target) => $keys(target, false, true, true),
  hasOwn: (target, key) => $hasOwn(target, key),
  is: (a, b) => (typeof a === "number" && (a !== a || a === 0) ? $boolean : a === b),
  setPrototypeOf: (target, prototype) => ($setPrototype(target, prototype), target),
});

const Reflect = {};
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

function Symbol(description) {
  $text(description);
  return $symbol();
}
$link(Symbol, $symbolPrototype);
$members(Symbol, $symbols);
$members(Symbol, { for: (name) => $registeredSymbol($text(name)), keyFor: () => ($boolean ? $string : undefined) });
$members($symbolPrototype, {
  toString: () => $string,
  valueOf() { return this; },
  get description() { return $boolean ? $string : undefined; },
});
`;
