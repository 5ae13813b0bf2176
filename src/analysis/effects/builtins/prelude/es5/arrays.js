import { $hide, $link, $readOnly, $unmodelled } from "./objects.js";
import {
  $anyItem,
  $apply,
  $arrayPrototype,
  $boolean,
  $brand,
  $create,
  $giveUp,
  $host,
  $is,
  $isArray,
  $members,
  $number,
  $objectPrototype,
  $present,
  $primitive,
  $setSlot,
  $slot,
  $symbols,
  $text,
} from "../intrinsics";

export function Array(...items) {
  // A subclass would have "map" and its kin run its constructor.
  if (new.target && new.target !== Array) $giveUp("a subclass of Array");
  if (items.length !== 1 || typeof items[0] !== "number") return items;
  const array = [];
  array.length = items[0];
  return array;
}

$link(Array, $arrayPrototype);
$hide($arrayPrototype, "length", 0);
$members(Array, { isArray: (value) => $isArray(value) });

export function $whole(number) {
  return $host("Math.trunc", undefined, [number]) || 0;
}

export function $lengthOf(list) {
  const length = $whole($primitive(list.length));
  return length > 0 ? length : 0;
}

export function $position(index, length, fallback) {
  if (index === undefined) return fallback;
  const whole = $whole(index);
  return whole < 0 ? (length + whole > 0 ? length + whole : 0) : whole < length ? whole : length;
}

function $move(list, from, to) {
  if (from in list) list[to] = list[from];
  else delete list[to];
}

function $splice(list, start, count, items) {
  const length = list.length,
    shift = items.length - count;
  const removed = $arrayPrototype.slice.call(list, start, start + count);
  if (shift < 0) for (let i = start + count; i < length; i++) $move(list, i, i + shift);
  if (shift > 0) for (let i = length - 1; i >= start + count; i--) $move(list, i, i + shift);
  for (let i = 0; i < items.length; i++) list[start + i] = items[i];
  if (!$isArray(list)) for (let i = length + shift; i < length; i++) delete list[i];
  list.length = length + shift;
  return removed;
}

export function $copyOf(list) {
  const copy = [];
  for (let i = 0; i < list.length; i++) copy[i] = list[i];
  return copy;
}

function $fold(list, reducer, seed, start, step) {
  let isSeeded = seed.length > 0,
    total = seed[0];
  const length = list.length;
  for (let i = start; i >= 0 && i < length; i += step) {
    if (!(i in list)) continue;
    total = isSeeded ? reducer(total, list[i], i, list) : list[i];
    isSeeded = true;
  }
  if (!isSeeded) throw new TypeError();
  return total;
}

$members($arrayPrototype, {
  push(...items) {
    let length = this.length;
    for (let i = 0; i < items.length; i++) this[length++] = items[i];
    return (this.length = length);
  },
  pop() {
    if (this.length === 0) return void (this.length = 0);
    const last = this[this.length - 1];
    if (!$isArray(this)) delete this[this.length - 1];
    this.length--;
    return last;
  },
  shift() {
    return $splice(this, 0, this.length > 0 ? 1 : 0, [])[0];
  },
  unshift(...items) {
    return ($splice(this, 0, 0, items), this.length);
  },
  splice(...args) {
    const length = this.length,
      start = $position(args[0], length, 0);
    const wanted = args.length === 0 ? 0 : args.length === 1 ? length : args[1];
    return $splice(this, start, wanted > 0 ? $position(wanted, length - start, 0) : 0, args.slice(2));
  },
  slice(start, end) {
    const length = this.length,
      from = $position(start, length, 0),
      to = $position(end, length, length),
      part = [];
    for (let i = from; i < to; i++) if (i in this) part[i - from] = this[i];
    part.length = to > from ? to - from : 0;
    return part;
  },
  concat(...others) {
    const all = [];
    for (let i = -1; i < others.length; i++) {
      const other = i < 0 ? this : others[i];
      const isSpread = other?.[$symbols.isConcatSpreadable];
      if (!(isSpread === undefined ? $isArray(other) : isSpread)) {
        all[all.length] = other;
        continue;
      }
      const offset = all.length;
      if (!$is(other, "list")) $giveUp("`concat` of an unusual list");
      for (let j = 0; j < other.length; j++) if (j in other) all[offset + j] = other[j];
      all.length = offset + other.length;
    }
    return all;
  },
  reverse() {
    const before = $arrayPrototype.slice.call(this),
      last = before.length - 1;
    for (let i = 0; i <= last; i++) last - i in before ? (this[i] = before[last - i]) : delete this[i];
    return this;
  },
  // Engines differ in which pairs they compare, so any item may end up anywhere.
  sort(compare) {
    const any = $anyItem(this);
    if (this.length < 2) return this;
    while ($boolean) compare === undefined ? $text(any) : +compare($present(any), $present(any));
    for (let i = 0; i < this.length; i++) this[i] = any;
    return this;
  },
  join(separator = ",") {
    const between = $text(separator);
    let joined = "";
    for (let i = 0, length = this.length; i < length; i++) joined += (i > 0 ? between : "") + $text(this[i] ?? "");
    return joined;
  },
  toString() {
    return this.join();
  },
  indexOf(item, start) {
    for (let i = $position(start, this.length, 0); i < this.length; i++) if (i in this && this[i] === item) return i;
    return -1;
  },
  lastIndexOf() {
    return (this[$number], $number);
  },
  forEach(visit, self) {
    for (let i = 0, length = this.length; i < length; i++) if (i in this) $apply(visit, self, [this[i], i, this]);
  },
  map(convert, self) {
    const length = this.length,
      mapped = [];
    for (let i = 0; i < length; i++) if (i in this) mapped[i] = $apply(convert, self, [this[i], i, this]);
    mapped.length = length;
    return mapped;
  },
  filter(test, self) {
    const passed = [];
    for (let i = 0, length = this.length; i < length; i++) {
      if (!(i in this)) continue;
      const item = this[i];
      if ($apply(test, self, [item, i, this])) passed[passed.length] = item;
    }
    return passed;
  },
  some(test, self) {
    for (let i = 0, length = this.length; i < length; i++)
      if (i in this && $apply(test, self, [this[i], i, this])) return true;
    return false;
  },
  every(test, self) {
    for (let i = 0, length = this.length; i < length; i++)
      if (i in this && !$apply(test, self, [this[i], i, this])) return false;
    return true;
  },
  reduce(reducer, ...seed) {
    return $fold(this, reducer, seed, 0, 1);
  },
  reduceRight(reducer, ...seed) {
    return $fold(this, reducer, seed, this.length - 1, -1);
  },
});

$unmodelled($arrayPrototype, "copyWithin", "toLocaleString", "toSpliced");
$readOnly($arrayPrototype, $symbols.unscopables);

export const $iteratorPrototype = $create($objectPrototype);
$members($iteratorPrototype, {
  [$symbols.iterator]() {
    return this;
  },
});

export function $iteratorType() {
  const prototype = $create($iteratorPrototype);
  $members(prototype, {
    next() {
      return $slot(this, "step")();
    },
  });
  $readOnly(prototype, $symbols.toStringTag);
  return prototype;
}

export function $iteratorOf(prototype, brand, step) {
  const iterator = $brand($create(prototype), brand);
  $setSlot(iterator, "step", step);
  return iterator;
}

const $arrayIteratorPrototype = $iteratorType();

export function $iterate(list, itemAt) {
  let at = 0,
    isDone = false;
  return $iteratorOf($arrayIteratorPrototype, "ArrayIterator", () =>
    (isDone ||= !(at < list.length)) ? { value: undefined, done: true } : { value: itemAt(at++), done: false },
  );
}
