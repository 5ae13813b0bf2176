import type { Machine } from "../../machine";
import { BUILT_IN } from "../../model/cells";
import { BRAND, internalKey, isConstructible, PrivateKey, PROTOTYPES, type Call, type Obj } from "../../model/objects";
import type { Kind, Signature } from "../../model/signatures";
import {
  ABSENT,
  isKnown,
  isNullish,
  isObj,
  isOpaque,
  isSome,
  UNDEFINED,
  type Atom,
  type Slot,
  type Value,
} from "../../model/values";
import { mayThrow } from "../control";

const typeName = (slot: Slot) => (isKnown(slot) ? typeof slot : isSome(slot) ? slot.type : "object");

/** Passing an outside value to a built-in is assumed to have no side effect, whatever the value's type. */
const isFromOutside = (slot: Slot) => isOpaque(slot) || typeName(slot) === "primitive";

export const isSize = (slot: Slot): boolean =>
  typeof slot === "number" ? slot >>> 0 === slot : isFromOutside(slot) || typeName(slot) === "number";

function isList(object: Obj): boolean {
  // The model must run for `Array.prototype.push(1)`, to record that the call patches a built-in.
  if (object === PROTOTYPES.array) return true;
  const expected =
    object.shape === "array" ? PROTOTYPES.array : object.shape === "arguments" ? PROTOTYPES.object : undefined;
  return (
    !object.isIrregular &&
    object.prototype.value.every((prototype) => prototype === expected) &&
    !object.properties.has("constructor") &&
    object.properties.get("length")!.value.every(isSize)
  );
}

function isDense({ properties }: Obj): boolean {
  const [length, other] = properties.get("length")!.value;
  if (typeof length !== "number" || other !== undefined) return true;
  for (let at = 0; at < length; at++) if (properties.get(String(at))?.value.includes(ABSENT) ?? true) return false;
  return true;
}

/** `pattern.exec = spy` and `promise.constructor = Other` change what the built-in methods do. */
function isOrdinary({ prototype, properties, isLocked }: Obj): boolean {
  const [parent, other] = prototype.value;
  if (!isObj(parent) || parent.origin !== BUILT_IN || other !== undefined) return false;
  if (isLocked && properties.has("lastIndex") && !hasPlainFlags(properties)) return false;
  for (const [key, { value }] of properties) {
    if (key instanceof PrivateKey) continue;
    const hidesMember = typeof key === "symbol" || parent.properties.has(key);
    if (key === "lastIndex" ? !value.every(isSize) : hidesMember) return false;
  }
  return true;
}

/** Only a global or a sticky pattern writes to its `lastIndex`. */
const hasPlainFlags = (properties: Obj["properties"]) =>
  properties.get(internalKey("flags"))?.value.every((flags) => typeof flags === "string" && !/[gy]/.test(flags));

function canConstruct({ callable }: Obj): boolean {
  return callable?.kind === "closure" && (callable.class !== undefined || isConstructible(callable.node!));
}

export function isOfKind(atom: Atom, kind: Kind): boolean {
  switch (kind) {
    case "any":
      return true;
    case "absent":
      return false;
    case "undefined":
      return atom === undefined;
    case "null":
      return atom === null;
  }
  if (isFromOutside(atom)) return true;
  switch (kind) {
    case "defined":
      return !isNullish(atom);
    case "plain":
      return !isObj(atom) && typeName(atom) !== "symbol" && typeName(atom) !== "bigint";
    case "string":
    case "number":
    case "boolean":
    case "symbol":
    case "bigint":
      return typeName(atom) === kind;
    case "size":
      return isSize(atom);
  }
  if (!isObj(atom)) return false;
  switch (kind) {
    case "object":
      return true;
    case "function":
      return atom.callable !== undefined;
    case "constructor":
      return canConstruct(atom);
    case "builtin":
      return atom.origin === BUILT_IN;
    case "list":
    case "ordinary list":
      return isList(atom);
    case "dense":
      return isList(atom) && isDense(atom);
    default: {
      const brand = kind.replace("ordinary ", "");
      const hasBrand = atom.properties.get(BRAND)?.value.every((own) => own === brand || own === ABSENT) ?? false;
      return hasBrand && (brand === kind || isOrdinary(atom));
    }
  }
}

/** `[].slice.call(imported)` runs the constructor of whatever class `imported` has, which is more than reading it. */
const canReceive = (atom: Atom, kind: Kind) =>
  isOfKind(atom, kind) && !(isOpaque(atom) && atom.kind === "outside" && kind.startsWith("ordinary "));

/** The call as the built-in's model may run it. Undefined if it has a value for which the model is not exact. */
export function admit(m: Machine, { self, parameters, rest }: Signature, call: Call): Call | undefined {
  let isAdmitted = true;
  const narrow = (value: Value, kinds: readonly Kind[] | undefined, isReceiver = false): Value => {
    const fits = (atom: Atom) => kinds!.some((kind) => (isReceiver ? canReceive : isOfKind)(atom, kind));
    if (!kinds || value.every(fits)) return value;
    // `list[i]` may be undefined for all that we know. The engine would throw, so go on with the rest.
    const others = value.filter((atom) => !isNullish(atom));
    const throwsOnNothing = isReceiver
      ? !kinds.includes("builtin")
      : kinds.every((kind) => kind === "function" || kind === "object" || kind === "defined");
    if (throwsOnNothing && others.length > 0 && others.every(fits)) mayThrow(m, call.node);
    else isAdmitted = false;
    return others;
  };

  const { items, rest: more } = call.args;
  const admitted = {
    ...call,
    self: call.newTarget ? call.self : narrow(call.self, self, true),
    args: { items: items.map((item, at) => narrow(item, parameters[at] ?? rest)), rest: more && narrow(more, rest) },
  };
  for (const kinds of parameters.slice(items.length)) {
    if (more) narrow(more, kinds);
    else if (!kinds.includes("absent")) narrow(UNDEFINED, kinds);
  }
  return isAdmitted ? admitted : undefined;
}
