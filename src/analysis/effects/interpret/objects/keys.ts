import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import {
  ANY_INDEX,
  ANY_KEY,
  isIndex,
  isUnknownKey,
  PLAIN,
  PrivateKey,
  Trait,
  type Key,
  type Obj,
} from "../../model/objects";
import type { Truth } from "../../model/truth";
import {
  ABSENT,
  isKnown,
  isObj,
  isOpaque,
  isSome,
  joinAll,
  STRING,
  SYMBOL,
  type Atom,
  type List,
  type Value,
} from "../../model/values";
import { branch, choose, decide, repeatAnyNumberOfTimes, type Completion } from "../control";
import { runUnknownLoop } from "../nodes/loops";
import { hasProperty, prototypesOf } from "./lookup";
import { read } from "./read";
import { assign, define } from "./write";

export interface Selection {
  readonly strings: boolean;
  readonly symbols: boolean;
  readonly hidden: boolean;
}

const ENUMERABLE_STRINGS: Selection = { strings: true, symbols: false, hidden: false };
const ENUMERABLE: Selection = { strings: true, symbols: true, hidden: false };

interface Keys {
  /** In the order in which the engine lists them. `isListed` is undefined for a key that may be missing. */
  readonly known: { key: string | symbol; isListed: Truth }[];
  /** There may be others, or the order is unknown. */
  readonly isOpen: boolean;
}

const UNKNOWN_KEYS: Keys = { known: [], isOpen: true };
const rank = (key: Key) => (isIndex(key) ? Number(key) : typeof key === "string" ? 2 ** 53 : 2 ** 54);

function ownKeys(m: Machine, atom: Atom, { strings, symbols, hidden }: Selection): Keys {
  if (!isObj(atom)) {
    const isKeyless = isKnown(atom)
      ? typeof atom !== "string"
      : isSome(atom) && atom.type !== "string" && atom.type !== "primitive";
    return { known: [], isOpen: !isKeyless };
  }
  // Engines add to the constructors, as with `Error.stackTraceLimit`.
  if (m.isBuiltIn(atom)) {
    return hidden || m.patches.has(atom) || atom.properties.has("prototype")
      ? UNKNOWN_KEYS
      : { known: [], isOpen: false };
  }

  if (m.isFromDependency(atom) && !atom.isFrozen) return UNKNOWN_KEYS;

  m.budget.spend(atom.properties.size);
  let isOpen =
    atom.havoc.length > 0 || m.isStale(atom) || (strings && (atom.isShuffled || atom.shape === "typed array"));
  const known: Keys["known"] = [];
  for (const [key, { value, traits }] of atom.properties) {
    if (key instanceof PrivateKey || value.every((slot) => slot === ABSENT)) continue;
    if (isUnknownKey(key)) isOpen ||= key === ANY_KEY || strings;
    else if ((typeof key === "string" ? strings : symbols) && (hidden || traits & Trait.Enumerable)) {
      const isCertain = !value.includes(ABSENT) && (hidden || !(traits & Trait.Hidden));
      known.push({ key, isListed: isCertain || undefined });
    }
  }
  return { known: known.sort((a, b) => rank(a.key) - rank(b.key)), isOpen };
}

const anyKeyOf = ({ strings, symbols }: Selection): Value => [...(strings ? STRING : []), ...(symbols ? SYMBOL : [])];

/** The keys as `Object.keys` and its kin return them. */
export function listKeys(m: Machine, target: Value, selection: Selection): List {
  const all = target.map((atom) => ownKeys(m, atom, selection));
  if (all.some(({ isOpen }) => isOpen)) return { items: [], rest: anyKeyOf(selection) };
  const known = all.flatMap((keys) => keys.known);
  if (known.length === 0 || (all.length === 1 && known.every(({ isListed }) => isListed))) {
    return { items: known.map(({ key }) => [key]) };
  }
  return { items: [], rest: joinAll(known, ({ key }) => [key]) };
}

/** A getter that ran for an earlier key may have deleted this one, or hidden it. */
export function isStillListed(m: Machine, source: Atom, key: Atom): Truth {
  const isKey = typeof key === "string" || typeof key === "symbol";
  const property = isKey && isObj(source) && m.owns(source) ? source.properties.get(key) : undefined;
  if (!property) return true;
  if (property.value.every((slot) => slot === ABSENT) || !(property.traits & Trait.Enumerable)) return false;
  return property.value.includes(ABSENT) || property.traits & Trait.Hidden ? undefined : true;
}

/** Runs the body of `for (key in atom)`. */
export function forEachInheritedKey(
  m: Machine,
  atom: Atom,
  node: t.Node,
  body: (key: Value) => Completion,
): Completion {
  const { known, isOpen } = inheritedKeys(m, atom);
  if (isOpen) return runUnknownLoop(m, node, () => body(STRING));
  for (const { key, isListed } of known) {
    // The body may have deleted it.
    const isStillThere = hasProperty(m, [atom], [key], "chain");
    const completion = branch(m, isStillThere === false ? false : isListed && isStillThere, () => body([key]));
    if (completion) return completion;
  }
  return undefined;
}

function inheritedKeys(m: Machine, atom: Atom): Keys {
  const own = ownKeys(m, atom, ENUMERABLE_STRINGS);
  const nearer: Obj[] = [];
  for (let object = atom; isObj(object) && !own.isOpen;) {
    nearer.push(object);
    const [prototype, ...others] = prototypesOf(m, object);
    if (others.length > 0 || isOpaque(prototype) || nearer.includes(prototype as Obj)) return UNKNOWN_KEYS;
    const inherited = ownKeys(m, prototype, ENUMERABLE_STRINGS);
    if (inherited.isOpen) return UNKNOWN_KEYS;
    for (const entry of inherited.known) {
      const shadows = nearer.map((near) => hasProperty(m, [near], [entry.key], "own"));
      if (shadows.includes(undefined)) return UNKNOWN_KEYS;
      if (!shadows.includes(true)) own.known.push(entry);
    }
    object = prototype;
  }
  return own;
}

/** `{ ...source }` defines properties, while `Object.assign` runs setters. */
export function copyProperties(
  m: Machine,
  target: Value,
  source: Value,
  how: "define" | "assign",
  node: t.Node,
  except: readonly (readonly Key[])[] = [],
): void {
  const copy = (from: Atom, key: Key) => {
    const value = m.implicitly(() => read(m, [from], key, node));
    if (how === "assign") assign(m, target, [key], value, node);
    else define(m, target, [key], value, PLAIN, node);
  };
  const isExcluded = (key: Key): Truth => {
    if (except.some((keys) => keys.length === 1 && keys[0] === key)) return true;
    return except.some((keys) => keys.includes(key) || keys.some(isUnknownKey)) ? undefined : false;
  };

  choose(m, source, (from) => {
    const { known, isOpen } = ownKeys(m, from, ENUMERABLE);
    const isOrderless = isObj(from) && from.isShuffled;
    for (const { key, isListed } of known) {
      const excluded = isExcluded(key);
      const isThere = isListed && isStillListed(m, from, key);
      decide(
        m,
        excluded === undefined ? undefined : !excluded && isThere,
        (copies) => void (copies && copy(from, key)),
      );
    }
    if (!isOpen) return;
    if (isOrderless) for (const atom of target) if (isObj(atom) && m.owns(atom)) m.mark(atom, "isShuffled", true);
    const key = isObj(from) || isOpaque(from) ? ANY_KEY : ANY_INDEX;
    repeatAnyNumberOfTimes(m, () => copy(from, key));
  });
}
