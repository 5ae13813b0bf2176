import { $hide, $link } from "../es5/objects.js";
import { $hasFlag, $replace } from "../es5/patterns.js";
import { $addAllHostFunctions } from "../es5/primitives.js";
import {
  $bigintPrototype,
  $host,
  $is,
  $isOwnObject,
  $members,
  $string,
  $stringPrototype,
  $symbols,
  $text,
  $unknown,
} from "../intrinsics";

$addAllHostFunctions("recent");
$members(Number, { parseFloat: (...args) => parseFloat(...args), parseInt: (...args) => parseInt(...args) });
$members(String, {
  raw({ raw }, ...values) {
    let text = "";
    if (!$is(raw, "list")) return $unknown(raw, values);
    for (let i = 0; i < raw.length; i++)
      text += $text(raw[i]) + (i + 1 < raw.length && i < values.length ? $text(values[i]) : "");
    return text;
  },
});

$members($stringPrototype, {
  replaceAll(pattern, replacement) {
    if ($isOwnObject(pattern) && !$hasFlag(pattern, "g")) throw new TypeError();
    return $replace("String.prototype.replaceAll", this, pattern, replacement);
  },
  [$symbols.iterator]() {
    return [...$text(this)].values();
  },
});

$members(Error, {
  captureStackTrace(error) {
    $hide(error, "stack", $string);
  },
});

export function BigInt(value) {
  if (new.target) throw new TypeError();
  return typeof value === "bigint" ? value : $host("global.BigInt", undefined, [value]);
}
$link(BigInt, $bigintPrototype);
$members($bigintPrototype, {
  toString: () => $string,
  valueOf() {
    return this;
  },
});
