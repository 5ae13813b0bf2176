import { $copyOf, $iterate, $lengthOf, $position, $whole } from "../es5/arrays.js";
import { $hide } from "../es5/objects.js";
import { $apply, $arrayPrototype, $isArray, $members, $symbols, $unknown } from "../intrinsics";

function $search(list, test, self, isBackwards) {
  for (let count = 0, length = list.length; count < length; count++) {
    const at = isBackwards ? length - 1 - count : count,
      item = list[at];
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
  of(...items) {
    return this === Array || this === undefined ? items : $unknown(items);
  },
  from(source, convert, self) {
    if (this !== Array && this !== undefined) return $unknown(source, convert, self);
    const list = [];
    const add = (item) =>
      (list[list.length] = convert === undefined ? item : $apply(convert, self, [item, list.length]));
    if (source[$symbols.iterator] == null) for (let i = 0, length = $lengthOf(source); i < length; i++) add(source[i]);
    else for (const item of source) add(item);
    return list;
  },
});

$members($arrayPrototype, {
  at(index) {
    const whole = $whole(index),
      at = whole < 0 ? this.length + whole : whole;
    return at >= 0 && at < this.length ? this[at] : undefined;
  },
  fill(item, start, end) {
    for (let i = $position(start, this.length, 0), to = $position(end, this.length, this.length); i < to; i++)
      this[i] = item;
    return this;
  },
  includes(item, start) {
    for (let i = $position(start, this.length, 0); i < this.length; i++) {
      if (this[i] === item || (item !== item && this[i] !== this[i])) return true;
    }
    return false;
  },
  find(test, self) {
    return $search(this, test, self, false).item;
  },
  findIndex(test, self) {
    return $search(this, test, self, false).at;
  },
  findLast(test, self) {
    return $search(this, test, self, true).item;
  },
  findLastIndex(test, self) {
    return $search(this, test, self, true).at;
  },
  flat(depth = 1) {
    return $flatten(this, $whole(depth), []);
  },
  flatMap(convert, self) {
    return $flatten($arrayPrototype.map.call(this, convert, self), 1, []);
  },
  toReversed() {
    return $copyOf(this).reverse();
  },
  toSorted(compare) {
    return $copyOf(this).sort(compare);
  },
  with(index, item) {
    const copy = $copyOf(this);
    const whole = $whole(index),
      at = whole < 0 ? copy.length + whole : whole;
    if (at < 0 || at >= copy.length) throw new RangeError();
    copy[at] = item;
    return copy;
  },
  keys() {
    return $iterate(this, (at) => at);
  },
  values() {
    return $iterate(this, (at) => this[at]);
  },
  entries() {
    return $iterate(this, (at) => [at, this[at]]);
  },
});

$hide($arrayPrototype, $symbols.iterator, $arrayPrototype.values);
