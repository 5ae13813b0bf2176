import {
  $apply,
  $boolean,
  $construct,
  $create,
  $define,
  $describe,
  $exotic,
  $functionPrototype,
  $getPrototype,
  $hasOwn,
  $havoc,
  $inherits,
  $isArguments,
  $isArray,
  $isObject,
  $isOpaque,
  $keys,
  $lock,
  $number,
  $objectPrototype,
  $objects,
  $setPrototype,
  $string,
  $symbols,
  $unknown,
} from "../intrinsics";

export function $hide(target, key, value) {
  $define(target, key, { __proto__: null, value, writable: true, configurable: true });
}

export function $members(target, members) {
  const keys = $keys(members, true, true, true);
  for (let i = 0; i < keys.length; i++) {
    const descriptor = $describe(members, keys[i]);
    descriptor.enumerable = false;
    $define(target, keys[i], descriptor);
  }
}

export function $link(constructor, prototype) {
  constructor.prototype = prototype;
  $hide(prototype, "constructor", constructor);
}

export function $unmodelled(target, ...names) {
  for (let i = 0; i < names.length; i++) $hide(target, names[i], $unknown);
}

export function $wrap() {
  const wrapper = {};
  $havoc(wrapper, $unknown);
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
    if (this[$symbols.toStringTag] !== undefined) return $string;
    if (typeof this === "function") return $boolean ? "[object Function]" : $string;
    if ($isArguments(this)) return "[object Arguments]";
    if ($isArray(this)) return "[object Array]";
    const prototype = $getPrototype(this);
    return prototype === null || prototype === $objectPrototype || !$inherits(this, $exotic)
      ? "[object Object]"
      : $string;
  },
  get ["__proto__"]() {
    return $getPrototype(this);
  },
  set ["__proto__"](prototype) {
    if (prototype === null || $isObject(prototype)) $setPrototype(this, $objects(prototype));
  },
});

$unmodelled($objectPrototype, "__defineGetter__", "__defineSetter__", "__lookupGetter__", "__lookupSetter__");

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
