/** A class of values on which the model of a built-in is exact. `interpret/functions/signatures.ts` tests for each. */
export type Kind =
  | "any"
  | "absent"
  | "undefined"
  | "null"
  /** Anything but `null` and `undefined`. */
  | "defined"
  /** A primitive that every coercion accepts: not a symbol or a BigInt. */
  | "plain"
  | "string"
  | "number"
  | "boolean"
  | "symbol"
  | "bigint"
  /** A whole number that can be a length. */
  | "size"
  | "object"
  | "function"
  | "constructor"
  /** A function or object of the prelude, as when `Array.from` has not been borrowed by another class. */
  | "builtin"
  /** An array or `arguments`, with nothing on it that would change what its methods do. */
  | "list"
  /** The same with no holes. */
  | "dense"
  /** A list, as the receiver of a method that makes its result with the list's `constructor`. */
  | "ordinary list"
  /** An instance that has this brand. */
  | Brand
  /** The same, with the built-in prototype and no property of its own that hides a method. */
  | `ordinary ${Brand}`;

export type Brand =
  | "ArrayBuffer"
  | "DataView"
  | "Date"
  | "Generator"
  | "ArrayIterator"
  | "MapIterator"
  | "SetIterator"
  | "Map"
  | "Promise"
  | "RegExp"
  | "Set"
  | "TextEncoder"
  | "TypedArray"
  | "WeakMap"
  | "WeakRef"
  | "WeakSet";

/** For `this` and each argument, the kinds that it may be. Further arguments are ignored, unless there is `rest`. */
export interface Signature {
  readonly self: readonly Kind[];
  readonly parameters: readonly (readonly Kind[])[];
  readonly rest?: readonly Kind[] | undefined;
}
