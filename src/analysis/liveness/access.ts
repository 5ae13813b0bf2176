import {
  ANYTHING,
  Container,
  PointsToSet,
  INHERITED_KEY,
  INHERITED_VALUE,
  isSpeltOut,
  LINK_KEYS,
  NAMED,
  NOTHING,
  NUMBER,
  only,
  OUTSIDE,
  PLATFORM,
  Reading,
  SETTER,
  SYMBOL,
  UNKNOWN,
  Untracked,
  type Item,
} from "./points-to";
import { inspectorNamed, memberOfUntracked } from "./globals";
import { isExternal } from "./escapes";
import type { Heap } from "./heap";
import type { Site } from "./regions";
import { Escape, AllocationSite } from "./allocations";

/** A name, or what a computed key may be. */
export type Key = string | PointsToSet;

/** Does the object inherit this key from a built-in prototype? */
export function isInnate({ kind }: AllocationSite, key: string): boolean {
  if (key === "constructor") return kind === "object" || kind === "array" || kind === "function";
  return key in (kind === "array" ? Array.prototype : kind === "function" ? Function.prototype : Object.prototype);
}

/** An array's `toString` is not that of other objects. */
export const innateValue = ({ kind }: AllocationSite, key: string): Untracked =>
  (kind === "array" && key === "toString" ? undefined : inspectorNamed(key)) ?? UNKNOWN;

/** A plain object does not count, since its built-in methods neither store nor pass on their arguments. */
export const hasBuiltInMethods = (item: Item): boolean =>
  item instanceof AllocationSite && (item.kind === "array" || item.kind === "function");

const linkNamedBy = (key: Item) => LINK_KEYS.find((each) => each === key)?.name;

/** Runs `action` once, if the key may be one that the program's text does not show. */
export function ifUnknown(heap: Heap, key: PointsToSet, action: () => void): void {
  let isDone = false;
  heap.watch(key, (item) => {
    if (isDone || isSpeltOut(item)) return;
    isDone = true;
    action();
  });
}

export function readInto(heap: Heap, result: Reading, item: Item, key: Key, site: Site): void {
  if (typeof key !== "string") return readComputed(heap, result, item, key, site);
  if (item instanceof Untracked) return heap.add(result, memberOfUntracked(item, key));
  if (key === "length" && (item.kind === "array" || item.callable)) heap.add(result, NUMBER);
  else if (isInnate(item, key)) heap.add(result, innateValue(item, key));
  if (key === "__proto__") heap.connect(heap.parents(item, "prototypes"), result);
  else if (item.kind !== "array" || !isInnate(item, key)) heap.connect(heap.property(item, key), result);
}

function readComputed(heap: Heap, result: Reading, item: Item, key: PointsToSet, site: Site): void {
  if (item === UNKNOWN) heap.watch(key, (each) => each === INHERITED_KEY && heap.add(result, INHERITED_VALUE));
  if (item instanceof Untracked) return heap.add(result, memberOfUntracked(item, key));
  heap.connect(heap.items(item), result);
  let isTaken = false;
  heap.watch(key, (each) => {
    const link = linkNamedBy(each);
    if (link) return readInto(heap, result, item, link, site);
    // The key may be `"push"` or `Symbol.iterator`.
    if (hasBuiltInMethods(item) && (each === NAMED || each === SYMBOL)) heap.add(result, UNKNOWN);
    if (each === NUMBER || each === SYMBOL || isTaken) return;
    isTaken = true;
    heap.connect(heap.contents(item), result);
  });
  ifUnknown(heap, key, () => heap.mark(item, Escape.IndexedBelow, { code: "indexed", site }));
}

export function read(heap: Heap, target: PointsToSet, key: Key, site: Site): PointsToSet {
  if (target === NOTHING) return NOTHING;
  const [single, other] = target.items;
  const isFixed = !target.watchers && !other && typeof key === "string";
  if (isFixed && single instanceof Untracked) return only(memberOfUntracked(single, key));
  const result = new Reading();
  heap.watch(target, (item) => readInto(heap, result, item, key, site));
  return result;
}

export function write(heap: Heap, target: PointsToSet, key: Key, value: PointsToSet, site: Site): void {
  if (typeof key !== "string") {
    heap.watch(key, (each) => {
      const link = linkNamedBy(each);
      if (link) write(heap, target, link, value, site);
    });
  }
  heap.watch(target, (item) => {
    // `document[PRIVATE] = cache` publishes nothing, as `document.api = api` may.
    if (item === PLATFORM && typeof key !== "string") return heap.escape(value, site);
    if (item instanceof Untracked) return writeUntracked(heap, item, key, value, site);
    if (key === "__proto__") return heap.connect(value, heap.parents(item, "prototypes"));
    if (typeof key === "string") return writeNamed(heap, item, key, value, site);
    heap.passOn(value, heap.items(item));
    if (item.kind === "array") return escapeIfMethodIsReplaced(heap, item, key, value, site);
    // The key may be `Symbol.toPrimitive`.
    bindThis(heap, value, only(item));
    ifUnknown(heap, key, () => {
      heap.mark(item, Escape.Copied, { code: "copied", site });
      if (item.callable) heap.mayReplacePrototype(item, value);
    });
    // The key may be that of an inherited setter.
    heap.watch(heap.parents(item, "prototypes"), () => heap.escape(value, site));
  });
}

/** After `list[Symbol.iterator] = …`, our model of an array no longer holds. */
function escapeIfMethodIsReplaced(
  heap: Heap,
  array: AllocationSite,
  key: PointsToSet,
  value: PointsToSet,
  site: Site,
): void {
  heap.watch(key, (each) => {
    if (each !== NAMED && each !== SYMBOL) return;
    heap.watch(value, (item) => {
      if (!(item instanceof AllocationSite) || !item.callable) return;
      bindThis(heap, only(item), only(array));
      heap.escape(only(array), site);
    });
  });
}

/** The engine calls these implicitly, even on an object that has not escaped, as in `"" + a` and `await a`. */
const CALLED_IN_PLACE = new Set(["toString", "valueOf", "then"]);

function writeNamed(heap: Heap, allocation: AllocationSite, key: string, value: PointsToSet, site: Site): void {
  heap.passOn(value, heap.property(allocation, key));
  // After `list.push = …`, our model of an array no longer holds.
  if (allocation.kind === "array" && key !== "length" && isInnate(allocation, key)) heap.escape(only(allocation), site);
  // However a function got onto a class or its instance, as in `A.prototype.run = wrap(run)`, it is a method.
  const isMethod = allocation.kind !== "object" && allocation.kind !== "array" && key !== "constructor";
  if (isMethod || CALLED_IN_PLACE.has(key)) bindThis(heap, value, only(allocation));
  if (!CALLED_IN_PLACE.has(key)) return;
  heap.escape(value, site);
  heap.watch(value, (item) => item === UNKNOWN && heap.escape(heap.receivers(allocation), site));
}

export function writeUntracked(
  heap: Heap,
  target: Untracked,
  key: Key | undefined,
  value: PointsToSet,
  site: Site,
): void {
  if (target.name.endsWith(".prototype")) {
    heap.add(heap.patch(typeof key === "string" ? key : target.name), UNKNOWN);
  }
  give(heap, value, target, site);
}

/** A method may run on its holder, or on any heir of that, with no call in sight: as a getter, or through an escaped value. */
export function bindThis(heap: Heap, functions: PointsToSet, holders: PointsToSet): void {
  heap.watch(functions, (item) => {
    const self = item instanceof AllocationSite ? item.callable?.self : undefined;
    if (!self) return;
    heap.watch(holders, (holder) =>
      heap.connect(holder instanceof AllocationSite ? heap.receivers(holder) : only(holder), self),
    );
  });
}

/** The language calls what `get toString()` gives as a method. */
export function bindThisOfResults(heap: Heap, getters: PointsToSet, holders: PointsToSet): void {
  heap.watch(
    getters,
    (item) => item instanceof AllocationSite && item.callable && bindThis(heap, item.callable.result, holders),
  );
}

/** Stores a value in, or passes it to, something that we do not follow. */
export function give(heap: Heap, value: PointsToSet, receiver: Untracked, site: Site): void {
  if (isExternal(receiver)) heap.markAll(value, Escape.External, { code: "handed-out", site });
  else if (receiver instanceof Container) heap.hold(receiver, value);
  else heap.escape(value, site);
}

/** `{ ...source }` and `Object.assign(target, source)`. */
export function copy(heap: Heap, target: PointsToSet, source: PointsToSet, site: Site): void {
  heap.watch(
    source,
    (item) =>
      item instanceof AllocationSite &&
      item.kind !== "instance" &&
      heap.mark(item, Escape.Copied, { code: "copied", site }),
  );
  heap.watch(target, (item) => {
    if (item instanceof Untracked) return writeUntracked(heap, item, undefined, source, site);
    heap.connect(source, heap.parents(item, "sources"));
    heap.mark(item, Escape.Copied, { code: "copied", site });
    // A copied value may go to any setter of the target. `contents` connects the values with the setters.
    heap.contents(item);
    // A setter with a computed name may run for any key of the source, so those keys count as listed.
    heap.watch(heap.items(item), (each) => each === SETTER && heap.list(source, Escape.EnumeratedAbove, site));
  });
}

/** What iterating over a value gives. */
export function itemsOf(heap: Heap, iterable: PointsToSet, site: Site): PointsToSet {
  if (iterable === ANYTHING) return ANYTHING;
  const result = new PointsToSet();
  heap.watch(iterable, (item) => {
    if (item instanceof AllocationSite && item.kind === "array") return heap.connect(heap.items(item), result);
    heap.mark(item, Escape.Untracked, { code: "lost", site });
    if (item !== OUTSIDE) heap.add(result, UNKNOWN);
    if (item === OUTSIDE || item === PLATFORM || item instanceof Container) heap.add(result, item);
    else if (item instanceof AllocationSite) heap.connect(heap.wrap(only(item)), result);
  });
  return result;
}

/** What `for…in` over a value gives. */
export function keysOf(heap: Heap, object: PointsToSet, site: Site): PointsToSet {
  heap.list(object, Escape.EnumeratedAbove, site);
  const keys = new PointsToSet([UNKNOWN]);
  heap.watch(object, (item) => item === UNKNOWN && heap.add(keys, INHERITED_KEY));
  return keys;
}

export function arrayOf(heap: Heap, items: PointsToSet): PointsToSet {
  const array = new AllocationSite("array");
  heap.connect(items, heap.items(array));
  return only(array);
}
