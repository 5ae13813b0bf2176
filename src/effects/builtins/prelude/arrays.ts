export const ARRAYS = String.raw`
function Array(...items) {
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

function $position(index, length, fallback) {
  if (index === undefined) return fallback;
  const whole = $host("Math.trunc", undefined, [index]) || 0;
  return whole < 0 ? (length + whole > 0 ? length + whole : 0) : whole < length ? whole : length;
}
function $move(list, from, to) {
  if (from in list) list[to] = list[from];
  else delete list[to];
}
function $splice(list, start, count, items) {
  const length = list.length, shift = items.length - count;
  const removed = $arrayPrototype.slice.call(list, start, start + count);
  if (shift < 0) for (let i = start + count; i < length; i++) $move(list, i, i + shift);
  if (shift > 0) for (let i = length - 1; i >= start + count; i--) $move(list, i, i + shift);
  for (let i = 0; i < items.length; i++) list[start + i] = items[i];
  list.length = length + shift;
  return removed;
}
function $copyOf(list) {
  const copy = [];
  for (let i = 0; i < list.length; i++) copy[i] = list[i];
  return copy;
}
function $fold(list, reducer, seed, start, step) {
  let isSeeded = seed.length > 0, total = seed[0];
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
    if (this.length === 0) return void $touch(this);
    const last = this[this.length - 1];
    if (!$isArray(this)) delete this[this.length - 1];
    this.length--;
    return last;
  },
  shift() { return $splice(this, 0, this.length > 0 ? 1 : 0, [])[0]; },
  unshift(...items) { return $splice(this, 0, 0, items), this.length; },
  splice(...args) {
    const length = this.length, start = $position(args[0], length, 0);
    const wanted = args.length === 0 ? 0 : args.length === 1 ? length : args[1];
    return $splice(this, start, wanted > 0 ? $position(wanted, length - start, 0) : 0, args.slice(2));
  },
  slice(start, end) {
    const length = this.length, from = $position(start, length, 0), to = $position(end, length, length), part = [];
    for (let i = from; i < to; i++) if (i in this) part[i - from] = this[i];
    part.length = to > from ? to - from : 0;
    return part;
  },
  concat(...others) {
    const all = [];
    for (let i = -1; i < others.length; i++) {
      const other = i < 0 ? this : others[i];
      if (!(other?.[$symbols.isConcatSpreadable] ?? $isArray(other))) {
        all[all.length] = other;
        continue;
      }
      const offset = all.length;
      for (let j = 0; j < other.length; j++) if (j in other) all[offset + j] = other[j];
      all.length = offset + other.length;
    }
    return all;
  },
  reverse() {
    const before = $arrayPrototype.slice.call(this), last = before.length - 1;
    for (let i = 0; i <= last; i++) last - i in before ? (this[i] = before[last - i]) : delete this[i];
    return this;
  },
  // Engines differ in which pairs they compare, so any item may end up anywhere.
  sort(compare) {
    const any = this[$number];
    if (this.length < 2) return this;
    while ($boolean) compare === undefined ? $text(any) : +compare($present(any), $present(any));
    for (let i = 0; i < this.length; i++) this[i] = $boolean ? this[i] : $present(any);
    return this;
  },
  join(separator = ",") {
    const between = $text(separator);
    let joined = "";
    for (let i = 0; i < this.length; i++) joined += (i > 0 ? between : "") + $text(this[i] ?? "");
    return joined;
  },
  toString() { return this.join(); },
  indexOf(item, start) {
    for (let i = $position(start, this.length, 0); i < this.length; i++) if (i in this && this[i] === item) return i;
    return -1;
  },
  lastIndexOf() { return this[$number], $number; },
  forEach(visit, self) {
    for (let i = 0, length = this.length; i < length; i++) if (i in this) $apply(visit, self, [this[i], i, this]);
  },
  map(convert, self) {
    const length = this.length, mapped = [];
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
    for (let i = 0, length = this.length; i < length; i++) if (i in this && $apply(test, self, [this[i], i, this])) return true;
    return false;
  },
  every(test, self) {
    for (let i = 0, length = this.length; i < length; i++) if (i in this && !$apply(test, self, [this[i], i, this])) return false;
    return true;
  },
  reduce(reducer, ...seed) { return $fold(this, reducer, seed, 0, 1); },
  reduceRight(reducer, ...seed) { return $fold(this, reducer, seed, this.length - 1, -1); },
});
$unmodelled($arrayPrototype, "copyWithin", "toLocaleString", "toSpliced");

const $iteratorPrototype = { [$symbols.iterator]() { return this; } };
function $iterate(list, itemAt) {
  let at = 0, isDone = false;
  const next = () => ((isDone ||= !(at < list.length)) ? { value: undefined, done: true } : { value: itemAt(at++), done: false });
  const iterator = $create($iteratorPrototype);
  $hide(iterator, "next", next);
  return iterator;
}
`;

export const RECENT_ARRAYS = String.raw`
function $search(list, test, self, isBackwards) {
  for (let count = 0, length = list.length; count < length; count++) {
    const at = isBackwards ? length - 1 - count : count, item = list[at];
    if ($apply(test, self, [item, at, list])) return { item, at };
  }
  return { item: undefined, at: -1 };
}
function $flatten(list, depth, flat) {
  for (let i = 0; i < list.length; i++) {
    if (!(i in list)) continue;
    if (depth > 0 && $isArray(list[i])) $flatten(list[i], depth - 1, flat);
    else flat[flat.length] = list[i];
  }
  return flat;
}
$members(Array, {
  of: (...items) => items,
  from(source, convert, self) {
    const list = [];
    const add = (item) => (list[list.length] = convert === undefined ? item : $apply(convert, self, [item, list.length]));
    if (source[$symbols.iterator] === undefined) for (let i = 0, length = source.length; i < length; i++) add(source[i]);
    else for (const item of source) add(item);
    return list;
  },
});
$members($arrayPrototype, {
  at(index) { return this[index < 0 ? this.length + index : index]; },
  fill(item, start, end) {
    for (let i = $position(start, this.length, 0), to = $position(end, this.length, this.length); i < to; i++) this[i] = item;
    return this;
  },
  includes(item, start) {
    for (let i = $position(start, this.length, 0); i < this.length; i++) {
      if (this[i] === item || (item !== item && this[i] !== this[i])) return true;
    }
    return false;
  },
  find(test, self) { return $search(this, test, self, false).item; },
  findIndex(test, self) { return $search(this, test, self, false).at; },
  findLast(test, self) { return $search(this, test, self, true).item; },
  findLastIndex(test, self) { return $search(this, test, self, true).at; },
  flat(depth = 1) { return $flatten(this, depth, []); },
  flatMap(convert, self) { return $flatten($arrayPrototype.map.call(this, convert, self), 1, []); },
  toReversed() { return $copyOf(this).reverse(); },
  toSorted(compare) { return $copyOf(this).sort(compare); },
  with(index, item) {
    const copy = $copyOf(this);
    copy[index < 0 ? copy.length + index : index] = item;
    return copy;
  },
  keys() { return $iterate(this, (at) => at); },
  values() { return $iterate(this, (at) => this[at]); },
  entries() { return $iterate(this, (at) => [at, this[at]]); },
});
$hide($arrayPrototype, $symbols.iterator, $arrayPrototype.values);
const $argumentsPrototype = $create($objectPrototype);
$hide($argumentsPrototype, $symbols.iterator, $arrayPrototype.values);

class ArrayBuffer {
  constructor(length) { $primitive(length); }
  static isView(value) { return $isTypedArray(value) || (value instanceof DataView); }
  get byteLength() { return $number; }
  get [$symbols.toStringTag]() { return $string; }
  slice() { return new ArrayBuffer(); }
}
function $view(view, buffer) {
  $setSlot(view, "buffer", $isOpaque(buffer) || buffer instanceof ArrayBuffer ? $objects(buffer) : new ArrayBuffer());
  return view;
}
class DataView {
  constructor(buffer) { $view(this, buffer); }
  get buffer() { return $slot(this, "buffer"); }
  get [$symbols.toStringTag]() { return $string; }
}
const $typedPrototype = $create($objectPrototype);
$members($typedPrototype, {
  get length() { return $slot(this, "length"); },
  get buffer() { return $slot(this, "buffer"); },
  get byteLength() { return $number; },
  get byteOffset() { return $number; },
  get [$symbols.toStringTag]() { return $string; },
  set(source) { source[$number], $touch(this); },
  fill(item) { return $primitive(item), $touch(this), this; },
  slice() { return new this.constructor($number); },
  subarray() { return new this.constructor($slot(this, "buffer")); },
});
for (const key of ["at", "entries", "every", "forEach", "includes", "indexOf", "join", "keys", "reduce", "some", "values", $symbols.iterator]) {
  $hide($typedPrototype, key, $arrayPrototype[key]);
}
function $typedArray() {
  function TypedArray(source = 0) {
    const array = $view($createTyped(new.target), source);
    const isLength = typeof source === "number";
    if (!isLength && $isOwnObject(source) && !(source instanceof ArrayBuffer)) {
      $isArray(source) ? $primitive(source[$number]) : Array.from(source, (item) => $primitive(item));
    }
    $setSlot(array, "length", isLength ? source : $isArray(source) ? source.length : $number);
    return array;
  }
  $link(TypedArray, $create($typedPrototype));
  $members(TypedArray, {
    BYTES_PER_ELEMENT: $number,
    from: (source, convert) => new TypedArray(Array.from(source, convert)),
    of: (...items) => new TypedArray(items),
  });
  return TypedArray;
}
const Int8Array = $typedArray(), Uint8Array = $typedArray(), Uint8ClampedArray = $typedArray();
const Int16Array = $typedArray(), Uint16Array = $typedArray(), Int32Array = $typedArray(), Uint32Array = $typedArray();
const Float32Array = $typedArray(), Float64Array = $typedArray();
`;
