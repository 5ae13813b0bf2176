import {
  ANYTHING,
  Flow,
  GLOBAL_OBJECT,
  INHERITED_KEY,
  INHERITED_VALUE,
  LINK_KEYS,
  NAMED,
  NOTHING,
  NUMBER,
  only,
  OUTSIDE,
  PLATFORM,
  SETTER,
  UNKNOWN,
  UNKNOWN_PROTOTYPE,
  Untracked,
  type Item,
} from "./flow";
import { isExternal, type Heap } from "./heap";
import { languageGlobals, platformGlobals } from "./host-names.json";
import type { Site } from "./regions";
import { Fate, Token } from "./tokens";

/** A name, or what a computed key may be. */
export type Key = string | Flow;

const reflectors = new Map<string, Untracked>();

const REFLECTORS = ["Object", "Reflect", "Array", "Function"] as const;

/** These and their members keep their identity, since programs give them other names. */
function reflector(name: string): Untracked {
  if (!reflectors.has(name)) reflectors.set(name, new Untracked(name));
  return reflectors.get(name)!;
}

let globals: Map<string, Item> | undefined;

export function globalNamed(name: string): Item {
  globals ??= new Map([
    ...platformGlobals.split(" ").map((each): [string, Item] => [each, PLATFORM]),
    ...[...languageGlobals.split(" "), "console"].map((each): [string, Item] => [each, UNKNOWN]),
    ...["globalThis", "window", "self", "global", "top", "parent", "opener"].map((each): [string, Item] => [
      each,
      GLOBAL_OBJECT,
    ]),
    // What it runs is not in the build.
    ["eval", OUTSIDE],
    ...REFLECTORS.map((each): [string, Item] => [each, reflector(each)]),
  ]);
  return globals.get(name) ?? OUTSIDE;
}

function memberOfUntracked(item: Untracked, key: Key): Item {
  if (item === GLOBAL_OBJECT) return typeof key === "string" ? globalNamed(key) : OUTSIDE;
  if (item === OUTSIDE || item === PLATFORM) return item;
  if (key === "length") return NUMBER;
  const owner = REFLECTORS.find((name) => name === item.name);
  if (owner && typeof key === "string" && key in globalThis[owner]) return reflector(`${owner}.${key}`);
  return key === "__proto__" || key === "prototype" ? UNKNOWN_PROTOTYPE : UNKNOWN;
}

/** Does the object get this key from one of the language's prototypes? */
export function isInnate({ kind }: Token, key: string): boolean {
  if (key === "constructor") return kind === "object" || kind === "array" || kind === "function";
  return key in (kind === "array" ? Array.prototype : kind === "function" ? Function.prototype : Object.prototype);
}

const linkNamedBy = (key: Item) => LINK_KEYS.find((each) => each === key)?.name;

const showsNoName = (key: Item) => key === NUMBER || key === NAMED || linkNamedBy(key) !== undefined;

/** Runs `action` once, if the key may be one that the program's text does not show. */
export function ifUnknown(heap: Heap, key: Flow, action: () => void): void {
  let isDone = false;
  heap.watch(key, (item) => {
    if (isDone || showsNoName(item)) return;
    isDone = true;
    action();
  });
}

export function readInto(heap: Heap, result: Flow, item: Item, key: Key, site: Site): void {
  if (item === UNKNOWN && typeof key !== "string") {
    heap.watch(key, (each) => each === INHERITED_KEY && heap.add(result, INHERITED_VALUE));
  }
  if (item instanceof Untracked) return heap.add(result, memberOfUntracked(item, key));
  const take = (flow: Flow) => heap.watch(flow, (value) => heap.add(result, value === SETTER ? UNKNOWN : value));
  if (typeof key !== "string") {
    take(heap.items(item));
    let isTaken = false;
    heap.watch(key, (each) => {
      const link = linkNamedBy(each);
      if (link) return readInto(heap, result, item, link, site);
      if (each !== NUMBER && !isTaken) take(heap.contents(item));
      isTaken ||= each !== NUMBER;
    });
    return ifUnknown(heap, key, () => heap.doom(item, Fate.IndexedBelow, { code: "indexed", site }));
  }

  if (key === "length" && (item.kind === "array" || item.callable)) heap.add(result, NUMBER);
  else if (isInnate(item, key)) heap.add(result, UNKNOWN);
  if (key === "__proto__") heap.connect(heap.parents(item, "prototypes"), result);
  else if (item.kind !== "array" || !isInnate(item, key)) take(heap.property(item, key));
}

export function read(heap: Heap, target: Flow, key: Key, site: Site): Flow {
  if (target === NOTHING) return NOTHING;
  const [single, other] = target.items;
  const isFixed = !target.watchers && !other && typeof key === "string";
  if (isFixed && single instanceof Untracked) return only(memberOfUntracked(single, key));
  const result = new Flow();
  heap.watch(target, (item) => readInto(heap, result, item, key, site));
  return result;
}

export function write(heap: Heap, target: Flow, key: Key, value: Flow, site: Site): void {
  if (typeof key !== "string") {
    heap.watch(key, (each) => {
      const link = linkNamedBy(each);
      if (link) write(heap, target, link, value, site);
    });
  }
  heap.watch(target, (item) => {
    // `document[PRIVATE] = cache` publishes nothing, as `document.api = api` may.
    if (item === PLATFORM && typeof key !== "string") return heap.lose(value, site);
    if (item instanceof Untracked) return writeUntracked(heap, item, key, value, site);
    if (key === "__proto__") return heap.connect(value, heap.parents(item, "prototypes"));
    if (typeof key === "string") return writeNamed(heap, item, key, value, site);
    heap.passOn(value, heap.items(item));
    if (item.kind === "array") return;
    // The key may be `Symbol.toPrimitive`.
    bindReceivers(heap, value, item);
    ifUnknown(heap, key, () => heap.doom(item, Fate.Copied, { code: "copied", site }));
    // The key may be that of a setter.
    if (item.kind === "instance") heap.lose(value, site);
  });
}

/** The language calls these on an object that has gone nowhere, as in `"" + a` and `await a`. */
const CALLED_IN_PLACE = new Set(["toString", "valueOf", "then"]);

function writeNamed(heap: Heap, token: Token, key: string, value: Flow, site: Site): void {
  heap.passOn(value, heap.property(token, key));
  // After `list.push = …`, our model of an array no longer holds.
  if (token.kind === "array" && key !== "length" && isInnate(token, key)) heap.lose(only(token), site);
  if (!CALLED_IN_PLACE.has(key)) return;
  heap.lose(value, site);
  bindReceivers(heap, value, token);
  heap.watch(value, (item) => item === UNKNOWN && heap.lose(heap.receivers(token), site));
}

export function writeUntracked(heap: Heap, target: Untracked, key: Key | undefined, value: Flow, site: Site): void {
  if (typeof key === "string" && target.name.endsWith(".prototype")) heap.add(heap.patch(key), UNKNOWN);
  give(heap, value, target, site);
}

/** For functions that run with no call in sight, such as getters. */
export function bindReceivers(heap: Heap, functions: Flow, holder: Token): void {
  if (!functions.watchers && !functions.items.some((item) => item instanceof Token)) return;
  heap.watch(functions, (item) => {
    if (item instanceof Token && item.callable) heap.connect(heap.receivers(holder), item.callable.self);
  });
}

/** Stores a value in, or passes it to, something that we do not follow. */
export function give(heap: Heap, value: Flow, receiver: Untracked, site: Site): void {
  if (isExternal(receiver)) heap.doomAll(value, Fate.Handed, { code: "handed-out", site });
  else heap.lose(value, site);
}

/** `{ ...source }` and `Object.assign(target, source)`. */
export function copy(heap: Heap, target: Flow, source: Flow, site: Site): void {
  heap.watch(
    source,
    (item) =>
      item instanceof Token && item.kind !== "instance" && heap.doom(item, Fate.Copied, { code: "copied", site }),
  );
  heap.watch(target, (item) => {
    if (item instanceof Untracked) return give(heap, source, item, site);
    heap.connect(source, heap.parents(item, "sources"));
    heap.doom(item, Fate.Copied, { code: "copied", site });
  });
}

/** What iterating over a value gives. */
export function itemsOf(heap: Heap, iterable: Flow, site: Site): Flow {
  if (iterable === ANYTHING) return ANYTHING;
  const result = new Flow();
  heap.watch(iterable, (item) => {
    if (item instanceof Token && item.kind === "array") return heap.connect(heap.items(item), result);
    heap.doom(item, Fate.Lost, { code: "lost", site });
    heap.add(result, item === OUTSIDE ? item : UNKNOWN);
  });
  return result;
}

/** What `for…in` over a value gives. */
export function keysOf(heap: Heap, object: Flow, site: Site): Flow {
  heap.list(object, Fate.EnumeratedAbove, site);
  const keys = new Flow([UNKNOWN]);
  heap.watch(object, (item) => item === UNKNOWN && heap.add(keys, INHERITED_KEY));
  return keys;
}

export function arrayOf(heap: Heap, items: Flow): Flow {
  const array = new Token("array");
  heap.connect(items, heap.items(array));
  return only(array);
}
