import type * as t from "@babel/types";
import { choose, mayThrow } from "../interpret/control";
import { accessorOf } from "../interpret/nodes/classes";
import { createObject, initialize, PLAIN_OBJECT } from "../interpret/objects/allocation";
import { hasProperty, lookUp } from "../interpret/objects/lookup";
import { read, requireObjectCoercible } from "../interpret/objects/read";
import { change, setOwn } from "../interpret/objects/write";
import { giveUp } from "../limits";
import type { Machine } from "../machine";
import { ANY_KEY, isNumeric, isUnknownKey, Trait, type Key, type Obj } from "../model/objects";
import { memberOf, Outside, UNKNOWN } from "../model/outside";
import { truthOf, type Truth } from "../model/truth";
import {
  ABSENT,
  BOOLEAN,
  isAccessor,
  isAtom,
  isObj,
  isOpaque,
  join,
  joinAll,
  NEVER,
  UNDEFINED,
  type Accessor,
  type Atom,
  type Slots,
  type Value,
} from "../model/values";

/** In the order in which a descriptor lists them. */
const ATTRIBUTES = [
  ["writable", Trait.Writable, Trait.ReadOnly],
  ["enumerable", Trait.Enumerable, Trait.Hidden],
  ["configurable", Trait.Configurable, Trait.Fixed],
] as const;

type FieldName = "value" | "get" | "set" | (typeof ATTRIBUTES)[number][0];
type Descriptor = Record<FieldName, { readonly isGiven: Truth; readonly value: Value }>;

function readDescriptor(m: Machine, atom: Atom, node: t.Node): Descriptor {
  const field = (name: FieldName) => {
    // An outside getter is assumed to do nothing, so we may as well take it for a value.
    const isGiven =
      isOpaque(atom) && (name === "get" || name === "set") ? false : hasProperty(m, [atom], [name], "chain");
    return { isGiven, value: isGiven === false ? NEVER : read(m, [atom], name, node) };
  };
  // In the order in which the engine reads them.
  return {
    enumerable: field("enumerable"),
    configurable: field("configurable"),
    value: field("value"),
    writable: field("writable"),
    get: field("get"),
    set: field("set"),
  };
}

/** `Object.defineProperty`. */
export function defineFromDescriptor(
  m: Machine,
  target: Value,
  keys: readonly Key[],
  descriptors: Value,
  node: t.Node,
): void {
  choose(m, requireObjectCoercible(m, descriptors, node), (atom) => {
    const descriptor = readDescriptor(m, atom, node);
    if (mayBeInvalid(descriptor) && !isOpaque(atom)) mayThrow(m, node);
    const given = [...descriptor.value.value, ...descriptor.get.value, ...descriptor.set.value];
    const isForeign = target.some((atom) => atom instanceof Outside || (isObj(atom) && !m.owns(atom)));
    if (isForeign && descriptor.get.isGiven !== false && m.module.kind === "own") {
      for (const key of keys) m.foreignGetters.add(isUnknownKey(key) ? ANY_KEY : key);
    }
    choose(m, keys, (key) =>
      change(m, target, { key, given, node }, (object) => apply(m, object, key, descriptor, node)),
    );
  });
}

/** A getter must be a function, and cannot come with a value. */
function mayBeInvalid({ get, set, value, writable }: Descriptor): boolean {
  const isAccessorHalf = (atom: Atom) =>
    atom === undefined || isOpaque(atom) || (isObj(atom) && atom.callable !== undefined);
  const isMixed = (get.isGiven || set.isGiven) && (value.isGiven || writable.isGiven);
  return isMixed || ![...get.value, ...set.value].every(isAccessorHalf);
}

/** Of a property that is not configurable, only a writable value may be changed or made read-only. */
function mayBeRefused(traits: number, { get, set, value, writable, enumerable, configurable }: Descriptor): boolean {
  if (!(traits & Trait.Fixed)) return false;
  const mayBeTrue = (field: Descriptor[FieldName]) => field.isGiven !== false && truthOf(field.value) !== false;
  const changesValue = value.isGiven !== false || mayBeTrue(writable);
  const changesListing =
    traits & Trait.Enumerable ? enumerable.isGiven !== false && !truthOf(enumerable.value) : mayBeTrue(enumerable);
  return (
    get.isGiven !== false ||
    set.isGiven !== false ||
    changesListing ||
    mayBeTrue(configurable) ||
    (changesValue && (traits & Trait.ReadOnly) !== 0)
  );
}

function apply(m: Machine, object: Obj, key: Key, descriptor: Descriptor, node: t.Node): void {
  const existing = object.properties.get(key);
  const before = existing?.value ?? [ABSENT];
  const mayBeNew = before.includes(ABSENT);
  const traitsBefore = before.some((slot) => slot !== ABSENT) ? existing!.traits : 0;

  const isExotic =
    object.shape === "typed array"
      ? isNumeric(key)
      : object.shape === "array" && (key === "length" || object.isIrregular);
  if (isExotic) giveUp("unknown-syntax", "a definition that an array may refuse");
  const isFixedAccessor = (traitsBefore & Trait.Fixed) !== 0 && before.some(isAccessor);
  const mayRefuse = object.isLocked || isFixedAccessor || mayBeRefused(traitsBefore, descriptor);
  if (mayRefuse) mayThrow(m, node);

  // A field that is left out keeps what the property had, or else is undefined or false.
  const orKept = ({ isGiven, value }: Descriptor[FieldName], kept: Value) =>
    isGiven ? value : join(value, kept.length === 0 || mayBeNew ? join(kept, UNDEFINED) : kept);
  const accessors = before.filter(isAccessor);
  const half = (name: "get" | "set", pick: (accessor: Accessor) => Value) =>
    orKept(descriptor[name], joinAll(accessors, pick));
  const mayBeAccessor = descriptor.get.isGiven !== false || descriptor.set.isGiven !== false;
  const mayBeData = !descriptor.get.isGiven && !descriptor.set.isGiven;
  const [getter, setter] = [half("get", ({ getter }) => getter), half("set", ({ setter }) => setter)];
  let slots: Slots = mayBeAccessor ? [accessorOf(accessors, getter, setter)] : NEVER;
  if (mayBeData) {
    const mayStayAccessor = !descriptor.value.isGiven && !descriptor.writable.isGiven;
    const isOnlyAccessor =
      accessors.length === before.length && descriptor.value.isGiven === false && descriptor.writable.isGiven === false;
    if (mayStayAccessor) slots = join(slots, accessors);
    if (!isOnlyAccessor) slots = join(slots, orKept(descriptor.value, before.filter(isAtom)));
  }

  let traits = 0;
  for (const [name, yes, no] of ATTRIBUTES) {
    const { isGiven, value } = descriptor[name];
    if (isGiven !== false) traits |= (truthOf(value) === false ? 0 : yes) | (truthOf(value) ? 0 : no);
    if (!isGiven) {
      // An accessor has no `writable` to keep.
      const startsAnew = mayBeNew || (name === "writable" && accessors.length > 0);
      traits |= (traitsBefore & (yes | no)) | (startsAnew ? no : 0);
    }
  }
  if (slots.every(isAccessor)) traits = (traits & ~Trait.ReadOnly) | Trait.Writable;

  setOwn(m, object, key, slots, traits, node, mayRefuse);
}

/** `Object.getOwnPropertyDescriptor`. */
export function describe(m: Machine, target: Value, keys: readonly Key[], node: t.Node): Value {
  return choose(m, requireObjectCoercible(m, target, node), (atom) => {
    if (isOpaque(atom)) return memberOf(atom, ANY_KEY);
    if (!isObj(atom) || m.isBuiltIn(atom) || m.isFromDependency(atom)) return UNKNOWN;
    return choose(m, keys, (key) => describeOwn(m, atom, key, node));
  });
}

function describeOwn(m: Machine, object: Obj, key: Key, node: t.Node): Value {
  const { slots, traits } = lookUp(m, object, key, "own");
  const isExact =
    traits !== 0 && !isUnknownKey(key) && !object.isLocked && object.havoc.length === 0 && !m.isStale(object);
  const build = (place: unknown, fields: Record<string, Value>): Value => {
    const descriptor = createObject(m, place, PLAIN_OBJECT);
    for (const [name, value] of Object.entries(fields)) initialize(m, descriptor, name, value);
    for (const [name, yes, no] of ATTRIBUTES) {
      if (name === "writable" && !fields.value) continue;
      initialize(m, descriptor, name, !isExact || (traits & yes && traits & no) ? BOOLEAN : [(traits & yes) !== 0]);
    }
    return [descriptor];
  };

  const [values, accessors] = [slots.filter(isAtom), slots.filter(isAccessor)];
  return [
    ...(values.length > 0 ? build(node, { value: values }) : NEVER),
    ...(accessors.length > 0
      ? build("accessor", {
          get: joinAll(accessors, ({ getter }) => getter),
          set: joinAll(accessors, ({ setter }) => setter),
        })
      : NEVER),
    ...(slots.includes(ABSENT) ? UNDEFINED : NEVER),
    // Unseen code may have made it an accessor.
    ...(object.havoc.length > 0 ? UNKNOWN : NEVER),
  ];
}
