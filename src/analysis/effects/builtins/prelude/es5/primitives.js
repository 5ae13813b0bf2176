import { $link, $wrap } from "./objects.js";
import {
  $boolean,
  $booleanPrototype,
  $host,
  $hostNames,
  $mayThrow,
  $members,
  $number,
  $numberPrototype,
  $string,
  $stringPrototype,
  $text,
} from "../intrinsics";

export function String(...args) {
  const text = args.length === 0 ? "" : typeof args[0] === "symbol" && !new.target ? $string : $text(args[0]);
  return new.target ? $wrap() : text;
}

export function Number(...args) {
  const number = $host("global.Number", undefined, args);
  return new.target ? $wrap() : number;
}

export function Boolean(value) {
  return new.target ? $wrap() : !!value;
}

export const Math = {};
$link(String, $stringPrototype);
$link(Number, $numberPrototype);
$link(Boolean, $booleanPrototype);

/** Adds the functions of one namespace that the host computes. */
function $addHostFunctions(target, namespace, age) {
  for (const name of $hostNames(namespace, age)) {
    const path = namespace + "." + name;
    const asMethod = {
      [name](...args) {
        return $host(path, this, args);
      },
    };
    const asStatic = {
      [name](...args) {
        return $host(path, undefined, args);
      },
    };
    $members(target, target === $stringPrototype || target === $numberPrototype ? asMethod : asStatic);
  }
}

export function $addAllHostFunctions(age) {
  $addHostFunctions(String, "String", age);
  $addHostFunctions($stringPrototype, "String.prototype", age);
  $addHostFunctions(Number, "Number", age);
  $addHostFunctions($numberPrototype, "Number.prototype", age);
  $addHostFunctions(Math, "Math", age);
}

$addAllHostFunctions("es5");
export const parseFloat = (...args) => $host("global.parseFloat", undefined, args);
export const parseInt = (...args) => $host("global.parseInt", undefined, args);
export const isFinite = (...args) => $host("global.isFinite", undefined, args);
export const isNaN = (...args) => $host("global.isNaN", undefined, args);
export const decodeURI = (...args) => $host("global.decodeURI", undefined, args);
export const decodeURIComponent = (...args) => $host("global.decodeURIComponent", undefined, args);
export const encodeURI = (...args) => $host("global.encodeURI", undefined, args);
export const encodeURIComponent = (...args) => $host("global.encodeURIComponent", undefined, args);
export const escape = (...args) => $host("global.escape", undefined, args);
export const unescape = (...args) => $host("global.unescape", undefined, args);

$members(Math, {
  E: 2.718281828459045,
  LN10: 2.302585092994046,
  LN2: 0.6931471805599453,
  LOG10E: 0.4342944819032518,
  LOG2E: 1.4426950408889634,
  PI: 3.141592653589793,
  SQRT1_2: 0.7071067811865476,
  SQRT2: 1.4142135623730951,
});
$members(Number, {
  MAX_VALUE: 1.7976931348623157e308,
  MIN_VALUE: 5e-324,
  NaN: 0 / 0,
  NEGATIVE_INFINITY: -1 / 0,
  POSITIVE_INFINITY: 1 / 0,
});
$members(Number, { EPSILON: $number, MAX_SAFE_INTEGER: $number, MIN_SAFE_INTEGER: $number });
$members($numberPrototype, {
  valueOf() {
    return this;
  },
});
$members($booleanPrototype, {
  toString() {
    return $text(this);
  },
  valueOf() {
    // Babel's classes call this on a wrapper, to test `Reflect.construct`.
    return typeof this === "boolean" ? this : ($mayThrow(), $boolean);
  },
});
