import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import type { Obj } from "../../model/objects";
import { agree, fromTruth, isNothing, isStrictlyEqual, truthOf, typeOf, type Truth } from "../../model/truth";
import {
  BIGINT,
  boundedString,
  isKnown,
  isNullish,
  isObj,
  isOpaque,
  isPrimitive,
  isSome,
  join,
  joinAll,
  listOf,
  NEVER,
  type Atom,
  type Primitive,
  type Value,
} from "../../model/values";
import { choose, mayThrow, throwError } from "../control";
import { BOUND_TARGET } from "../functions/binding";
import { callValue } from "../functions/calls";
import { hasProperty, prototypesOf } from "../objects/lookup";
import { read } from "../objects/read";
import { derived, toKeys, toPrimitive } from "./coercion";

// The operands are any known primitives. The host's own operators coerce them as the program's would.
const ON_KNOWN = new Map(
  Object.entries<(a: number, b: number) => Primitive>({
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
    "%": (a, b) => a % b,
    "**": (a, b) => a ** b,
    "&": (a, b) => a & b,
    "|": (a, b) => a | b,
    "^": (a, b) => a ^ b,
    "<<": (a, b) => a << b,
    ">>": (a, b) => a >> b,
    ">>>": (a, b) => a >>> b,
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
  }),
);

const COMPARISONS = new Set(["<", "<=", ">", ">="]);
const typeName = (atom: Atom) => (isSome(atom) ? atom.type : typeof atom);
const isNumber = (value: Value): value is readonly [number] => value.length === 1 && typeof value[0] === "number";
const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);
const answer = (truth: Truth, operands: Value): Value =>
  truth === undefined ? derived("boolean", operands) : fromTruth(truth);

export function binary(m: Machine, operator: string, left: Value, right: Value, node: t.Node): Value {
  m.budget.spend(left.length * right.length);
  const compute = ON_KNOWN.get(operator);
  if (compute && isNumber(left) && isNumber(right)) return [compute(left[0], right[0])];
  const truth = relation(m, operator, left, right, node);
  if (truth !== null) return truth === undefined ? derived("boolean", [...left, ...right]) : fromTruth(truth);
  if (!compute) giveUp("unknown-syntax", `the operator ${operator}`);

  const hint = operator === "+" ? "default" : "number";
  const [lefts, rights] = [toPrimitive(m, left, hint, node), toPrimitive(m, right, hint, node)];
  let result = NEVER;
  for (const a of lefts) for (const b of rights) result = join(result, arithmetic(m, operator, a, b, node));
  return result.length > 0 ? result : throwError(m, node, "TypeError");
}

/** Null if the operator is not one that tests how two values are related. */
function relation(m: Machine, operator: string, left: Value, right: Value, node: t.Node): Truth | null {
  switch (operator) {
    case "===":
      return strictlyEqual(left, right);
    case "!==":
      return not(strictlyEqual(left, right));
    case "==":
      return looselyEqual(m, left, right, node);
    case "!=":
      return not(looselyEqual(m, left, right, node));
    case "in":
      if (right.every(isPrimitive)) throwError(m, node, "TypeError");
      return hasProperty(m, right, toKeys(m, left, node), "chain");
    case "instanceof":
      return truthOf(choose(m, right, (constructor) => instanceOf(m, left, constructor, node)));
    default:
      return null;
  }
}

export const strictlyEqual = (left: Value, right: Value): Truth =>
  agree(left, (a) => agree(right, (b) => isStrictlyEqual(a, b)));

function looselyEqual(m: Machine, left: Value, right: Value, node: t.Node): Truth {
  if (right.every(isNullish)) return agree(left, isNothing);
  if (left.every(isNullish)) return agree(right, isNothing);
  if (left.every(isObj) && right.every(isObj)) return strictlyEqual(left, right);
  if (left.every(isKnown) && right.every(isKnown)) return agree(left, (a) => agree(right, (b) => a == b));
  // An object is coerced only if the other side turns out to be a primitive.
  for (const side of [left, right]) {
    if (side.some(isObj)) {
      choose(m, [true, false], (coerces) => void (coerces && toPrimitive(m, side, "default", node)));
    }
  }
  return undefined;
}

function arithmetic(m: Machine, operator: string, a: Atom, b: Atom, node: t.Node): Value {
  const types = [typeName(a), typeName(b)];
  const isComparison = COMPARISONS.has(operator);
  const isConcatenation = operator === "+" && types.includes("string");
  const mixesBigInt =
    !isComparison &&
    !isConcatenation &&
    types.includes("bigint") &&
    types.some((type) => type !== "bigint" && type !== "primitive");
  if (types.includes("symbol") || mixesBigInt) {
    mayThrow(m, node);
    return NEVER;
  }
  if (!isComparison && !isConcatenation && types.includes("bigint") && types.includes("primitive")) mayThrow(m, node);
  // BigInts are never computed: `2n ** 2n ** 40n` would not fit in memory.
  if (isKnown(a) && isKnown(b) && !types.includes("bigint")) {
    const result = ON_KNOWN.get(operator)!(a as number, b as number);
    return typeof result === "string" ? boundedString(result) : [result];
  }
  if (isComparison || isConcatenation) return derived(isComparison ? "boolean" : "string", [a, b]);
  const mayBeAnything = operator === "+" ? types.includes("primitive") : types.every((type) => type === "primitive");
  const numeric = types.includes("bigint") ? "bigint" : "number";
  return derived(mayBeAnything ? "primitive" : numeric, [a, b]);
}

function instanceOf(m: Machine, left: Value, constructor: Atom, node: t.Node): Value {
  if (isOpaque(constructor)) return fromTruth(undefined);
  if (!isObj(constructor)) return throwError(m, node, "TypeError");
  return choose(m, read(m, [constructor], Symbol.hasInstance, node), (method) => {
    if (isObj(method)) {
      return m.implicitly(() => callValue(m, [method], { node, self: [constructor], args: listOf(left) }));
    }
    if (!constructor.callable && !isOpaque(method)) throwError(m, node, "TypeError");
    if (constructor.properties.has(BOUND_TARGET)) {
      return choose(m, read(m, [constructor], BOUND_TARGET, node), (target) => instanceOf(m, left, target, node));
    }
    if (isOpaque(method) && constructor.havoc.length > 0) return fromTruth(undefined);
    const prototypes = read(m, [constructor], "prototype", node);
    if (prototypes.some(isPrimitive) || (m.isBuiltIn(constructor) && !constructor.properties.has("prototype"))) {
      mayThrow(m, node);
    }
    return fromTruth(inheritsFrom(m, left, prototypes));
  });
}

export function inheritsFrom(m: Machine, value: Value, prototypes: Value): Truth {
  const inherits = (atom: Atom, prototype: Obj, depth: number): Truth => {
    if (isPrimitive(atom)) return false;
    if (!isObj(atom) || atom.havoc.length > 0 || m.isStale(atom) || depth > 64) return undefined;
    m.budget.spend(1);
    return agree(prototypesOf(m, atom), (next) =>
      next === prototype ? !prototype.isMany || undefined : inherits(next, prototype, depth + 1),
    );
  };
  return agree(value, (atom) =>
    agree(prototypes, (prototype) =>
      isObj(prototype) ? inherits(atom, prototype, 0) : isPrimitive(atom) ? false : undefined,
    ),
  );
}

export function unary(m: Machine, operator: string, value: Value, node: t.Node): Value {
  switch (operator) {
    case "!":
      return answer(not(truthOf(value)), value);
    case "typeof":
      return joinAll(value, (atom) => (isOpaque(atom) ? derived("string", [atom]) : typeOf(atom)));
    case "+":
      return binary(m, "*", value, [1], node);
    case "-":
    case "~":
      return joinAll(toNumeric(m, value, node), (atom) =>
        typeof atom === "number" ? [operator === "-" ? -atom : ~atom] : [atom],
      );
    default:
      return giveUp("unknown-syntax", `the operator ${operator}`);
  }
}

export function toNumeric(m: Machine, value: Value, node: t.Node): Value {
  return choose(m, toPrimitive(m, value, "number", node), (atom) =>
    typeName(atom) === "bigint" ? BIGINT : binary(m, "*", [atom], [1], node),
  );
}

/** The value after `++` or `--`. */
export const step = (value: Value, by: 1 | -1): Value =>
  joinAll(value, (atom) => [typeof atom === "number" ? atom + by : atom]);
