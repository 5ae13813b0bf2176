import {
  $apply,
  $bind,
  $boolean,
  $create,
  $define,
  $describe,
  $functionPrototype,
  $getPrototype,
  $hasOwn,
  $havoc,
  $inherits,
  $isArguments,
  $isArray,
  $isObject,
  $isOpaque,
  $isOwnObject,
  $keys,
  $lock,
  $mayThrow,
  $members,
  $objectPrototype,
  $objects,
  $setPrototype,
  $slot,
  $string,
  $symbols,
  $unknown,
} from "../intrinsics";

export function $hide(target, key, value) {
  $define(target, key, { __proto__: null, value, writable: true, configurable: true });
}

export function $link(constructor, prototype) {
  constructor.prototype = prototype;
  $hide(prototype, "constructor", constructor);
}

export function $unmodelled(target, ...names) {
  for (let i = 0; i < names.length; i++) $hide(target, names[i], $unknown);
}

/** Members whose value is unknown, and which an assignment cannot hide. */
export function $readOnly(target, ...names) {
  for (let i = 0; i < names.length; i++) $define(target, names[i], { __proto__: null, value: $unknown });
}

export function $wrap() {
  const wrapper = {};
  $havoc(wrapper, $unknown);
  // A string's characters are read-only.
  $lock(wrapper);
  return wrapper;
}

export function Object(value) {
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
    const define = (key) => Object.defineProperty(target, key, descriptors[key]);
    for (const key in descriptors) if ($hasOwn(descriptors, key)) define(key);
    const symbols = $keys(descriptors, false, true, false);
    for (let i = 0; i < symbols.length; i++) define(symbols[i]);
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
  hasOwnProperty(key) {
    return $hasOwn(this, key);
  },
  isPrototypeOf(value) {
    return $inherits(value, this);
  },
  propertyIsEnumerable(key) {
    return !!$describe(this, key)?.enumerable;
  },
  toLocaleString() {
    return this.toString();
  },
  valueOf() {
    return this;
  },
  toString() {
    if (this === undefined) return "[object Undefined]";
    if (this === null) return "[object Null]";
    if (typeof this === "string") return "[object String]";
    if (typeof this === "number") return "[object Number]";
    if (typeof this === "boolean") return "[object Boolean]";
    if (!$isOwnObject(this) || this[$symbols.toStringTag] !== undefined || $slot(this, "brand")) return $string;
    if (typeof this === "function") return $boolean ? "[object Function]" : $string;
    return $isArguments(this) ? "[object Arguments]" : $isArray(this) ? "[object Array]" : "[object Object]";
  },
  __defineGetter__(key, get) {
    $define(this, key, { __proto__: null, get, enumerable: true, configurable: true });
  },
  __defineSetter__(key, set) {
    $define(this, key, { __proto__: null, set, enumerable: true, configurable: true });
  },
  get ["__proto__"]() {
    return $getPrototype(this);
  },
  set ["__proto__"](prototype) {
    if ($isObject(this) && (prototype === null || $isObject(prototype))) $setPrototype(this, $objects(prototype));
  },
});

$unmodelled($objectPrototype, "__lookupGetter__", "__lookupSetter__");

export function Function() {
  return $unknown();
}

$link(Function, $functionPrototype);
$members($functionPrototype, {
  call(self, ...args) {
    return $apply(this, self, args);
  },
  apply(self, args) {
    return $apply(this, self, args ?? []);
  },
  // Some constructors bind dozens of methods, so this is not interpreted.
  bind: $bind,
  toString: () => $string,
});
$readOnly($functionPrototype, $symbols.hasInstance);
for (let i = 0, keys = ["arguments", "caller"]; i < keys.length; i++) {
  $define($functionPrototype, keys[i], { __proto__: null, get: () => ($mayThrow(), $unknown), set: $unknown });
}
