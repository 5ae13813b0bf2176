import type { Kind, Signature } from "../model/signatures";

// The values on which each function of the prelude is exact. On any others it is unseen code: the call stays, its
// arguments escape, and its result is unknown. A function that is not listed is unseen code on all values.
//
// A row reads "this: first, second, ...rest". `a|b` is either kind, and `a?` may be undefined too.
// "()" names the object itself, as a function or a constructor.

const TYPED_ARRAYS =
  "Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array";
const ERRORS = "Error EvalError RangeError ReferenceError SyntaxError TypeError URIError";
const DATE_PARTS = "FullYear Month Date Hours Minutes Seconds Milliseconds"
  .split(" ")
  .flatMap((part) => [part, `UTC${part}`]);
const dateMethods = (verb: string, ...more: string[]) =>
  [...DATE_PARTS, "Time", ...more].map((part) => verb + part).join(" ");

const TABLE: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  Object: {
    "any: any": "() freeze seal preventExtensions isFrozen isSealed isExtensible is",
    "any: defined":
      "assign entries values keys fromEntries getPrototypeOf hasOwn getOwnPropertyDescriptor getOwnPropertyDescriptors getOwnPropertyNames getOwnPropertySymbols",
    "any: object|null, object?": "create",
    "any: object, any, object": "defineProperty",
    "any: object, object": "defineProperties",
    "any: object, object|null": "setPrototypeOf",
    "any: defined, function": "groupBy",
  },
  "Object.prototype": {
    "any:": "toString",
    "defined:": "hasOwnProperty propertyIsEnumerable toLocaleString __proto__",
    "object:": "isPrototypeOf valueOf",
    "object: any, function": "__defineGetter__ __defineSetter__",
  },
  Reflect: {
    "any: object": "deleteProperty getOwnPropertyDescriptor getPrototypeOf has isExtensible preventExtensions ownKeys",
    "any: function, any, list": "apply",
    "any: constructor, list, constructor|absent": "construct",
    "any: object, any, object": "defineProperty",
    "any: object, any, object|absent": "get",
    "any: object, any, any, absent": "set",
    "any: object, object|null": "setPrototypeOf",
    "any: list": "decorate",
  },
  "Function.prototype": {
    "function:": "call bind toString",
    "function: any, list|null?": "apply",
    "any:": "() caller arguments",
  },

  Array: { "any:": "() isArray", "builtin?:": "of", "builtin?: defined, function?": "from" },
  "Array.prototype": {
    "list:": "push pop shift unshift reverse toReversed toString keys values entries",
    "list: plain": "at join with",
    "list: any, plain, plain": "fill includes indexOf lastIndexOf",
    "list: function": "every find findIndex findLast findLastIndex forEach reduce reduceRight some",
    "dense: function?": "sort toSorted",
    "ordinary list:": "concat",
    "ordinary list: plain": "flat",
    "ordinary list: plain, plain": "slice splice",
    "ordinary list: function": "filter flatMap map",
  },
  $arrayIteratorPrototype: { "ArrayIterator:": "next" },
  $mapIteratorPrototype: { "MapIterator:": "next" },
  $setIteratorPrototype: { "SetIterator:": "next" },
  $iteratorPrototype: { "any:": "@iterator" },
  $generatorPrototype: { "Generator:": "next" },

  [TYPED_ARRAYS]: {
    "any: size|list|ordinary TypedArray|ArrayBuffer?, size?, size?": "()",
    "builtin: list, function?, absent": "from",
    "builtin: ...plain": "of",
  },
  $typedPrototype: {
    "TypedArray:": "length buffer byteLength byteOffset entries keys values @iterator",
    "TypedArray: plain, plain, plain": "at fill includes indexOf join",
    "TypedArray: function": "every forEach reduce some",
    "ordinary TypedArray: plain, plain": "slice subarray",
    "TypedArray: list|TypedArray, plain": "set",
  },
  ArrayBuffer: { "any: size?, absent": "()", "any:": "isView" },
  "ArrayBuffer.prototype": { "ArrayBuffer:": "byteLength", "ordinary ArrayBuffer: plain, plain": "slice" },
  DataView: { "any: ArrayBuffer, size?, size?": "()" },
  "DataView.prototype": { "DataView: ...plain": "*" },
  TextEncoder: { "any:": "()" },
  "TextEncoder.prototype": { "TextEncoder: plain": "encode" },

  "Map Set WeakMap WeakSet": { "any:": "()" },
  "Map.prototype": { "Map:": "get set has delete size clear keys values entries", "Map: function": "forEach" },
  "Set.prototype": { "Set:": "add has delete size clear keys values entries", "Set: function": "forEach" },
  "WeakMap.prototype": { "WeakMap:": "get has delete", "WeakMap: object": "set" },
  "WeakSet.prototype": { "WeakSet:": "has delete", "WeakSet: object": "add" },
  WeakRef: { "any: object": "()" },
  "WeakRef.prototype": { "WeakRef:": "deref" },
  Promise: { "any: function": "()", "builtin:": "resolve reject all" },
  "Promise.prototype": { "ordinary Promise:": "then catch finally" },

  String: { "any:": "()", "any: ...plain": "fromCharCode fromCodePoint", "any: object": "raw" },
  "String.prototype": {
    "string: ...plain": "*",
    "string: plain|ordinary RegExp, plain|function": "replace replaceAll",
    "string: plain|ordinary RegExp, plain": "split",
    "string: ordinary RegExp": "match search",
  },
  RegExp: { "any: plain|ordinary RegExp, plain": "()" },
  "RegExp.prototype": { "ordinary RegExp: plain": "*" },
  Number: { "any:": "() isFinite isInteger isNaN isSafeInteger", "any: ...plain": "parseFloat parseInt" },
  "Number.prototype": { "number: ...plain": "*" },
  Math: { "any: plain|object, ...plain": "*", "any: ...plain|object": "max min", "any: ...plain": "random" },
  "parseFloat parseInt isFinite isNaN decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape": {
    "any: ...plain": "()",
  },
  Boolean: { "any:": "()" },
  "Boolean.prototype": { "boolean:": "toString", "boolean|object:": "valueOf" },
  BigInt: { "any: plain|bigint": "()" },
  "BigInt.prototype": { "bigint: absent": "*" },
  Symbol: { "any: plain": "() for", "any: symbol": "keyFor" },
  "Symbol.prototype": { "symbol:": "*" },

  [ERRORS]: { "any:": "()" },
  Error: { "any: object": "captureStackTrace" },
  "Error.prototype": { "object:": "toString" },
  Date: { "any: plain|object, ...plain": "()", "any: ...plain": "now parse UTC" },
  "Date.prototype": {
    "Date:": `${dateMethods("get", "Day", "UTCDay", "TimezoneOffset")} valueOf toString toISOString toJSON toUTCString toDateString toTimeString`,
    "Date: ...plain": dateMethods("set"),
    "Date: string": "@toPrimitive",
  },
  JSON: { "any: plain, undefined": "parse", "any: any, null?, plain": "stringify" },
};

const kindsIn = (text: string) => text.trim().replace("?", "|undefined").split("|") as Kind[];

function parseSignature(text: string): Signature {
  const [self, list] = text.split(":") as [string, string];
  const [fixed, rest] = list.split("...") as [string, string?];
  const parameters = fixed.split(",").filter((parameter) => parameter.trim() !== "");
  return {
    self: kindsIn(self),
    parameters: parameters.map(kindsIn),
    rest: rest === undefined ? undefined : kindsIn(rest),
  };
}

/** Later rows outrank earlier ones. The member "*" is every method, and "@name" has a well-known symbol for its key. */
export function* listSignatures(): Generator<{ path: string; members: string[]; signature: Signature }> {
  for (const [paths, rows] of Object.entries(TABLE)) {
    for (const [text, members] of Object.entries(rows)) {
      const signature = parseSignature(text);
      for (const path of paths.split(" ")) yield { path, members: members.split(" "), signature };
    }
  }
}
