import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { Allocation } from "../../model/cells";
import {
  ANY_INDEX,
  isConstructible,
  METHOD,
  Obj,
  PLAIN,
  PROTOTYPES,
  Trait,
  type Closure,
  type Key,
  type Native,
  type Shape,
} from "../../model/objects";
import { OpaqueResult, type Outside } from "../../model/outside";
import { Scope, Variable, type VariableKind } from "../../model/scopes";
import { ABSENT, join, MISSING, NUMBER, type List, type Slots, type Value } from "../../model/values";

export const PLAIN_OBJECT: Value = [PROTOTYPES.object];
const PLAIN_FUNCTION: Value = [PROTOTYPES.function];
const PLAIN_ARRAY: Value = [PROTOTYPES.array];
const LENGTH = Trait.Hidden | Trait.Writable | Trait.Fixed;

/** In a loop of unknown length, `list.push({})` must not make new objects for ever. One stands for all that a place makes. */
function allocate<Thing>(m: Machine, place: unknown, make: () => Thing, reuse: (thing: Thing) => void): Thing {
  const made = m.context.site?.made;
  if (!made) return make();
  let thing = made.get(place) as Thing | undefined;
  if (thing) {
    reuse(thing);
  } else {
    made.set(place, (thing = make()));
    m.noteGrowth();
  }
  return thing;
}

function multiply(m: Machine, allocation: Allocation): void {
  if (m.mark(allocation, "isMany", true)) m.noteGrowth();
}

const FUNCTION_KEYS = new Set<Key>(["name", "length", "prototype"]);

export function createObject(
  m: Machine,
  place: unknown,
  prototype: Value,
  shape?: Shape,
  callable?: Closure | Native,
): Obj {
  const make = () => new Obj(m.birth, prototype, shape, callable);
  return allocate(m, place, make, (object) => {
    multiply(m, object);
    m.put(object.prototype, prototype);
    m.budget.spend(object.properties.size);
    for (const [key, property] of object.properties) {
      const isInnate = callable ? FUNCTION_KEYS.has(key) : shape !== "plain" && key === "length";
      if (!isInnate) m.put(property, MISSING);
    }
  });
}

/** Sets a property of an object that is still being built, and so cannot have been seen without it. */
export function initialize(m: Machine, object: Obj, key: Key, value: Slots, traits = PLAIN): void {
  const property = object.properties.get(key) ?? (object.isMany ? m.install(object, key, MISSING, traits) : undefined);
  if (!property) return void m.install(object, key, value, traits);
  m.setTraits(property, object.isMany ? property.traits | traits : traits);
  m.put(property, value);
}

export function createArray(m: Machine, place: unknown, list: List, shape: "array" | "arguments" = "array"): Obj {
  const array = createObject(m, place, shape === "array" ? PLAIN_ARRAY : PLAIN_OBJECT, shape);
  m.budget.spend(list.items.length);
  initialize(m, array, "length", list.rest ? NUMBER : [list.items.length], shape === "array" ? LENGTH : METHOD);
  // A hole is an item with no value.
  list.items.forEach((item, at) => item.length > 0 && initialize(m, array, String(at), item));
  if (list.rest) initialize(m, array, ANY_INDEX, join<Slots[number]>([ABSENT], list.rest));
  return array;
}

export function createFunction(m: Machine, node: t.Function, scope: Scope, home?: Obj): Obj {
  const closure = createObject(
    m,
    node,
    node.async || node.generator ? [PROTOTYPES.specialFunction] : PLAIN_FUNCTION,
    "plain",
    { kind: "closure", node, scope, home },
  );
  if (m.context.site && isConstructible(node)) {
    const prototype = createObject(m, node.body, PLAIN_OBJECT);
    initialize(m, prototype, "constructor", [closure], METHOD);
    initialize(m, closure, "prototype", [prototype], LENGTH);
  }
  return closure;
}

export function createResult(
  m: Machine,
  place: unknown,
  nature: OpaqueResult["nature"],
  callee: Outside | undefined,
  given: Value,
): OpaqueResult {
  // `f()` may give an array in one round of a loop and an opaque result in the next, so each needs its own key.
  const key = m.context.site?.below(place).below(nature);
  const result = allocate(
    m,
    key,
    () => new OpaqueResult(m.birth, nature, callee),
    () => {},
  );
  m.fill(result, given);
  return result;
}

/** A summarised loop shares one scope between its rounds only if a closure could keep it. Otherwise each gets its own. */
export function createScope(m: Machine, parent: Scope, node: t.Node, place: unknown = node, isCaptured = false): Scope {
  if (!m.context.site || !(isCaptured || parent.module.outline.makesClosures(node))) return new Scope(parent, node);
  const reuse = (scope: Scope) => scope.variables.forEach((variable) => multiply(m, variable));
  return allocate(m, place, () => new Scope(parent, node), reuse);
}

export function declare(m: Machine, scope: Scope, name: string, kind: VariableKind, value: Value): Variable {
  let variable = scope.variables.get(name);
  if (variable) m.put(variable, value);
  else scope.variables.set(name, (variable = new Variable(m.birth, name, kind, scope, value)));
  return variable;
}
