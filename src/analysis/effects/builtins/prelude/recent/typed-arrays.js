// The bytes themselves are not modelled: an item is any number, and a write touches the array and its buffer.
import { $whole } from "../es5/arrays.js";
import { $link, $readOnly } from "../es5/objects.js";
import {
  $apply,
  $boolean,
  $brand,
  $create,
  $createTyped,
  $is,
  $isArray,
  $isObject,
  $isOpaque,
  $isOwnObject,
  $listOf,
  $mayThrow,
  $members,
  $number,
  $objectPrototype,
  $objects,
  $setSlot,
  $slot,
  $string,
  $symbols,
  $throwIf,
  $touch,
  $unknown,
} from "../intrinsics";

export class ArrayBuffer {
  constructor(size = 0) {
    $setSlot($brand(this, "ArrayBuffer"), "size", size);
  }
  static isView(value) {
    return $isOpaque(value) ? $boolean : $is(value, "TypedArray") || $is(value, "DataView");
  }
  get byteLength() {
    return $number;
  }
  slice() {
    return new ArrayBuffer($number);
  }
}
$readOnly(ArrayBuffer.prototype, $symbols.toStringTag, "detached", "maxByteLength", "resizable");

/** Lays a view over `size` bytes of the buffer, or over all that follow the offset. */
function $view(view, buffer, offset = 0, size = $slot(buffer, "size") - offset) {
  $throwIf(size < 0);
  $throwIf(offset + size > $slot(buffer, "size"));
  $setSlot(view, "buffer", buffer);
  $setSlot(view, "size", size);
  return view;
}

export class DataView {
  constructor(buffer, offset, size) {
    $brand($view(this, $objects(buffer), offset, size), "DataView");
  }
  get buffer() {
    return $slot(this, "buffer");
  }
}
$readOnly(DataView.prototype, $symbols.toStringTag, "byteLength", "byteOffset");

/** An access past the end throws. For someone else's bytes, that may be a check of them. */
function $checkBounds(view, offset, width) {
  if ($isOpaque($slot(view, "buffer"))) return $mayThrow();
  const start = $whole(offset);
  $throwIf(start < 0);
  $throwIf(start + width > $slot(view, "size"));
}

const $WIDTHS = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, Float32: 4, Float64: 8 };

for (const type in $WIDTHS) {
  const width = $WIDTHS[type];
  $members(DataView.prototype, {
    ["get" + type](offset) {
      return ($checkBounds(this, offset, width), $number);
    },
    ["set" + type](offset) {
      $checkBounds(this, offset, width);
      $touch($slot(this, "buffer"));
    },
  });
}

/** The items as an ordinary list, which the methods of arrays can work on. */
function $numbers() {
  return $listOf($number);
}

const $typedPrototype = $create($objectPrototype);
$members($typedPrototype, {
  get length() {
    return $slot(this, "length");
  },
  get buffer() {
    return $slot(this, "buffer");
  },
  get byteLength() {
    return $number;
  },
  get byteOffset() {
    return $number;
  },
  set(source) {
    (+source[$number], $mayThrow(), $touch(this));
  },
  fill() {
    return ($touch(this), this);
  },
  slice() {
    return new this.constructor($number);
  },
  subarray() {
    return new this.constructor($slot(this, "buffer"));
  },
  at() {
    return this[$number];
  },
  includes: () => $boolean,
  indexOf: () => $number,
  join: () => $string,
  keys: () => $numbers().values(),
  values: () => $numbers().values(),
  entries: () => $numbers().entries(),
  [$symbols.iterator]: () => $numbers().values(),
  forEach(visit, self) {
    while ($boolean) $apply(visit, self, [$number, $number, this]);
  },
  every(test, self) {
    return ($typedPrototype.forEach.call(this, test, self), $boolean);
  },
  some(test, self) {
    return ($typedPrototype.forEach.call(this, test, self), $boolean);
  },
  reduce(reducer, ...seed) {
    let total = seed.length > 0 ? seed[0] : ($mayThrow(), $number);
    while ($boolean) total = reducer(total, $number, $number, this);
    return total;
  },
});
$readOnly($typedPrototype, $symbols.toStringTag, "BYTES_PER_ELEMENT");

function $typedArray(width) {
  function TypedArray(source = 0, offset = 0, count) {
    // Not `!new.target`: a test for a recent built-in has no known answer.
    if (!$isObject(new.target)) throw new TypeError();
    const array = $brand($createTyped(new.target), "TypedArray");
    if ($isOwnObject(source)) +source[$number];
    const length =
      typeof source === "number" && !$isOpaque(source)
        ? source
        : $isOwnObject(source) && $isArray(source)
          ? source.length
          : $number;
    $setSlot(array, "length", length);
    if (!$is(source, "ArrayBuffer")) return $view(array, new ArrayBuffer(length * width));
    $view(array, $objects(source), offset, count === undefined ? undefined : count * width);
    $throwIf(offset % width > 0);
    $throwIf($slot(array, "size") % width > 0);
    return array;
  }
  $link(TypedArray, $create($typedPrototype));
  $members(TypedArray, {
    BYTES_PER_ELEMENT: $number,
    from(source, convert) {
      return this === TypedArray ? new TypedArray(Array.from(source, convert)) : $unknown(source, convert);
    },
    of(...items) {
      return this === TypedArray ? new TypedArray(items) : $unknown();
    },
  });
  return TypedArray;
}

export const Int8Array = $typedArray(1);
export const Uint8Array = $typedArray(1);
export const Uint8ClampedArray = $typedArray(1);
export const Int16Array = $typedArray(2);
export const Uint16Array = $typedArray(2);
export const Int32Array = $typedArray(4);
export const Uint32Array = $typedArray(4);
export const Float32Array = $typedArray(4);
export const Float64Array = $typedArray(8);

export class TextEncoder {
  constructor() {
    $brand(this, "TextEncoder");
  }
  encode() {
    return new Uint8Array($number);
  }
}
$readOnly(TextEncoder.prototype, $symbols.toStringTag, "encoding");
