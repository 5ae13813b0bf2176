import { $hide, $link, $members } from "../es5/objects.js";
import {
  $arrayPrototype,
  $create,
  $createTyped,
  $isArray,
  $isOpaque,
  $isOwnObject,
  $isTypedArray,
  $number,
  $objectPrototype,
  $objects,
  $primitive,
  $setSlot,
  $slot,
  $string,
  $symbols,
  $touch,
} from "../intrinsics";

export class ArrayBuffer {
  constructor(length) {
    $primitive(length);
  }
  static isView(value) {
    return $isTypedArray(value) || value instanceof DataView;
  }
  get byteLength() {
    return $number;
  }
  get [$symbols.toStringTag]() {
    return $string;
  }
  slice() {
    return new ArrayBuffer();
  }
}

function $view(view, buffer) {
  $setSlot(view, "buffer", $isOpaque(buffer) || buffer instanceof ArrayBuffer ? $objects(buffer) : new ArrayBuffer());
  return view;
}

export class DataView {
  constructor(buffer) {
    $view(this, buffer);
  }
  get buffer() {
    return $slot(this, "buffer");
  }
  get [$symbols.toStringTag]() {
    return $string;
  }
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
  get [$symbols.toStringTag]() {
    return $string;
  },
  set(source) {
    (source[$number], $touch(this));
  },
  fill(item) {
    return ($primitive(item), $touch(this), this);
  },
  slice() {
    return new this.constructor($number);
  },
  subarray() {
    return new this.constructor($slot(this, "buffer"));
  },
});

for (const key of [
  "at",
  "entries",
  "every",
  "forEach",
  "includes",
  "indexOf",
  "join",
  "keys",
  "reduce",
  "some",
  "values",
  $symbols.iterator,
]) {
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

export const Int8Array = $typedArray(),
  Uint8Array = $typedArray(),
  Uint8ClampedArray = $typedArray();
export const Int16Array = $typedArray(),
  Uint16Array = $typedArray(),
  Int32Array = $typedArray(),
  Uint32Array = $typedArray();
export const Float32Array = $typedArray(),
  Float64Array = $typedArray();
