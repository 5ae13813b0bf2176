import { $link, $members, $unmodelled, $wrap } from "./objects.js";
import {
  $anyPrimitive,
  $apply,
  $boolean,
  $create,
  $define,
  $giveUp,
  $host,
  $isObject,
  $isOpaque,
  $listOf,
  $number,
  $regexpPrototype,
  $setSlot,
  $slot,
  $string,
  $stringPrototype,
  $text,
  $unknown,
} from "../intrinsics";

// No pattern is ever run: one that backtracks for ever would hang the build.
export function RegExp(source, flags) {
  if (new.target && new.target !== RegExp) $giveUp("a subclass of RegExp");
  const isPattern = $isOpaque(source) || source instanceof RegExp;
  if (!isPattern) $text(source);
  if (isPattern && !new.target && flags === undefined) return source;
  const pattern = $create($regexpPrototype);
  $define(pattern, "lastIndex", { value: 0, writable: true });
  $setSlot(pattern, "flags", flags !== undefined ? $text(flags) : isPattern ? $string : "");
  return pattern;
}

$link(RegExp, $regexpPrototype);
function $matchOf() {
  const match = $listOf($boolean ? $string : undefined);
  match.index = $number;
  match.input = $string;
  match.groups = $boolean ? $wrap() : undefined;
  return match;
}

function $advance(pattern, text) {
  $text(text);
  const flags = $slot(pattern, "flags");
  if ($host("String.prototype.includes", flags, ["g"]) || $host("String.prototype.includes", flags, ["y"]))
    pattern.lastIndex = $number;
}

$members($regexpPrototype, {
  exec(text) {
    return ($advance(this, text), $boolean ? $matchOf(this) : null);
  },
  test(text) {
    return ($advance(this, text), $boolean);
  },
  toString: () => $string,
  get source() {
    return $string;
  },
  get flags() {
    return $string;
  },
  get global() {
    return $boolean;
  },
  get ignoreCase() {
    return $boolean;
  },
  get multiline() {
    return $boolean;
  },
});

/** Is this argument of a string's method a pattern, whose answer we do not know? */
function $isPattern(value) {
  if ($isOpaque(value)) return true;
  if (!$isObject(value)) return false;
  if (!(value instanceof RegExp)) return ($unknown(value), true);
  const has = (flag) => $host("String.prototype.includes", $slot(value, "flags"), [flag]);
  if (has("y") || (has("g") && value.lastIndex !== 0)) value.lastIndex = $number;
  return true;
}

export function $replace(name, text, pattern, replacement) {
  const isPattern = $isPattern(pattern);
  if (!isPattern && typeof replacement !== "function") return $host(name, text, [pattern, replacement]);
  $text(text);
  if (typeof replacement !== "function") $text(replacement);
  else if (!$isOpaque(replacement) || $boolean)
    while ($boolean) $text($apply(replacement, undefined, [$string, ...$listOf($anyPrimitive)]));
  return $string;
}

$members($stringPrototype, {
  toString() {
    return typeof this === "string" ? this : $string;
  },
  valueOf() {
    return typeof this === "string" ? this : $string;
  },
  replace(pattern, replacement) {
    return $replace("String.prototype.replace", this, pattern, replacement);
  },
  split(separator, limit) {
    return $isPattern(separator)
      ? ($text(this), $listOf($string))
      : $host("String.prototype.split", this, [separator, limit]);
  },
  match(pattern) {
    return ($text(this), $isPattern(pattern), $boolean ? $matchOf(pattern) : null);
  },
  search(pattern) {
    return ($text(this), $isPattern(pattern), $number);
  },
});

$unmodelled(
  $stringPrototype,
  "anchor",
  "big",
  "blink",
  "bold",
  "fixed",
  "fontcolor",
  "fontsize",
  "italics",
  "link",
  "matchAll",
  "small",
  "strike",
  "sub",
  "sup",
);
