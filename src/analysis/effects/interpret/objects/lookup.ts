import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import {
  ANY_INDEX,
  ANY_KEY,
  isNumeric,
  isUnknownKey,
  PrivateKey,
  PROTOTYPES,
  Trait,
  type Key,
  type Obj,
} from "../../model/objects";
import { DEPENDENCY_STATE, HAVOC, memberOf, PROXY, UNKNOWN } from "../../model/outside";
import { agree, mayBeMissing, WELL_KNOWN_SYMBOLS, type Truth } from "../../model/truth";
import {
  ABSENT,
  isAccessor,
  isAtom,
  isKnown,
  isObj,
  isOpaque,
  isSome,
  join,
  MISSING,
  NEVER,
  NUMBER,
  type Atom,
  type Slot,
  type Slots,
  type Value,
} from "../../model/values";
import { isBelieved, isOpenToPatches, mayBeAssigned, withoutResults } from "../imports/beliefs";
import { linkUsed } from "../imports/linking";
import { inheritedAccessors } from "../outside/reads";

export interface Found {
  readonly slots: Slots;
  /** The traits of every property that may be the one. */
  readonly traits: number;
}

/** The prelude lists every member of these. Any other built-in may have more than we know of. */
const COMPLETE = new Set<Obj>([
  PROTOTYPES.object,
  PROTOTYPES.function,
  PROTOTYPES.array,
  PROTOTYPES.string,
  PROTOTYPES.number,
  PROTOTYPES.boolean,
]);

/** A prototype that the prelude only sketches may have its own, so the one on `Object.prototype` proves nothing. */
const OFTEN_OVERRIDDEN = new Set<Key>(["constructor", "toLocaleString", "toString"]);

/** The well-known symbols that such a built-in may have as keys. */
const ON_BUILT_INS = new Set<Key>(
  [...WELL_KNOWN_SYMBOLS].flatMap(([name, symbol]) =>
    /^(hasInstance|isConcatSpreadable|toPrimitive)$/.test(name) ? [] : symbol,
  ),
);

const TYPED_ITEM: Slots = [...NUMBER, ABSENT];
const isFinal = (traits: number) => (traits & (Trait.Writable | Trait.Configurable)) === 0;
const withoutAbsent = (slots: Slots): Slots =>
  slots.includes(ABSENT) ? slots.filter((slot) => slot !== ABSENT) : slots;

/** What our own code has put under a key. */
function ownSlots(m: Machine, object: Obj, key: Key): Slots {
  const { properties } = object;
  if (object.shape === "typed array" && (key === ANY_KEY || isNumeric(key))) return TYPED_ITEM;
  if (!isUnknownKey(key)) {
    const slots = properties.get(key)?.value ?? MISSING;
    const anyIndex = properties.get(ANY_INDEX);
    return anyIndex && isNumeric(key) ? join(slots, withoutAbsent(anyIndex.value)) : slots;
  }
  // A computed key is assumed not to name a member of a built-in, or `groups[name]` might be `Object`.
  if (m.isBuiltIn(object)) return MISSING;
  let slots = MISSING;
  for (const [other, { value }] of properties) {
    m.budget.spend(slots.length);
    if (key === ANY_KEY ? !(other instanceof PrivateKey) : isNumeric(other)) slots = join(slots, value);
  }
  return slots;
}

/** What else may be there: written under an unknown key, or by code that we did not see. */
function unseenWrites(m: Machine, object: Obj, key: Key): Slots {
  const anyKey = object.properties.get(ANY_KEY);
  let slots: Slots = m.isStale(object) ? join(object.havoc, HAVOC) : object.havoc;
  if (anyKey && !(key instanceof PrivateKey)) slots = join(slots, withoutAbsent(anyKey.value));
  return slots;
}

function isPatched(m: Machine, object: Obj, key: Key): boolean {
  const keys = m.patches.get(object);
  return keys !== undefined && (keys.has(key) || keys.has(ANY_KEY) || isUnknownKey(key));
}

/** Has the module changed this key on a built-in that the object may inherit from? */
export function mayInheritPatch(m: Machine, start: Obj, key: Key): boolean {
  if (m.patches.size === 0) return false;
  const patched = [...m.patches.keys()].filter((object) => m.isBuiltIn(object) && isPatched(m, object, key));
  if (patched.length === 0) return false;
  const chain = new Set<Atom>([start]);
  for (const link of chain) {
    if (link === null) continue;
    if (!isObj(link) || patched.includes(link)) return true;
    const hasKnownPrototype = m.owns(link) ? link.havoc.length === 0 && !m.isStale(link) : COMPLETE.has(link);
    if (!hasKnownPrototype) return true;
    for (const prototype of link.prototype.value) chain.add(prototype);
  }
  return false;
}

/** Most lookups find a property of the module's own object that nothing unseen can have touched. */
function findCertain(m: Machine, object: Obj, key: Key): Found | undefined {
  if (typeof key !== "string" || !m.owns(object) || object.havoc.length > 0 || m.isStale(object)) return undefined;
  const { properties, shape } = object;
  const property = properties.get(key);
  if (!property || shape === "typed array" || properties.has(ANY_KEY) || properties.has(ANY_INDEX)) return undefined;
  if (property.value.length === 0 || property.value.includes(ABSENT)) return undefined;
  m.budget.spend(1);
  return { slots: property.value, traits: property.traits };
}

/** Finds what a key may refer to on an object, or on its prototypes too. */
export function lookUp(m: Machine, start: Obj, key: Key, extent: "own" | "chain", node?: t.Node): Found {
  const certain = findCertain(m, start, key);
  if (certain) return certain;
  let slots: Slots = NEVER;
  let shadows: Slots = NEVER;
  let traits = 0;
  let isIncomplete = false;
  let passesDependency = false;
  let mayBePatched = false;
  const chain = [start];
  for (const object of chain) {
    m.budget.spend(1);
    if (m.isFromDependency(object)) {
      const found = findOnDependency(m, object, key, node);
      slots = join(slots, withoutAbsent(found.slots));
      traits |= found.traits;
      mayBePatched ||= isOpenToPatches(m, object, key);
      if (mayBePatched && found.traits !== 0 && !isFinal(found.traits)) slots = join(slots, DEPENDENCY_STATE);
      if (!found.slots.includes(ABSENT)) continue;
      passesDependency = true;
      shadows = join(shadows, object.havoc.length > 0 || object.properties.has(ANY_KEY) ? DEPENDENCY_STATE : NEVER);
      slots = join(
        slots,
        extent === "own" || key instanceof PrivateKey ? MISSING : inherit(m, object, key, chain, node),
      );
      continue;
    }
    const own = ownSlots(m, object, key);
    const isPresent = own !== MISSING && (own.length > 1 || own[0] !== ABSENT);
    const ownTraits = (isPresent && object.properties.get(key)?.traits) || 0;
    traits |= ownTraits;
    if (isPresent) slots = join(slots, withoutAbsent(own));

    if (!m.isBuiltIn(object)) {
      if (!isPresent) shadows = join(shadows, unseenWrites(m, object, key));
      else if (!ownTraits || !isFinal(ownTraits)) slots = join(slots, unseenWrites(m, object, key));
    } else if (isPatched(m, object, key)) {
      slots = join(slots, HAVOC);
    } else if (isPresent && object !== PROTOTYPES.object && shadows.length > 0 && !m.outline.assignsKey(key)) {
      // Others are assumed not to hide a built-in method, or `list.map` would be unknown once `list` has been given.
      // Our own `list.map = spy` may have run unseen, in a callback or a unit that was abandoned.
      shadows = NEVER;
    }
    if (isPresent && !own.includes(ABSENT)) continue;

    const isPartial = m.isBuiltIn(object) && !COMPLETE.has(object);
    isIncomplete ||= isPartial;
    if (isPartial && !object.callable && OFTEN_OVERRIDDEN.has(key)) {
      slots = join(slots, UNKNOWN);
      continue;
    }
    if (extent === "own" || key instanceof PrivateKey) slots = join(slots, MISSING);
    else slots = join(slots, inherit(m, object, key, chain, node));
  }
  // Any module may have added the property, as in `options.onNode = hook`.
  if (passesDependency && slots.includes(ABSENT)) slots = join(slots, DEPENDENCY_STATE);
  if (isIncomplete && slots.includes(ABSENT) && (typeof key === "string" ? !isNumeric(key) : ON_BUILT_INS.has(key))) {
    slots = join(slots, UNKNOWN);
  }
  return { slots: join(slots, shadows), traits };
}

function findOnDependency(m: Machine, object: Obj, key: Key, node: t.Node | undefined): Found {
  const property = object.properties.get(key);
  const isReplaced = isPatched(m, object, key) || m.replacedKeys.has(key) || m.replacedKeys.has(ANY_KEY);
  const isUntouched = object.isFrozen || (!isReplaced && object.havoc.length === 0 && !object.properties.has(ANY_KEY));
  if (property && (isUntouched || isFinal(property.traits)) && isBelieved(object, key, property)) {
    const slots = withoutResults(property.value);
    return {
      slots: slots.every(isAtom) ? linkUsed(m, slots, node ?? m.outline.program) : slots,
      traits: property.traits,
    };
  }
  if (!property && !isUnknownKey(key) && !isReplaced && !mayBeAssigned(object, key)) {
    return { slots: MISSING, traits: 0 };
  }
  // Whatever else may be there by now, a getter or a setter that the module left may be too.
  const candidates = key === ANY_KEY ? [...object.properties.values()] : property ? [property] : [];
  m.budget.spend(candidates.length >> 3);
  const accessors = candidates.flatMap(({ value }) => value.filter(isAccessor));
  return { slots: [...accessors, ...DEPENDENCY_STATE, ABSENT], traits: 0 };
}

/** Extends the chain by an object's prototypes, and returns what the ends of the chain give. */
function inherit(m: Machine, object: Obj, key: Key, chain: Obj[], node: t.Node | undefined): Slots {
  let slots: Slots = NEVER;
  for (const prototype of prototypesOf(m, object, node)) {
    if (isOpaque(prototype)) {
      slots = join(slots, memberOf(prototype, key, node));
      // Only a read or a write comes with its node. `"k" in a` runs no accessor, and needs no look at the source.
      if (node) slots = join(slots, inheritedAccessors(m, prototype, key, node));
    } else if (!isObj(prototype)) slots = join(slots, MISSING);
    else if (!chain.includes(prototype)) chain.push(prototype);
    else slots = join(slots, MISSING);
  }
  return slots;
}

export function prototypesOf(m: Machine, object: Obj, node?: t.Node): Value {
  const { value } = object.prototype;
  if (value.includes(PROXY)) giveUp("unknown-syntax", "a Proxy on a prototype chain");
  if (m.isFromDependency(object) && m.patches.get(object)?.has(ANY_KEY)) return DEPENDENCY_STATE;
  return value.some(isOpaque)
    ? linkUsed(m, m.owns(object) ? value : withoutResults(value), node ?? m.outline.program)
    : value;
}

/** Where the members of a primitive come from. */
export function prototypeOfPrimitive(atom: Atom): Obj | undefined {
  const type = isSome(atom) ? atom.type : typeof atom;
  return type === "primitive" || type === "object" || type === "undefined" ? undefined : PROTOTYPES[type];
}

function presenceOf(slots: Slots): Truth {
  return agree(slots, (slot: Slot) =>
    slot === ABSENT ? false : isAtom(slot) && isObj(slot) && mayBeMissing(slot) ? undefined : true,
  );
}

export function hasProperty(m: Machine, target: Value, keys: readonly Key[], extent: "own" | "chain"): Truth {
  return agree(target, (atom) => agree(keys, (key) => has(m, atom, key, extent)));
}

function has(m: Machine, atom: Atom, key: Key, extent: "own" | "chain"): Truth {
  if (!isObj(atom)) return isKnown(atom) && typeof atom !== "string" ? false : undefined;
  // `"flat" in Array.prototype` asks about the engine.
  if (m.isBuiltIn(atom) || atom.havoc.length > 0 || m.isStale(atom)) return undefined;
  const { slots, traits } = lookUp(m, atom, key, extent);
  const isFromOutside = traits === 0 && slots.some(isOpaque);
  return isFromOutside || (extent === "chain" && isOnRecentPrototype(m, atom, key)) ? undefined : presenceOf(slots);
}

/** `"sticky" in /a/` and `"size" in new Map()` ask about the engine too. */
function isOnRecentPrototype(m: Machine, object: Obj, key: Key): boolean {
  return object.prototype.value.some((prototype) => {
    return isObj(prototype) && m.isBuiltIn(prototype) && !COMPLETE.has(prototype) && prototype.properties.has(key);
  });
}
