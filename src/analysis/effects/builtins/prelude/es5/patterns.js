// No pattern is ever run: one that backtracks for ever would hang the build.
import { $link, $readOnly, $unmodelled, $wrap } from "./objects.js";
import {
  $anyPrimitive,
  $apply,
  $boolean,
  $brand,
  $create,
  $define,
  $giveUp,
  $host,
  $isObject,
  $isOpaque,
  $listOf,
  $members,
  $noteMatch,
  $number,
  $regexpPrototype,
  $setSlot,
  $slot,
  $string,
  $stringPrototype,
  $text,
  $touch,
} from "../intrinsics";

export function RegExp(source, flags) {
  if (new.target && new.target !== RegExp) $giveUp("a subclass of RegExp");
  const isPattern = $isOpaque(source) || $isObject(source);
  if (isPattern && !new.target && flags === undefined) return source;
  // Wrong flags throw whatever the source is.
  if (flags !== undefined) $host("global.RegExp", undefined, ["", flags]);
  $host("global.RegExp", undefined, [isPattern && !$isOpaque(source) ? $string : source, flags]);
  const pattern = $brand($create($regexpPrototype), "RegExp");
  $define(pattern, "lastIndex", { value: 0, writable: true });
  $setSlot(pattern, "flags", flags !== undefined ? $text(flags) : isPattern ? $string : "", true);
  return pattern;
}
$link(RegExp, $regexpPrototype);

export function $hasFlag(pattern, flag) {
  return $host("String.prototype.includes", $slot(pattern, "flags"), [flag]);
}

function $matchOf(pattern) {
  if ($boolean) return null;
  const match = $listOf($boolean ? $string : undefined);
  // `match` with a global pattern gives a bare list.
  if ($boolean) return match;
  match.index = $number;
  match.input = $string;
  match.groups = $boolean ? $wrap() : undefined;
  if ($hasFlag(pattern, "d")) match.indices = $wrap();
  return match;
}

function $advance(pattern) {
  $noteMatch();
  if ($hasFlag(pattern, "g") || $hasFlag(pattern, "y")) pattern.lastIndex = $number;
}

$members($regexpPrototype, {
  exec() {
    return ($advance(this), $matchOf(this));
  },
  test() {
    return ($advance(this), $boolean);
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
$unmodelled($regexpPrototype, "compile");
$readOnly($regexpPrototype, "dotAll", "hasIndices", "sticky", "unicode", "unicodeSets");

/** Uses an argument of a string's method. Returns whether it is a pattern, whose answer we do not know. */
function $usePattern(value) {
  // An outside pattern may be global or sticky, and then its `lastIndex` moves.
  if ($isOpaque(value)) return ($noteMatch(), $touch(value), true);
  if (!$isObject(value)) return false;
  $noteMatch();
  // A global pattern is left at 0.
  if ($hasFlag(value, "y") || ($hasFlag(value, "g") && value.lastIndex !== 0)) value.lastIndex = $number;
  return true;
}

export function $replace(name, text, pattern, replacement) {
  const isPattern = $usePattern(pattern);
  if (typeof replacement !== "function") return isPattern ? $string : $host(name, text, [pattern, replacement]);
  if (!$isOpaque(replacement) || $boolean) {
    while ($boolean) $text($apply(replacement, undefined, [$string, ...$listOf($anyPrimitive)]));
  }
  return $string;
}

$members($stringPrototype, {
  toString() {
    return this;
  },
  valueOf() {
    return this;
  },
  replace(pattern, replacement) {
    return $replace("String.prototype.replace", this, pattern, replacement);
  },
  split(separator, limit) {
    if (!$isOpaque(separator) && !$isObject(separator))
      return $host("String.prototype.split", this, [separator, limit]);
    // A group that takes no part in a match gives `undefined`.
    return ($noteMatch(), $listOf($boolean ? $string : undefined));
  },
  match(pattern) {
    return ($usePattern(pattern), $matchOf(pattern));
  },
  search(pattern) {
    return ($usePattern(pattern), $number);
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
