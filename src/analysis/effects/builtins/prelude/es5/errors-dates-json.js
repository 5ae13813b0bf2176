import { $hide, $link } from "./objects.js";
import {
  $anyPrimitive,
  $boolean,
  $brand,
  $create,
  $define,
  $freshData,
  $giveUp,
  $host,
  $is,
  $isArray,
  $isObject,
  $isOwnObject,
  $keys,
  $mayThrow,
  $members,
  $now,
  $number,
  $objectPrototype,
  $objects,
  $primitive,
  $setPrototype,
  $string,
  $symbols,
  $text,
  $touch,
  $unknown,
} from "../intrinsics";

function $errorType(parent, name) {
  function Error(message, options) {
    const error = $brand(new.target ? this : $create(Error.prototype), "Error");
    $hide(error, "stack", $anyPrimitive);
    if (message !== undefined) $hide(error, "message", $text(message));
    if ($isObject(options) && "cause" in $objects(options)) $hide(error, "cause", options.cause);
    return error;
  }
  $link(Error, $create(parent ? parent.prototype : $objectPrototype));
  if (parent) $setPrototype(Error, parent);
  $members(Error.prototype, { name, message: "" });
  return Error;
}

export const Error = $errorType(undefined, "Error");
export const EvalError = $errorType(Error, "EvalError");
export const RangeError = $errorType(Error, "RangeError");
export const ReferenceError = $errorType(Error, "ReferenceError");
export const SyntaxError = $errorType(Error, "SyntaxError");
export const TypeError = $errorType(Error, "TypeError");
export const URIError = $errorType(Error, "URIError");
$members(Error.prototype, {
  toString() {
    return ($text(this.name), $text(this.message), $string);
  },
});

export function Date(time, ...parts) {
  if (time === undefined) $now();
  if (!new.target) return $string;
  // A year is made a number. A lone argument is coerced with no hint, unless it is a date.
  if ($isOwnObject(time)) parts.length > 0 ? +time : $is(time, "Date") || time + 0;
  return $brand(this, "Date");
}
$link(Date, $create($objectPrototype));
$members(Date, { now: () => $now(), parse: () => $number, UTC: () => $number });
$members(Date.prototype, {
  valueOf: () => $number,
  getTime: () => $number,
  getDay: () => $number,
  getUTCDay: () => $number,
  getTimezoneOffset: () => $number,
  setTime() {
    return ($touch(this), $number);
  },
  toISOString: () => ($mayThrow(), $string),
  toJSON() {
    return ($primitive(this), $boolean ? this.toISOString() : null);
  },
  [$symbols.toPrimitive](hint) {
    if (hint !== "number" && hint !== "string" && hint !== "default") throw new TypeError();
    const value = hint === "number" ? this.valueOf() : this.toString();
    return $isOwnObject(value) ? $unknown(this) : value;
  },
});
$define(Date.prototype, $symbols.toPrimitive, { __proto__: null, writable: false });
for (const part of ["FullYear", "Month", "Date", "Hours", "Minutes", "Seconds", "Milliseconds"]) {
  for (const name of [part, "UTC" + part]) {
    $members(Date.prototype, {
      ["get" + name]: () => $number,
      ["set" + name]() {
        return ($touch(this), $number);
      },
    });
  }
}
for (const name of ["toString", "toUTCString", "toDateString", "toTimeString"])
  $hide(Date.prototype, name, () => $string);

export const JSON = {};

function $serialise(value, key, depth) {
  // A BigInt throws unless somebody has given it this method. A value from outside is of every kind.
  if ($is(value, "bigint") && !$is(value, "string")) value.toJSON(key);
  if (!$isOwnObject(value)) return;
  if (depth > 12) $giveUp("deeply nested JSON");
  const plain = typeof value.toJSON === "function" ? value.toJSON(key) : value;
  if (!$isOwnObject(plain) || typeof plain === "function") return;
  if ($isArray(plain) && !$is(plain, "list")) $giveUp("JSON of an unusual array");
  for (const name of $keys(plain, true, false, false)) $serialise(plain[name], name, depth + 1);
}

$members(JSON, {
  parse: (text) => ($host("JSON.parse", undefined, [text]), $freshData()),
  stringify: (value) => ($serialise(value, "", 0), $boolean ? $string : undefined),
});
