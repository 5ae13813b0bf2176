import type * as t from "@babel/types";
import { choose } from "../interpret/control";
import { accessorOf } from "../interpret/nodes/classes";
import { createObject, initialize, PLAIN_OBJECT } from "../interpret/objects/allocation";
import { hasProperty, lookUp } from "../interpret/objects/lookup";
import { read, requireObjectCoercible } from "../interpret/objects/read";
import { change, setOwn } from "../interpret/objects/write";
import type { Machine } from "../machine";
import { ANY_KEY, isUnknownKey, Trait, type Key, type Obj } from "../model/objects";
import { memberOf, UNKNOWN } from "../model/outside";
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

const ATTRIBUTES = [
  ["enumerable", Trait.Enumerable, Trait.Hidden],
  ["writable", Trait.Writable, Trait.ReadOnly],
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
    const given = [...descriptor.value.value, ...descriptor.get.value, ...descriptor.set.value];
    choose(m, keys, (key) =>
      change(m, target, { key, given, node }, (object) => apply(m, object, key, descriptor, node)),
    );
  });
}

function apply(m: Machine, object: Obj, key: Key, descriptor: Descriptor, node: t.Node): void {
  const existing = object.properties.get(key);
  const before = existing?.value ?? [ABSENT];
  const mayBeNew = before.includes(ABSENT);
  const traitsBefore = before.some((slot) => slot !== ABSENT) ? existing!.traits : 0;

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
    if (!isGiven) traits |= (traitsBefore & (yes | no)) | (mayBeNew ? no : 0);
  }
  if (slots.every(isAccessor)) traits = (traits & ~Trait.ReadOnly) | Trait.Writable;

  const isFinal = (traitsBefore & Trait.Fixed) !== 0 && (traitsBefore & Trait.ReadOnly) !== 0;
  setOwn(m, object, key, slots, traits, node, object.isLocked || isFinal);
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
  ];
}
