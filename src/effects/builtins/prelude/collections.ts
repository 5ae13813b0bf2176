export const COLLECTIONS = String.raw`
// Entries stand in a list, for their order, and in an index by the identity of their key.
function $openTable(collection) {
  $setSlot(collection, "entries", []);
  $setSlot(collection, "index", $create(null));
}
function $find(collection, key) { return $slot(collection, "index")[$identity(key)]; }
function $put(collection, key, value) {
  const found = $find(collection, key);
  if (found) return $objects(found).value = value, collection;
  const entries = $slot(collection, "entries");
  entries[entries.length] = $slot(collection, "index")[$identity(key)] = { key, value, isLive: true };
  return collection;
}
function $drop(collection, key) {
  const found = $find(collection, key);
  $touch(collection);
  if (!found) return false;
  $objects(found).isLive = false;
  delete $slot(collection, "index")[$identity(key)];
  return true;
}
function $walkTable(collection, itemOf) {
  const entries = $slot(collection, "entries"), iterator = $create($iteratorPrototype);
  let at = 0, isDone = false;
  $hide(iterator, "next", () => {
    while (!isDone && at < entries.length) {
      const entry = $present(entries[at++]);
      if (entry.isLive) return { value: itemOf(entry), done: false };
    }
    return { value: undefined, done: (isDone = true) };
  });
  return iterator;
}

function $collection(hasValues, isWeak) {
  class Collection {
    constructor(items) {
      $openTable(this);
      if (items != null) for (const item of items) hasValues ? this.set(item[0], item[1]) : this.add(item);
    }
    has(key) { return $find(this, key) !== undefined; }
    delete(key) { return $drop(this, key); }
    get [$symbols.toStringTag]() { return $string; }
  }
  const { prototype } = Collection;
  if (hasValues) $members(prototype, { get(key) { return $find(this, key)?.value; }, set(key, value) { return $put(this, key, value); } });
  else $members(prototype, { add(key) { return $put(this, key, key); } });
  if (isWeak) return Collection;

  $members(prototype, {
    get size() { return [...$walkTable(this, () => 0)].length; },
    clear() { $touch(this); for (const key of $walkTable(this, (entry) => entry.key)) $drop(this, key); },
    forEach(visit, self) { for (const { key, value } of $walkTable(this, (entry) => entry)) $apply(visit, self, [value, key, this]); },
    keys() { return $walkTable(this, (entry) => entry.key); },
    values() { return $walkTable(this, (entry) => entry.value); },
    entries() { return $walkTable(this, (entry) => [entry.key, entry.value]); },
  });
  $hide(prototype, $symbols.iterator, hasValues ? prototype.entries : prototype.values);
  return Collection;
}
const Map = $collection(true, false), Set = $collection(false, false);
const WeakMap = $collection(true, true), WeakSet = $collection(false, true);

class WeakRef {
  constructor(target) { $setSlot(this, "target", target); }
  deref() { return $boolean ? $slot(this, "target") : undefined; }
}

/** What "await" gives. */
function $settled(value) {
  if ($isOpaque(value)) return $partOf(value);
  if (!$isObject(value)) return value;
  if (value instanceof Promise) return $slot(value, "value");
  return typeof value.then === "function" ? $unknown(value) : value;
}
function $promiseOf(value) {
  const promise = $create(Promise.prototype);
  $setSlot(promise, "value", $boolean ? value : $unknown);
  return promise;
}
function $react(promise, callback) {
  return typeof callback === "function" ? $later(() => $settled(callback($slot(promise, "value")))) : $slot(promise, "value");
}
class Promise {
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
  static reject(reason) { return $reject(), $promiseOf(reason); }
  static all(items) { return $promiseOf(Array.from(items, (item) => $slot(Promise.resolve(item), "value"))); }
  then(fulfilled, rejected) {
    const value = $react(this, fulfilled);
    return $promiseOf($boolean ? value : $react(this, rejected));
  }
  catch(rejected) { return this.then(undefined, rejected); }
  finally(callback) { return $react(this, callback), $promiseOf($slot(this, "value")); }
  get [$symbols.toStringTag]() { return $string; }
}

const $generatorPrototype = $create($iteratorPrototype);
$members($generatorPrototype, {
  next(sent) {
    $touch(this);
    if ($isOwnObject(sent)) $unknown(sent);
    return { value: $slot(this, "body")(), done: $boolean };
  },
});
function $generatorOf(body) {
  const generator = $create($generatorPrototype);
  $setSlot(generator, "body", body);
  return generator;
}
`;
