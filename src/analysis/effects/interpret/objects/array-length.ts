import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { ANY_INDEX, isIndex, isUnknownKey, type Key, type Obj, type Property } from "../../model/objects";
import {
  isAccessor,
  isAtom,
  isKnown,
  isObj,
  isSingleKnown,
  MISSING,
  NEVER,
  NUMBER,
  type Slots,
} from "../../model/values";
import { mayThrow, throwValue } from "../control";
import { isSize } from "../functions/signatures";

/** Keeps an array's length and its items in step, before a write to either. */
export function keepLength(m: Machine, array: Obj, key: Key, slots: Slots, node: t.Node): void {
  const length = array.properties.get("length")!;
  if (isUnknownKey(key)) {
    m.store(length, NUMBER, node);
  } else if (isIndex(key)) {
    const grown = length.value.map((old) => (typeof old === "number" ? Math.max(old, Number(key) + 1) : old));
    if (grown.some((size, at) => size !== length.value[at])) m.store(length, grown, node);
  } else if (key === "length") {
    const size = slots.every(isAtom) && isSingleKnown(slots) ? Number(String(slots[0])) : undefined;
    for (const [index, property] of itemsBeyond(m, array, size ?? 0)) {
      m.store(property, MISSING, node, size === undefined || index === ANY_INDEX);
    }
  }
}

function itemsBeyond(m: Machine, { properties }: Obj, size: number): [Key, Property][] {
  const [length, other] = properties.get("length")!.value;
  // `push` and `pop` must not cost as much as the array is long.
  const isNearEnd = typeof length === "number" && length <= size + 1 && other === undefined;
  const keys = isNearEnd && !properties.has(ANY_INDEX) ? [String(size)] : [...properties.keys()];
  m.budget.spend(keys.length);
  return keys.flatMap((key): [Key, Property][] => {
    const property = properties.get(key);
    return property && (key === ANY_INDEX || (isIndex(key) && Number(key) >= size)) ? [[key, property]] : [];
  });
}

/** `list.length = "1"` sets it to a number, and `list.length = -1` throws. */
export function asLength(m: Machine, slots: Slots, node: t.Node): Slots {
  if (slots.every((slot) => typeof slot === "number" && isSize(slot))) return slots;
  if (slots.some((slot) => isObj(slot) || isAccessor(slot))) {
    giveUp("unknown-syntax", "an object as the length of an array");
  }
  if (slots.every(isKnown) && !slots.some((slot) => typeof slot !== "symbol" && isSize(Number(slot)))) {
    throwValue(m, node, NEVER, "RangeError");
  }
  if (!m.context.frame?.isBuiltIn) mayThrow(m, node);
  return NUMBER;
}
