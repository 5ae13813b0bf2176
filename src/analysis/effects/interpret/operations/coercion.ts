import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { ANY_INDEX, ANY_KEY, type Key, type Obj } from "../../model/objects";
import { OpaqueResult } from "../../model/outside";
import {
  BIGINT,
  BOOLEAN,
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
  NO_ARGUMENTS,
  NUMBER,
  PRIMITIVE,
  STRING,
  SYMBOL,
  type Atom,
  type PrimitiveType,
  type Value,
} from "../../model/values";
import { choose, mayThrow, throwError } from "../control";
import { callValue } from "../functions/calls";
import { mayInheritPatch } from "../objects/lookup";
import { read } from "../objects/read";

type Hint = "default" | "number" | "string";

const ANY_OF_TYPE: Record<PrimitiveType, Value> = {
  boolean: BOOLEAN,
  number: NUMBER,
  string: STRING,
  symbol: SYMBOL,
  bigint: BIGINT,
  primitive: PRIMITIVE,
};

/** An unknown primitive that was computed from these operands. */
export function derived(type: PrimitiveType, operands: Value): Value {
  let value = NEVER;
  for (const atom of operands) {
    const source = atom instanceof OpaqueResult ? atom : isSome(atom) ? atom.source : undefined;
    if (source) value = join(value, [source.derive(type)]);
  }
  return value.length > 0 ? value : ANY_OF_TYPE[type];
}

export function toPrimitive(m: Machine, value: Value, hint: Hint, node: t.Node): Value {
  if (value.every(isPrimitive)) return value;
  m.hasOutsideText ||= value.some(isOpaque);
  const convert = (atom: Atom) =>
    isObj(atom) ? convertObject(m, atom, hint, node) : isOpaque(atom) ? derived("primitive", [atom]) : [atom];
  return value.some(isObj) ? choose(m, value, convert) : joinAll(value, convert);
}

function convertObject(m: Machine, object: Obj, hint: Hint, node: t.Node): Value {
  const methods: Key[] = hint === "string" ? ["toString", "valueOf"] : ["valueOf", "toString"];
  const tryMethod = ([key, ...later]: Key[]): Value => {
    if (key === undefined) return throwError(m, node, "TypeError");
    return choose(m, read(m, [object], key, node), (method) => {
      // Coercing an outside value is assumed to do nothing, and so is an outside method that does it.
      // If there is none after all, the next one runs.
      if (isOpaque(method)) {
        // But the module's own `Object.prototype.toString = spy` may be anything.
        if (mayInheritPatch(m, object, key)) callValue(m, [method], { node, self: [object], args: NO_ARGUMENTS });
        return later.length > 0
          ? choose(m, [true, false], (isThere) => (isThere ? PRIMITIVE : tryMethod(later)))
          : PRIMITIVE;
      }
      if (key === Symbol.toPrimitive && !isNullish(method) && !(isObj(method) && method.callable)) {
        throwError(m, node, "TypeError");
      }
      if (!isObj(method) || !method.callable) return tryMethod(later);
      const args = key === Symbol.toPrimitive ? listOf([hint]) : NO_ARGUMENTS;
      const result = m.implicitly(() => callValue(m, [method], { node, self: [object], args }));
      return choose(m, result, (atom) =>
        isPrimitive(atom) ? [atom] : isOpaque(atom) ? PRIMITIVE : tryMethod(key === Symbol.toPrimitive ? [] : later),
      );
    });
  };
  return tryMethod([Symbol.toPrimitive, ...methods]);
}

export function toText(m: Machine, value: Value, node: t.Node): Value {
  return joinAll(toPrimitive(m, value, "string", node), (atom) => {
    if (typeof atom === "symbol" || atom === SYMBOL[0]) mayThrow(m, node);
    return isKnown(atom) ? [String(atom)] : derived("string", [atom]);
  });
}

function keyOf(atom: Atom): Key {
  if (typeof atom === "symbol") return atom;
  if (isKnown(atom)) return String(atom);
  return isSome(atom) && atom.type === "number" ? ANY_INDEX : ANY_KEY;
}

export function toKeys(m: Machine, value: Value, node: t.Node): Key[] {
  const keys = toPrimitive(m, value, "string", node).map(keyOf);
  return keys.length === 1 ? keys : [...new Set(keys)];
}
