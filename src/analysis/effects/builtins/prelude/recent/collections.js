import { $iteratorOf, $iteratorType } from "../es5/arrays.js";
import { $hide, $readOnly } from "../es5/objects.js";
import {
  $apply,
  $boolean,
  $brand,
  $create,
  $identity,
  $members,
  $objects,
  $present,
  $setSlot,
  $slot,
  $symbols,
  $touch,
} from "../intrinsics";
import { $entry } from "./objects.js";

// Entries stand in a list, for their order, and in an index by the identity of their key.
function $openTable(collection) {
  $setSlot(collection, "entries", []);
  $setSlot(collection, "index", $create(null));
}

function $find(collection, key) {
  return $slot(collection, "index")[$identity(key)];
}

function $put(collection, key, value) {
  const found = $find(collection, key);
  if (found) return (($objects(found).value = value), collection);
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

const $mapIteratorPrototype = $iteratorType();
const $setIteratorPrototype = $iteratorType();

function $walkTable(collection, itemOf) {
  const entries = $slot(collection, "entries"),
    isMap = $slot(collection, "brand") === "Map";
  let at = 0,
    isDone = false;
  return $iteratorOf(
    isMap ? $mapIteratorPrototype : $setIteratorPrototype,
    isMap ? "MapIterator" : "SetIterator",
    () => {
      while (!isDone && at < entries.length) {
        const entry = $present(entries[at++]);
        if (entry.isLive) return { value: itemOf(entry), done: false };
      }
      return { value: undefined, done: (isDone = true) };
    },
  );
}

function $collection(brand, hasValues, isWeak) {
  class Collection {
    constructor(items) {
      $openTable($brand(this, brand));
      if (items != null) for (const item of items) hasValues ? this.set($entry(item)[0], item[1]) : this.add(item);
    }
    has(key) {
      return $find(this, key) !== undefined;
    }
    delete(key) {
      return $drop(this, key);
    }
  }
  const { prototype } = Collection;
  $readOnly(prototype, $symbols.toStringTag);
  if (hasValues)
    $members(prototype, {
      get(key) {
        return $find(this, key)?.value;
      },
      set(key, value) {
        return $put(this, key, value);
      },
    });
  else
    $members(prototype, {
      add(key) {
        return $put(this, key, key);
      },
    });
  if (isWeak) return Collection;

  $members(prototype, {
    get size() {
      return [...$walkTable(this, () => 0)].length;
    },
    clear() {
      $touch(this);
      for (const key of $walkTable(this, (entry) => entry.key)) $drop(this, key);
    },
    forEach(visit, self) {
      for (const { key, value } of $walkTable(this, (entry) => entry)) $apply(visit, self, [value, key, this]);
    },
    keys() {
      return $walkTable(this, (entry) => entry.key);
    },
    values() {
      return $walkTable(this, (entry) => entry.value);
    },
    entries() {
      return $walkTable(this, (entry) => [entry.key, entry.value]);
    },
  });
  $hide(prototype, $symbols.iterator, hasValues ? prototype.entries : prototype.values);
  return Collection;
}

export const Map = $collection("Map", true, false);
export const Set = $collection("Set", false, false);
export const WeakMap = $collection("WeakMap", true, true);
export const WeakSet = $collection("WeakSet", false, true);

export class WeakRef {
  constructor(target) {
    $setSlot($brand(this, "WeakRef"), "target", target);
  }
  deref() {
    return $boolean ? $slot(this, "target") : undefined;
  }
}
$readOnly(WeakRef.prototype, $symbols.toStringTag);
