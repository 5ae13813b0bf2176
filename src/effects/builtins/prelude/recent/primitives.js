import { $hide, $link, $members } from "../es5/objects.js";
import { $replace } from "../es5/patterns.js";
import { $addAllHostFunctions } from "../es5/primitives.js";
import { $bigintPrototype, $primitive, $string, $stringPrototype, $symbols, $text } from "../intrinsics";

$addAllHostFunctions("recent");
$members(Number, { parseFloat: (...args) => parseFloat(...args), parseInt: (...args) => parseInt(...args) });
$members(String, {
  raw({ raw }, ...values) {
    let text = "";
    for (let i = 0; i < raw.length; i++)
      text += $text(raw[i]) + (i + 1 < raw.length && i < values.length ? $text(values[i]) : "");
    return text;
  },
});

$members($stringPrototype, {
  replaceAll(pattern, replacement) {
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
  return ($primitive(value), 0n);
}

$link(BigInt, $bigintPrototype);
$members(BigInt, { asIntN: () => 0n, asUintN: () => 0n });
$members($bigintPrototype, { toString: () => $string, valueOf: () => 0n });
