// The bytes themselves are not modelled: an item is any number, and a write touches the array and its buffer.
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
  $touch,
  $unknown,
} from "../intrinsics";

export class ArrayBuffer {
  constructor() {
    $brand(this, "ArrayBuffer");
  }
  static isView(value) {
    return $isOpaque(value) ? $boolean : $is(value, "TypedArray") || $is(value, "DataView");
  }
  get byteLength() {
    return $number;
  }
  slice() {
    return new ArrayBuffer();
  }
}
$readOnly(ArrayBuffer.prototype, $symbols.toStringTag, "detached", "maxByteLength", "resizable");

function $view(view, buffer) {
  const isShared = $is(buffer, "ArrayBuffer");
  $setSlot(view, "buffer", isShared ? $objects(buffer) : new ArrayBuffer());
  return view;
}

export class DataView {
  constructor(buffer) {
    $brand($view(this, buffer), "DataView");
  }
  get buffer() {
    return $slot(this, "buffer");
  }
}
$readOnly(DataView.prototype, $symbols.toStringTag, "byteLength", "byteOffset");

/** An access past the end throws. That is only a check if the view is of someone else's bytes. */
const $checkBounds = (view) => $isOpaque($slot(view, "buffer")) && $mayThrow();

for (const type of ["Int8", "Uint8", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"]) {
  $members(DataView.prototype, {
    ["get" + type]() {
      return ($checkBounds(this), $number);
    },
    ["set" + type]() {
      $checkBounds(this);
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

function $typedArray() {
  function TypedArray(source = 0) {
    // Not `!new.target`: a test for a recent built-in has no known answer.
    if (!$isObject(new.target)) throw new TypeError();
    const array = $brand($view($createTyped(new.target), source), "TypedArray");
    if ($isOwnObject(source)) +source[$number];
    $setSlot(
      array,
      "length",
      typeof source === "number" && !$isOpaque(source)
        ? source
        : $isOwnObject(source) && $isArray(source)
          ? source.length
          : $number,
    );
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

export const Int8Array = $typedArray();
export const Uint8Array = $typedArray();
export const Uint8ClampedArray = $typedArray();
export const Int16Array = $typedArray();
export const Uint16Array = $typedArray();
export const Int32Array = $typedArray();
export const Uint32Array = $typedArray();
export const Float32Array = $typedArray();
export const Float64Array = $typedArray();

export class TextEncoder {
  constructor() {
    $brand(this, "TextEncoder");
  }
  encode() {
    return new Uint8Array($number);
  }
}
$readOnly(TextEncoder.prototype, $symbols.toStringTag, "encoding");
