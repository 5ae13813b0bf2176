import type { Machine } from "../../machine";
import type { Module } from "../../model/modules";
import { isUnknownKey, PrivateKey, Trait, type Key, type Obj, type Property } from "../../model/objects";
import { DEPENDENCY_STATE, OpaqueResult } from "../../model/outside";
import type { Scope, Variable } from "../../model/scopes";
import { ABSENT, isAccessor, isObj, isOpaque, join, type Slot, type Slots } from "../../model/values";
import {
  findLaterUses,
  isFunction,
  isLazyDefinition,
  isReassigned,
  unwrap,
  Use,
  type LaterUses,
} from "../../../../syntax";

// What still holds of a dependency's state by the time that we call it, when any other module may have used it.

/** Nothing can assign it once its module has loaded. */
export function isSettled({ name, kind, scope, isVolatile }: Variable): boolean {
  if (isVolatile) return false;
  if (kind === "const" || kind === "import") return true;
  const uses = scope.module.outline.usesOf(name, scope.node);
  return canResume(scope) ? !isReassigned(uses) && kind !== "var" : !(uses & Use.AssignedLater);
}

/** After an `await` or a `yield`, a function's own body is later code too. */
function canResume(scope: Scope | undefined): boolean {
  while (scope && !isFunction(scope.node)) scope = scope.parent;
  const node = scope?.node;
  return node !== undefined && isFunction(node) && Boolean(node.async || node.generator);
}

/** `var assign = function () { assign = Object.assign || copy; … }` does the same before and after. */
export function onlyReplacesItself({ name, scope, value, isVolatile }: Variable): boolean {
  const { outline } = scope.module;
  if (isVolatile || scope.parent || !value.every((atom) => isObj(atom) && atom.callable)) return false;
  return outline.units.every(({ node, names }) => {
    if (!isReassigned(outline.freeNames(node).get(name))) return true;
    const definition = node.type === "VariableDeclarator" && node.init ? unwrap(node.init) : node;
    return names.includes(name) && isFunction(definition) && isLazyDefinition(definition, name);
  });
}

/** Turns the results of a dependency's guessed or annotated calls into unknown state, so that a write to one is a side effect. */
export const withoutResults = <S extends Slot>(slots: readonly S[]): readonly S[] =>
  slots.some((slot) => slot instanceof OpaqueResult)
    ? join(
        slots.filter((slot) => !(slot instanceof OpaqueResult)),
        DEPENDENCY_STATE as readonly S[],
      )
    : slots;

const FUNCTION_KEYS = new Set<Key>(["length", "name", "prototype"]);

/** A project may well patch its own classes from another file, as in `Model.prototype.init = …`. A package's are left alone. */
export const isOpenToPatches = (m: Machine, { origin, isFrozen }: Obj, key: Key): boolean =>
  !isFrozen &&
  !(key instanceof PrivateKey || FUNCTION_KEYS.has(key) || key === "constructor") &&
  !m.settings.reader!.isInstalled(origin.module!.path!);

/** Does the property still hold what its module left there? */
export function isBelieved(object: Obj, key: Key, { value, traits }: Property): boolean {
  if (isUnknownKey(key) || value.includes(ABSENT) || object.isMany) return false;
  const isFinal = (traits & (Trait.Writable | Trait.Configurable)) === 0;
  if (isFinal || (object.isFrozen && !(key instanceof PrivateKey))) return true;
  if (object.callable && FUNCTION_KEYS.has(key)) return true;
  if (object.shape !== "plain" || (key instanceof PrivateKey && key.isInternal)) return false;
  return !mayBeAssigned(object, key) && value.every((slot) => leadsToMethod(slot, DEEPEST_METHOD));
}

const DEEPEST_METHOD = 3;

function leadsToMethod(slot: Slot, depth: number): boolean {
  if (isAccessor(slot)) return true;
  if (isOpaque(slot)) return slot.kind === "outside" && slot.root.source === "import";
  if (!isObj(slot)) return false;
  if (slot.callable) return !isHook(slot);
  if (slot.shape !== "plain" || depth === 0) return false;
  const isInstance = slot.prototype.value.some((prototype) => isObj(prototype) && prototype.origin.module);
  return (
    isInstance ||
    [...slot.properties.values()].some(({ value }) => value.some((inner) => leadsToMethod(inner, depth - 1)))
  );
}

/** An empty function is taken for a hook, which other modules may replace. */
function isHook({ callable }: Obj): boolean {
  const body = callable?.kind === "closure" && !callable.class ? callable.node?.body : undefined;
  if (body?.type === "BlockStatement") return body.body.length === 0;
  if (body?.type === "UnaryExpression") return body.operator === "void" && body.argument.type === "NumericLiteral";
  return body?.type === "NullLiteral" || (body?.type === "Identifier" && body.name === "undefined");
}

const spell = (key: Key) => (key instanceof PrivateKey ? `#${key.name}` : String(key));
const isPrototype = ({ properties, callable }: Obj) => !callable && properties.has("constructor");

/** May one of the functions that can reach the object set this property? */
export function mayBeAssigned(object: Obj, key: Key): boolean {
  const module = object.origin.module!;
  const name = spell(key);
  const isAssigned = ({ assignedKeys, keysAssignedOnThis }: LaterUses) =>
    assignedKeys.has(name) || (keysAssignedOnThis.has(name) && !isPrototype(object));
  return laterUsesIn(module).some(isAssigned) || (object.properties.has(key) && looseObjectsOf(module).has(object));
}

function remembered<Answer>(compute: (module: Module) => Answer): (module: Module) => Answer {
  const answers = new WeakMap<Module, Answer>();
  return (module) => {
    if (!answers.has(module)) answers.set(module, compute(module));
    return answers.get(module)!;
  };
}

const ownLaterUses = remembered(({ outline }) => findLaterUses(outline.program));
const laterUsesIn = remembered((module) => [module, ...module.called].map(ownLaterUses));

/** The plain objects that some function uses under a loose name, and those inside them: `merge(config, given)`. */
const looseObjectsOf = remembered((module) => {
  const isLoose = (key: Key) => laterUsesIn(module).some(({ looseNames }) => looseNames.has(spell(key)));
  const isOwn = (slot: Slot): slot is Obj => isObj(slot) && slot.origin.module === module;
  const isPlain = (object: Obj) => !object.callable && !isPrototype(object);
  const loose = new Set<Obj>();
  const found = new Set<Obj | Scope>([module.topLevel]);
  for (const next of found) {
    const isScope = "variables" in next;
    for (const [key, { value }] of isScope ? next.variables : next.properties) {
      for (const object of (value as Slots).filter(isOwn)) {
        found.add(object);
        if (isPlain(object) && isLoose(key)) loose.add(object);
      }
    }
    const outer = isScope ? next.parent : next.callable?.kind === "closure" ? next.callable.scope : undefined;
    if (outer?.parent) found.add(outer);
    // `Object.assign(this, given)` or `this[name] = handler`, in any method.
    if (!isScope && isPlain(next) && isLoose("this") && hasMethodThatLoosensThis(next)) loose.add(next);
  }
  for (const { properties } of loose) {
    for (const { value } of properties.values()) {
      for (const inner of value.filter(isOwn).filter(isPlain)) loose.add(inner);
    }
  }
  return loose;
});

function hasMethodThatLoosensThis({ properties, prototype }: Obj): boolean {
  const loosensThis = (slot: Slot) => {
    const node = isObj(slot) && slot.callable?.kind === "closure" ? slot.callable.node : undefined;
    return node !== undefined && findLaterUses(node).looseNames.has("this");
  };
  return (
    [...properties.values()].some(({ value }) => value.some(loosensThis)) ||
    prototype.value.some((parent) => isObj(parent) && parent.origin.module && hasMethodThatLoosensThis(parent))
  );
}
