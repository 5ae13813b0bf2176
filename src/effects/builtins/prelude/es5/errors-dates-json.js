import { $hide, $link, $members } from "./objects.js";
import {
  $anyPrimitive,
  $boolean,
  $create,
  $exotic,
  $freshData,
  $giveUp,
  $isOwnObject,
  $keys,
  $number,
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
    const error = new.target ? this : $create(Error.prototype);
    if (message !== undefined) $hide(error, "message", $text(message));
    if (options?.cause !== undefined) $hide(error, "cause", options.cause);
    $hide(error, "stack", $anyPrimitive);
    return error;
  }
  $link(Error, $create(parent ? parent.prototype : $exotic));
  if (parent) $setPrototype(Error, parent);
  $members(Error.prototype, { name, message: "" });
  return Error;
}

export const Error = $errorType(undefined, "Error");
export const EvalError = $errorType(Error, "EvalError"),
  RangeError = $errorType(Error, "RangeError");
export const ReferenceError = $errorType(Error, "ReferenceError"),
  SyntaxError = $errorType(Error, "SyntaxError");
export const TypeError = $errorType(Error, "TypeError"),
  URIError = $errorType(Error, "URIError");
$members(Error.prototype, {
  toString() {
    return ($text(this.name), $text(this.message), $string);
  },
});

export function Date(...parts) {
  for (let i = 0; i < parts.length; i++) $primitive(parts[i]);
  return new.target ? this : $string;
}

$link(Date, $create($exotic));
$members(Date, {
  now: () => $number,
  parse: (text) => ($text(text), $number),
  UTC: (...parts) => (Date(...parts), $number),
});
$members(Date.prototype, {
  valueOf: () => $number,
  getTimezoneOffset: () => $number,
  [$symbols.toPrimitive]: (hint) => (hint === "number" ? $number : $string),
});
for (const part of ["Time", "FullYear", "Month", "Date", "Day", "Hours", "Minutes", "Seconds", "Milliseconds"]) {
  for (const zone of ["", "UTC"]) {
    $hide(Date.prototype, "get" + zone + part, () => $number);
    $hide(Date.prototype, "set" + zone + part, function (...parts) {
      return (Date(...parts), $touch(this), $number);
    });
  }
}

for (const name of ["toString", "toISOString", "toJSON", "toUTCString", "toDateString", "toTimeString"])
  $hide(Date.prototype, name, () => $string);

export const JSON = {};
function $serialise(value, depth) {
  if (!$isOwnObject(value)) return;
  if (depth > 12) $giveUp("deeply nested JSON");
  const plain = typeof value.toJSON === "function" ? value.toJSON() : value;
  if ($isOwnObject(plain) && typeof plain !== "function")
    for (const key of $keys(plain, true, false, false)) $serialise(plain[key], depth + 1);
}

$members(JSON, {
  parse: (text, reviver) => (reviver === undefined ? ($text(text), $freshData()) : $unknown(text, reviver)),
  stringify(value, replacer) {
    if (replacer != null) return $unknown(value, replacer);
    return ($serialise(value, 0), $boolean ? $string : undefined);
  },
});
