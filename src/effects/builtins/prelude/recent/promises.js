import { $iteratorPrototype } from "../es5/arrays.js";
import { $members } from "../es5/objects.js";
import {
  $boolean,
  $create,
  $giveUp,
  $isObject,
  $isOpaque,
  $isOwnObject,
  $later,
  $partOf,
  $reject,
  $setSlot,
  $slot,
  $string,
  $symbols,
  $touch,
  $unknown,
} from "../intrinsics";

/** What "await" gives. */
export function $settled(value) {
  if ($isOpaque(value)) return $partOf(value);
  if (!$isObject(value)) return value;
  if (value instanceof Promise) return $slot(value, "value");
  return typeof value.then === "function" ? $unknown(value) : value;
}

export function $promiseOf(value) {
  const promise = $create(Promise.prototype);
  $setSlot(promise, "value", $boolean ? value : $unknown);
  return promise;
}

function $react(promise, callback) {
  return typeof callback === "function"
    ? $later(() => $settled(callback($slot(promise, "value"))))
    : $slot(promise, "value");
}

export class Promise {
  constructor(executor) {
    if (new.target !== Promise) $giveUp("a subclass of Promise");
    $setSlot(this, "value", $unknown);
    const resolve = (value) => $setSlot(this, "value", $boolean ? $later(() => $settled(value)) : $slot(this, "value"));
    executor(resolve, () => $reject());
  }
  static resolve(value) {
    if ($isOwnObject(value) && value instanceof Promise) return value;
    return $promiseOf($isOwnObject(value) && value.then !== undefined ? $unknown(value) : value);
  }
  static reject(reason) {
    return ($reject(), $promiseOf(reason));
  }
  static all(items) {
    return $promiseOf(Array.from(items, (item) => $slot(Promise.resolve(item), "value")));
  }
  then(fulfilled, rejected) {
    const value = $react(this, fulfilled);
    return $promiseOf($boolean ? value : $react(this, rejected));
  }
  catch(rejected) {
    return this.then(undefined, rejected);
  }
  finally(callback) {
    return ($react(this, callback), $promiseOf($slot(this, "value")));
  }
  get [$symbols.toStringTag]() {
    return $string;
  }
}

const $generatorPrototype = $create($iteratorPrototype);
$members($generatorPrototype, {
  next(sent) {
    $touch(this);
    if ($isOwnObject(sent)) $unknown(sent);
    return { value: $slot(this, "body")(), done: $boolean };
  },
});

export function $generatorOf(body) {
  const generator = $create($generatorPrototype);
  $setSlot(generator, "body", body);
  return generator;
}
