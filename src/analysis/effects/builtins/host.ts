import type * as t from "@babel/types";
import { mayThrow, throwValue } from "../interpret/control";
import { createArray } from "../interpret/objects/allocation";
import { derived, toPrimitive } from "../interpret/operations/coercion";
import { LIMITS } from "../limits";
import type { Machine } from "../machine";
import {
  boundedString,
  isObj,
  isSingleKnown,
  isSome,
  type List,
  type Primitive,
  type PrimitiveType,
  type Value,
} from "../model/values";

type Result = PrimitiveType | "strings";

/**
 * Functions from primitives to primitives. Those before the bar give the same answer in every engine,
 * so we compute them when their inputs are known. For those after it we know only the type.
 */
const TABLE: [namespace: string, functions: object, result: Result, names: string, inputs?: "uncoerced"][] = [
  [
    "String.prototype",
    String.prototype,
    "string",
    "charAt concat padEnd padStart repeat replace replaceAll slice substr substring toLowerCase toUpperCase trim trimEnd trimLeft trimRight trimStart | normalize toLocaleLowerCase toLocaleUpperCase toWellFormed",
  ],
  ["String.prototype", String.prototype, "number", "charCodeAt indexOf lastIndexOf | localeCompare"],
  ["String.prototype", String.prototype, "boolean", "endsWith includes startsWith | isWellFormed"],
  ["String.prototype", String.prototype, "primitive", "at codePointAt |"],
  ["String.prototype", String.prototype, "strings", "split |"],
  ["String", String, "string", "fromCharCode fromCodePoint |"],
  ["Number.prototype", Number.prototype, "string", "toFixed toString | toExponential toLocaleString toPrecision"],
  // `Number.isFinite(object)` is false whatever `valueOf` says.
  ["Number", Number, "boolean", "isFinite isInteger isNaN isSafeInteger |", "uncoerced"],
  [
    "Math",
    Math,
    "number",
    "abs ceil floor max min pow round sign sqrt trunc | acos acosh asin asinh atan atan2 atanh cbrt clz32 cos cosh exp expm1 fround hypot imul log log10 log1p log2 random sin sinh tan tanh",
  ],
  ["global", globalThis, "number", "Number parseFloat parseInt |"],
  ["global", globalThis, "bigint", "| BigInt"],
  // Of these two only the error is used.
  ["global", globalThis, "primitive", "| RegExp"],
  ["JSON", JSON, "primitive", "| parse"],
  ["global", globalThis, "boolean", "isFinite isNaN |"],
  ["global", globalThis, "string", "| decodeURI decodeURIComponent encodeURI encodeURIComponent escape unescape"],
];

interface HostFunction {
  readonly result: Result;
  readonly coerces: boolean;
  readonly isExact: boolean;
  readonly compute: ((this: Primitive, ...args: Primitive[]) => Primitive | string[]) | undefined;
}

const FUNCTIONS = new Map<string, HostFunction>();
for (const [namespace, functions, result, names, inputs] of TABLE) {
  names.split("|").forEach((group, isInexact) => {
    for (const name of group.split(" ").filter(Boolean)) {
      const compute = (functions as Record<string, HostFunction["compute"]>)[name];
      FUNCTIONS.set(`${namespace}.${name}`, { result, coerces: inputs !== "uncoerced", isExact: !isInexact, compute });
    }
  });
}

const RECENT_NAMES = new Set(
  `at codePointAt endsWith fromCodePoint includes isWellFormed normalize padEnd padStart repeat replaceAll startsWith toWellFormed
  trimEnd trimLeft trimRight trimStart isFinite isInteger isNaN isSafeInteger acosh asinh atanh cbrt clz32 cosh expm1 fround hypot
  imul log10 log1p log2 sign sinh tanh trunc`.split(/\s+/),
);

export const hostFunctionsOf = (namespace: string, isRecent: boolean): string[] =>
  [...FUNCTIONS.keys()]
    .filter((name) => name.slice(0, name.lastIndexOf(".")) === namespace)
    .map((name) => name.slice(namespace.length + 1))
    .filter((name) => RECENT_NAMES.has(name) === isRecent);

const REFUSES_SOME_INPUTS = /repeat|pad|normalize|ocale|CodePoint$|Number.prototype|URI|BigInt|RegExp|JSON/;

export function computeOnHost(m: Machine, name: string, self: Value, { items, rest }: List, node: t.Node): Value {
  const { result, coerces, isExact, compute } = FUNCTIONS.get(name)!;
  const hint = name.startsWith("String") ? "string" : "number";
  const inputs = [self, ...items, ...(rest ? [rest] : [])].map((input) =>
    toPrimitive(m, coerces ? input : input.map((atom) => (isObj(atom) ? null : atom)), hint, node),
  );
  const known = inputs.every(isSingleKnown) && !rest ? inputs.map(([atom]) => atom) : undefined;
  const anyResult = () => {
    const unknown = derived(result === "strings" ? "string" : result, inputs.flat());
    return result === "strings" ? [createArray(m, node, { items: [], rest: unknown })] : unknown;
  };
  if (!compute || !known || isTooLarge(name, known)) {
    // A wrong pattern that is made of the module's own text would throw each time that it loads, which is no check.
    const isOwnPattern = name === "global.RegExp" && !m.hasOutsideText && !m.context.isInDependency;
    const mayRefuse = REFUSES_SOME_INPUTS.test(name) && !isOwnPattern && (rest || !acceptsArguments(name, inputs));
    if (mayRefuse || inputs.flat().some((atom) => typeof atom === "symbol")) {
      mayThrow(m, node);
    }
    return anyResult();
  }

  let answer: Primitive | string[];
  try {
    answer = compute.call(known[0], ...known.slice(1));
  } catch (error) {
    return throwValue(m, node, undefined, (error as Error).name);
  }
  if (!isExact) return anyResult();
  if (typeof known[0] === "string") m.budget.spend(known[0].length >> 8);
  if (Array.isArray(answer)) return [createArray(m, node, { items: answer.map((part) => [part]) })];
  return typeof answer === "string" ? boundedString(answer) : [answer];
}

/** `n.toString(36)` and `text.padStart(2)` throw only for their arguments, so one receiver of the type answers for all. */
function acceptsArguments(name: string, [self, ...args]: Value[]): boolean {
  const sample = name.startsWith("Number.prototype") ? 1 : /\.pad/.test(name) ? "" : undefined;
  const hasType = self!.every((atom) => (isSome(atom) ? atom.type : typeof atom) === typeof sample);
  if (sample === undefined || !hasType || !args.every(isSingleKnown)) return false;
  const known = args.map(([atom]) => atom);
  if (isTooLarge(name, [sample, ...known])) return false;
  try {
    return FUNCTIONS.get(name)!.compute?.call(sample, ...known) !== undefined;
  } catch {
    return false;
  }
}

/** `"x".repeat(1e9)` must be refused before it is computed. */
function isTooLarge(name: string, [self, first, second]: Primitive[]): boolean {
  const size = String(self).length;
  if (/\.(repeat|padEnd|padStart)$/.test(name)) {
    return typeof first !== "number" || first * (name.endsWith("repeat") ? size : 1) > LIMITS.stringLength;
  }
  // In a replacement, `$'` stands for the rest of the string.
  return (
    /\.replace(All)?$/.test(name) &&
    (String(second).includes("$") || size * String(second).length > 16 * LIMITS.stringLength)
  );
}
