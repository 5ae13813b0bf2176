// The helpers of compilers' runtimes, and the parts of Vue that touch their arguments, described like built-ins.
import { $copyOf } from "../es5/arrays.js";
import {
  $anyPrimitive,
  $boolean,
  $construct,
  $create,
  $define,
  $describe,
  $freshData,
  $getPrototype,
  $havoc,
  $isArray,
  $isObject,
  $isOwnObject,
  $keys,
  $setPrototype,
  $string,
  $text,
  $touch,
  $unknown,
} from "../intrinsics";

function $inherit(child, parent) {
  child.prototype = $create(parent === null ? null : parent.prototype);
  // TypeScript's helper assigns it, so that it is listed among the keys. Babel's hides it.
  $define(child.prototype, "constructor", { value: child, enumerable: $boolean, writable: true, configurable: true });
  if (parent !== null) $setPrototype(child, parent);
}

function $without(source, keys) {
  const rest = {};
  for (const key of $keys(source ?? {}, true, true, false)) if (!keys.includes(key)) rest[key] = source[key];
  return rest;
}

function $take(source, count) {
  if ($isArray(source)) return source;
  const items = [];
  if (count > 0) for (const item of source) if (items.push(item) === count) break;
  return items;
}

export const $tslib = {
  __assign: Object.assign,
  __extends: (child, parent) => $inherit(child, parent),
  __rest: (source, keys) => $without(source, keys),
  __spreadArray: (first, second) => first.concat(Array.prototype.slice.call(second)),
  __spreadArrays: (...lists) => [].concat(...lists.map((list) => $copyOf(list))),
  __spread: (...lists) => [].concat(...lists.map((list) => [...list])),
  __read: (source, count) => (count === undefined ? [...source] : $take(source, count)),
  __values: (source) => source[Symbol.iterator](),
  __makeTemplateObject: (cooked, raw) => Object.defineProperty(cooked, "raw", { value: raw }),
  __param: (index, decorator) => (target, key) => {
    decorator(target, key, index);
  },
  __setFunctionName: (target) => Object.defineProperty(target, "name", { value: $string }),
  __classPrivateFieldGet: (receiver, state, kind, f) =>
    kind === "m" ? f : kind === "a" ? f.call(receiver) : f ? f.value : state.get(receiver),
  __classPrivateFieldSet: (receiver, state, value, kind, f) => (
    kind === "a" ? f.call(receiver, value) : f ? (f.value = value) : state.set(receiver, value),
    value
  ),
  __decorate: (decorators, target, key, descriptor) => {
    let result = key === undefined ? target : descriptor === null ? $describe(target, key) : descriptor;
    for (let i = decorators.length - 1; i >= 0; i--) {
      const decorator = decorators[i];
      if (decorator) result = (key === undefined ? decorator(result) : decorator(target, key, result)) || result;
    }
    if (key !== undefined && result) $define(target, key, result);
    return result;
  },
};
export const $babel = {
  arrayLikeToArray: (list) => $copyOf(list),
  assertThisInitialized: (self) => self,
  asyncToGenerator: (body) =>
    function (...args) {
      return $unknown(body, this, args);
    },
  callSuper: (self, child, args = []) => $construct($getPrototype(child), args, $getPrototype(self).constructor),
  classCallCheck: (self, type) => {
    if (!(self instanceof type)) throw new TypeError();
  },
  createClass: (type, methods = [], statics = []) => {
    for (const [target, list] of [
      [type.prototype, methods],
      [type, statics],
    ]) {
      for (const member of list ?? []) {
        member.configurable = true;
        if ("value" in member) member.writable = true;
        $define(target, member.key, member);
      }
    }
    $define(type, "prototype", { writable: false });
    return type;
  },
  createSuper: (child) =>
    function (...args) {
      return $babel.callSuper(this, child, args);
    },
  defineProperty: (target, key, value) => (
    $define(target, key, { value, enumerable: true, configurable: true, writable: true }),
    target
  ),
  extends: Object.assign,
  getPrototypeOf: Object.getPrototypeOf,
  inherits: (child, parent) => $inherit(child, parent),
  inheritsLoose: (child, parent) => $inherit(child, parent),
  objectSpread2: (target, ...sources) => {
    sources.forEach((source, at) =>
      Object.defineProperties(target, Object.getOwnPropertyDescriptors(at % 2 ? source : { ...source })),
    );
    return target;
  },
  objectWithoutProperties: (source, keys) => $without(source, keys),
  objectWithoutPropertiesLoose: (source, keys) => $without(source, keys),
  possibleConstructorReturn: (self, result) => ($isObject(result) ? result : self),
  setPrototypeOf: Object.setPrototypeOf,
  slicedToArray: (source, count) => $take(source, count),
  taggedTemplateLiteral: (cooked, raw = cooked.slice()) =>
    Object.freeze(Object.defineProperty(cooked, "raw", { value: raw })),
  taggedTemplateLiteralLoose: (cooked, raw = cooked.slice()) => ((cooked.raw = raw), cooked),
  toArray: (source) => ($isArray(source) ? source : [...source]),
  toConsumableArray: (source) => [...source],
  toPropertyKey: (key) => (typeof key === "symbol" ? key : $text(key)),
  typeof: (value) => typeof value,
  wrapNativeSuper: (parent) => parent,
};
export const $vue = {
  defineComponent: (options, extra) => (typeof options === "function" ? { ...extra, setup: options } : options),
  computed(source) {
    const ref = {
      get value() {
        return $unknown(source);
      },
      set value(value) {
        $unknown(source, value);
      },
    };
    $havoc(ref, $unknown);
    return ref;
  },
  // It normalises "class" and "style" in the props, and marks the slots.
  h(type, props, ...children) {
    if ($isObject(props) && (props.class !== undefined || props.style !== undefined))
      props.class = props.style = $anyPrimitive;
    for (const slots of [props, ...children]) if ($isOwnObject(slots) && !$isArray(slots)) $touch(slots);
    return $freshData([type, props, children]);
  },
  shallowRef: (value) => (value?.__v_isRef ? value : $freshData(value)),
};
