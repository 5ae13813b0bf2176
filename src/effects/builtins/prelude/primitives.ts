import { hostFunctionsOf } from "../host";

const RECENT = new Set(
  `at codePointAt endsWith fromCodePoint includes isWellFormed normalize padEnd padStart repeat replaceAll startsWith toWellFormed
  trimEnd trimLeft trimRight trimStart isFinite isInteger isNaN isSafeInteger acosh asinh atanh cbrt clz32 cosh expm1 fround hypot
  imul log10 log1p log2 sign sinh tanh trunc`.split(/\s+/),
);

/** Methods that hand their work to `computeOnHost`. */
function hostMethods(owner: string, age: "old" | "recent"): string {
  const self = owner.endsWith("prototype") ? "this" : "undefined";
  const names = hostFunctionsOf(owner).filter((name) => RECENT.has(name) === (age === "recent"));
  return `$members(${owner}, { ${names.map((name) => `${name}(...args) { return $host("${owner}.${name}", ${self}, args); }`).join()} });`;
}

const HOST_OWNERS = ["String", "String.prototype", "Number", "Number.prototype", "Math"];

const hostGlobals = hostFunctionsOf("global")
  .filter((name) => name !== "Number")
  .map((name) => `const ${name} = (...args) => $host("global.${name}", undefined, args);`);

export const PRIMITIVES = String.raw`
function String(...args) {
  const text = args.length === 0 ? "" : $text(args[0]);
  return new.target ? $wrap(text) : text;
}
function Number(...args) {
  const number = $host("global.Number", undefined, args);
  return new.target ? $wrap(number) : number;
}
function Boolean(value) { return new.target ? $wrap(value) : !!value; }
const Math = {};
$link(String, $stringPrototype);
$link(Number, $numberPrototype);
$link(Boolean, $booleanPrototype);
${HOST_OWNERS.map((owner) => hostMethods(owner, "old")).join("\n")}
${hostGlobals.join("\n")}

$members(Math, { E: ${Math.E}, LN10: ${Math.LN10}, LN2: ${Math.LN2}, LOG10E: ${Math.LOG10E}, LOG2E: ${Math.LOG2E}, PI: ${Math.PI}, SQRT1_2: ${Math.SQRT1_2}, SQRT2: ${Math.SQRT2} });
$members(Number, { MAX_VALUE: ${Number.MAX_VALUE}, MIN_VALUE: ${Number.MIN_VALUE}, NaN: 0 / 0, NEGATIVE_INFINITY: -1 / 0, POSITIVE_INFINITY: 1 / 0 });
$members(Number, { EPSILON: $number, MAX_SAFE_INTEGER: $number, MIN_SAFE_INTEGER: $number });
$members($numberPrototype, { valueOf() { return typeof this === "number" ? this : $number; } });
$members($booleanPrototype, {
  toString() { return typeof this === "boolean" ? $text(this) : $string; },
  valueOf() { return typeof this === "boolean" ? this : $boolean; },
});

// No pattern is ever run: one that backtracks for ever would hang the build.
function RegExp(source, flags) {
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
function $matchOf(pattern) {
  const match = $listOf($boolean ? $string : undefined);
  match.index = $number;
  match.input = $string;
  match.groups = $boolean ? $wrap() : undefined;
  return match;
}
function $advance(pattern, text) {
  $text(text);
  const flags = $slot(pattern, "flags");
  if ($host("String.prototype.includes", flags, ["g"]) || $host("String.prototype.includes", flags, ["y"])) pattern.lastIndex = $number;
}
$members($regexpPrototype, {
  exec(text) { return $advance(this, text), $boolean ? $matchOf(this) : null; },
  test(text) { return $advance(this, text), $boolean; },
  toString: () => $string,
  get source() { return $string; },
  get flags() { return $string; },
  get global() { return $boolean; },
  get ignoreCase() { return $boolean; },
  get multiline() { return $boolean; },
});

/** Is this argument of a string's method a pattern, whose answer we do not know? */
function $isPattern(value) {
  if ($isOpaque(value)) return true;
  if (!$isObject(value)) return false;
  if (!(value instanceof RegExp)) return $unknown(value), true;
  const has = (flag) => $host("String.prototype.includes", $slot(value, "flags"), [flag]);
  if (has("y") || (has("g") && value.lastIndex !== 0)) value.lastIndex = $number;
  return true;
}
function $replace(name, text, pattern, replacement) {
  const isPattern = $isPattern(pattern);
  if (!isPattern && typeof replacement !== "function") return $host(name, text, [pattern, replacement]);
  $text(text);
  if (typeof replacement !== "function") $text(replacement);
  else if (!$isOpaque(replacement) || $boolean) while ($boolean) $text($apply(replacement, undefined, [$string, ...$listOf($anyPrimitive)]));
  return $string;
}
$members($stringPrototype, {
  toString() { return typeof this === "string" ? this : $string; },
  valueOf() { return typeof this === "string" ? this : $string; },
  replace(pattern, replacement) { return $replace("String.prototype.replace", this, pattern, replacement); },
  split(separator, limit) {
    return $isPattern(separator) ? ($text(this), $listOf($string)) : $host("String.prototype.split", this, [separator, limit]);
  },
  match(pattern) { return $text(this), $isPattern(pattern), $boolean ? $matchOf(pattern) : null; },
  search(pattern) { return $text(this), $isPattern(pattern), $number; },
});
$unmodelled($stringPrototype, "anchor", "big", "blink", "bold", "fixed", "fontcolor", "fontsize", "italics", "link", "matchAll", "small", "strike", "sub", "sup");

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
const Error = $errorType(undefined, "Error");
const EvalError = $errorType(Error, "EvalError"), RangeError = $errorType(Error, "RangeError");
const ReferenceError = $errorType(Error, "ReferenceError"), SyntaxError = $errorType(Error, "SyntaxError");
const TypeError = $errorType(Error, "TypeError"), URIError = $errorType(Error, "URIError");
$members(Error.prototype, { toString() { return $text(this.name), $text(this.message), $string; } });

function Date(...parts) {
  for (let i = 0; i < parts.length; i++) $primitive(parts[i]);
  return new.target ? this : $string;
}
$link(Date, $create($exotic));
$members(Date, { now: () => $number, parse: (text) => ($text(text), $number), UTC: (...parts) => (Date(...parts), $number) });
$members(Date.prototype, { valueOf: () => $number, getTimezoneOffset: () => $number, [$symbols.toPrimitive]: (hint) => (hint === "number" ? $number : $string) });
for (const part of ["Time", "FullYear", "Month", "Date", "Day", "Hours", "Minutes", "Seconds", "Milliseconds"]) {
  for (const zone of ["", "UTC"]) {
    $hide(Date.prototype, "get" + zone + part, () => $number);
    $hide(Date.prototype, "set" + zone + part, function (...parts) { return Date(...parts), $touch(this), $number; });
  }
}
for (const name of ["toString", "toISOString", "toJSON", "toUTCString", "toDateString", "toTimeString"]) $hide(Date.prototype, name, () => $string);

const JSON = {};
function $serialise(value, depth) {
  if (!$isOwnObject(value)) return;
  if (depth > 12) $giveUp("deeply nested JSON");
  const plain = typeof value.toJSON === "function" ? value.toJSON() : value;
  if ($isOwnObject(plain) && typeof plain !== "function") for (const key of $keys(plain, true, false, false)) $serialise(plain[key], depth + 1);
}
$members(JSON, {
  parse: (text, reviver) => (reviver === undefined ? ($text(text), $freshData()) : $unknown(text, reviver)),
  stringify(value, replacer) {
    if (replacer != null) return $unknown(value, replacer);
    return $serialise(value, 0), $boolean ? $string : undefined;
  },
});
`;

export const RECENT_PRIMITIVES = String.raw`
${HOST_OWNERS.map((owner) => hostMethods(owner, "recent")).join("\n")}
$members(Number, { parseFloat: (...args) => parseFloat(...args), parseInt: (...args) => parseInt(...args) });
$members(String, {
  raw({ raw }, ...values) {
    let text = "";
    for (let i = 0; i < raw.length; i++) text += $text(raw[i]) + (i + 1 < raw.length && i < values.length ? $text(values[i]) : "");
    return text;
  },
});
$members($stringPrototype, {
  replaceAll(pattern, replacement) { return $replace("String.prototype.replaceAll", this, pattern, replacement); },
  [$symbols.iterator]() { return [...$text(this)].values(); },
});
$members(Error, { captureStackTrace(error) { $hide(error, "stack", $string); } });

function BigInt(value) { return $primitive(value), 0n; }
$link(BigInt, $bigintPrototype);
$members(BigInt, { asIntN: () => 0n, asUintN: () => 0n });
$members($bigintPrototype, { toString: () => $string, valueOf: () => 0n });
`;
