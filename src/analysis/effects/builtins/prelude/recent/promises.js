import { $iteratorPrototype } from "../es5/arrays.js";
import { $readOnly } from "../es5/objects.js";
import {
  $boolean,
  $brand,
  $create,
  $generatorPrototype,
  $giveUp,
  $is,
  $isObject,
  $isOpaque,
  $isOwnObject,
  $later,
  $members,
  $objects,
  $reject,
  $setPrototype,
  $setSlot,
  $slot,
  $specialFunctionPrototype,
  $symbols,
  $touch,
  $unknown,
} from "../intrinsics";

/**
 * Waiting for a promise changes it: after `ready.catch(() => {})` its rejection no longer stops the program,
 * and after `ready.then(go)` there is another promise whose rejection does.
 */
function $subscribe(promise) {
  return ($touch(promise), $slot(promise, "value"));
}

/** What `await` gives. An outside value may be a promise too, or a query that runs once its `then` is called. */
export function $settled(value) {
  if ($isOpaque(value)) return $unknown(value);
  if (!$isObject(value)) return value;
  if ($is(value, "ordinary Promise")) return $subscribe(value);
  return typeof value.then === "function" ? $unknown(value) : value;
}

export function $promiseOf(value) {
  const promise = $brand($create(Promise.prototype), "Promise");
  $setSlot(promise, "value", $boolean ? value : $unknown);
  return promise;
}

function $react(value, callback) {
  return typeof callback === "function" ? $later(() => $settled(callback(value))) : value;
}

export class Promise {
  constructor(executor) {
    if (new.target !== Promise) $giveUp("a subclass of Promise");
    $setSlot($brand(this, "Promise"), "value", $unknown);
    const resolve = (value) =>
      void $setSlot(this, "value", $boolean ? $later(() => $settled(value)) : $slot(this, "value"));
    executor(resolve, () => $reject());
  }
  static resolve(value) {
    if (this !== Promise) return $unknown(value);
    if ($isOpaque(value)) return $unknown(value);
    if (!$isOwnObject(value)) return $promiseOf(value);
    if ($is(value, "ordinary Promise")) return value;
    return value.then === undefined ? $promiseOf(value) : $unknown(value);
  }
  static reject(reason) {
    return ($reject(), $promiseOf(reason));
  }
  static all(items) {
    if (this !== Promise) return $unknown(items);
    return $promiseOf([...items].map((item) => $settled(Promise.resolve(item))));
  }
  then(fulfilled, rejected) {
    const outcome = $subscribe(this);
    const value = $react(outcome, fulfilled);
    return $promiseOf($boolean ? value : $react(outcome, rejected));
  }
  catch(rejected) {
    return this.then(undefined, rejected);
  }
  finally(callback) {
    const outcome = $subscribe(this);
    return ($react(outcome, callback), $promiseOf(outcome));
  }
}
$readOnly(Promise.prototype, $symbols.toStringTag);

$setPrototype($generatorPrototype, $iteratorPrototype);
$members($generatorPrototype, {
  next(sent) {
    $touch(this);
    if ($isOwnObject(sent)) $unknown(sent);
    return { value: $slot(this, "body")(), done: $boolean };
  },
});
$readOnly($generatorPrototype, $symbols.toStringTag, "constructor");
$readOnly($specialFunctionPrototype, $symbols.toStringTag, "constructor");

export function $generatorOf(callee, body) {
  const { prototype } = callee;
  const generator = $brand($create($isObject(prototype) ? $objects(prototype) : $generatorPrototype), "Generator");
  $setSlot(generator, "body", body);
  return generator;
}
