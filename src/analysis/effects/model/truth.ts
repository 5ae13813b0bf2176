import { BOOLEAN, FALSE, isKnown, isNullish, isObj, isSome, STRING, TRUE, type Atom, type Value } from "./values";

/** A fact that is known to hold, known not to, or undefined. */
export type Truth = boolean | undefined;

export const fromTruth = (truth: Truth): Value => (truth === undefined ? BOOLEAN : truth ? TRUE : FALSE);

/** The answer that all the items agree on. */
export function agree<Item>(items: readonly Item[], test: (item: Item) => Truth): Truth {
  const first = items.length > 0 ? test(items[0]!) : undefined;
  for (let at = 1; at < items.length && first !== undefined; at++) if (test(items[at]!) !== first) return undefined;
  return first;
}

export const WELL_KNOWN_SYMBOLS = new Map(
  (
    [
      "asyncIterator",
      "hasInstance",
      "isConcatSpreadable",
      "iterator",
      "match",
      "matchAll",
      "replace",
      "search",
      "species",
      "split",
      "toPrimitive",
      "toStringTag",
      "unscopables",
    ] as const
  ).map((name): [string, symbol] => [name, Symbol[name]]),
);
// The Node that runs the analysis may lack these.
for (const name of ["asyncDispose", "dispose", "metadata"]) WELL_KNOWN_SYMBOLS.set(name, Symbol(name));
const RECENT_SYMBOLS = new Set(WELL_KNOWN_SYMBOLS.values());

/** `if (!Object.hasOwn) …` is a polyfill: we know what the function does, but not that it is there. */
export const mayBeMissing = (atom: Atom): boolean =>
  typeof atom === "symbol" ? RECENT_SYMBOLS.has(atom) : isObj(atom) && atom.isRecent;

export function isTruthy(atom: Atom): Truth {
  if (mayBeMissing(atom)) return undefined;
  if (isKnown(atom)) return Boolean(atom);
  return isObj(atom) || (isSome(atom) && atom.type === "symbol") ? true : undefined;
}

export function isNothing(atom: Atom): Truth {
  if (mayBeMissing(atom)) return undefined;
  if (isKnown(atom)) return isNullish(atom);
  return isObj(atom) || (isSome(atom) && atom.type !== "primitive") ? false : undefined;
}

export const isUndefined = (atom: Atom): Truth => atom !== null && isNothing(atom);

export const truthOf = (value: Value): Truth => agree(value, isTruthy);

export function typeOf(atom: Atom): Value {
  if (mayBeMissing(atom)) return [isObj(atom) ? (atom.callable ? "function" : "object") : "symbol", "undefined"];
  if (isKnown(atom)) return [typeof atom];
  if (isObj(atom)) return [atom.callable ? "function" : "object"];
  return isSome(atom) && atom.type !== "primitive" ? [atom.type] : STRING;
}

export function isStrictlyEqual(a: Atom, b: Atom): Truth {
  if ((mayBeMissing(a) && b === undefined) || (mayBeMissing(b) && a === undefined)) return undefined;
  if (isKnown(a) && isKnown(b)) return a === b;
  // Some built-in methods are one function under two names, such as a set's `keys` and `values`.
  if (a !== b && isBuiltInMethod(a) && isBuiltInMethod(b)) return undefined;
  if (isObj(a) && isObj(b)) return a === b && (a.isMany ? undefined : true);
  const [left, right] = [categoryOf(a), categoryOf(b)];
  if (left === "anything" || right === "anything") return undefined;
  if (left === "primitive" || right === "primitive") return left === "object" || right === "object" ? false : undefined;
  return left === right ? undefined : false;
}

const isBuiltInMethod = (atom: Atom) =>
  isObj(atom) && atom.signature !== undefined && !atom.properties.has("prototype");

function categoryOf(atom: Atom): string {
  if (isKnown(atom)) return atom === null ? "null" : typeof atom;
  return isObj(atom) ? "object" : isSome(atom) ? atom.type : "anything";
}
