import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import {
  CONSTANT,
  isUnknownKey,
  METHOD,
  Obj,
  PLAIN,
  PrivateKey,
  PROTOTYPES,
  type Closure,
  type Field,
  type Key,
} from "../../model/objects";
import { Scope } from "../../model/scopes";
import {
  Accessor,
  isAccessor,
  isObj,
  isPrimitive,
  joinAll,
  NEVER,
  UNDEFINED,
  type Slots,
  type Value,
} from "../../model/values";
import { hoistedVars, isTypeOnly } from "../../../../syntax";
import { choose, deadEnd, mayThrow, throwError } from "../control";
import { isOfKind } from "../functions/signatures";
import { createFunction, createScope, declare, initialize, PLAIN_OBJECT } from "../objects/allocation";
import { lookUp } from "../objects/lookup";
import { read } from "../objects/read";
import { define } from "../objects/write";
import { applyDecorators } from "./decorators";
import { evaluate } from "./expressions";
import { evaluateKey } from "./references";
import { executeAll, hoist } from "./statements";

type Method = t.ObjectMethod | t.ClassMethod | t.ClassPrivateMethod;

export function evaluateClass(m: Machine, node: t.Class, outer: Scope): Value {
  if (m.context.site) giveUp("limit", "it makes a class in a loop of unknown length");
  const members = node.body.body.filter((member) => !isTypeOnly(member) && !("abstract" in member && member.abstract));
  m.budget.spend(members.length);
  const scope = openClass(node, members, outer);
  const ownName = node.id && declare(m, scope, node.id.name, "const", NEVER);

  const parent = node.superClass ? evaluate(m, node.superClass, scope) : undefined;
  const prototype = new Obj(m.birth, parent ? prototypeOfParent(m, parent, node.superClass!) : PLAIN_OBJECT);
  const fields: Field[] = [];
  const code = members.find(
    (member): member is t.ClassMethod => member.type === "ClassMethod" && member.kind === "constructor",
  );
  const closure: Closure = { kind: "closure", node: code, scope, home: prototype, class: { node, fields } };
  const parents = parent?.filter((atom) => !isPrimitive(atom));
  const constructor = new Obj(m.birth, parents?.length ? parents : [PROTOTYPES.function], "plain", closure);
  m.install(constructor, "prototype", [prototype], CONSTANT);
  m.install(prototype, "constructor", [constructor], METHOD);

  const statics: (Field | t.StaticBlock)[] = [];
  const privateMethods = new Obj(m.birth, [null]);
  for (const member of members) {
    if (member === code || member.type === "TSIndexSignature" || member.type === "TSDeclareMethod") continue;
    if (member.type === "StaticBlock") {
      statics.push(member);
      continue;
    }
    const keys = evaluateKey(m, member.key, "computed" in member && member.computed, scope);
    if (member.type !== "ClassMethod" && member.type !== "ClassPrivateMethod") {
      (member.static ? statics : fields).push({ keys, initial: member });
    } else {
      const home = member.static ? constructor : prototype;
      const target = member.type === "ClassPrivateMethod" && !member.static ? privateMethods : home;
      defineMethod(m, target, keys, member, createFunction(m, member, scope, home), METHOD);
    }
  }
  for (const [key, { value }] of privateMethods.properties) fields.unshift({ keys: [key], initial: value });

  if (ownName) m.put(ownName, [constructor]);
  for (const item of statics) {
    if ("keys" in item) initializeField(m, item, [constructor], constructor, scope);
    else runStaticBlock(m, item, constructor, scope);
  }
  return applyDecorators(m, node, constructor, outer);
}

function openClass(node: t.Class, members: t.ClassBody["body"], outer: Scope): Scope {
  const scope = new Scope(outer, node);
  for (const member of members) {
    if (!("key" in member) || member.key.type !== "PrivateName") continue;
    if (scope.privateKeys === outer.privateKeys) scope.privateKeys = new Map(outer.privateKeys);
    scope.privateKeys!.set(member.key.id.name, new PrivateKey(member.key.id.name));
  }
  return scope;
}

function prototypeOfParent(m: Machine, parent: Value, node: t.Node): Value {
  return choose(m, parent, (atom) => {
    if (atom === null) return [null];
    if (isPrimitive(atom) || (isObj(atom) && !atom.callable)) throwError(m, node, "TypeError");
    if (!isOfKind(atom, "constructor")) mayThrow(m, node);
    const prototypes = read(m, [atom], "prototype", node).filter((each) => each === null || !isPrimitive(each));
    return prototypes.length > 0 ? prototypes : throwError(m, node, "TypeError");
  });
}

/** Adds a method, getter or setter to a class or an object literal that is being built. */
export function defineMethod(
  m: Machine,
  target: Obj,
  keys: readonly Key[],
  node: Method,
  closure: Obj,
  traits: number,
): void {
  const slotsFor = (key: Key): Slots => {
    if (node.kind !== "get" && node.kind !== "set") return [closure];
    const earlier = target.properties.get(key)?.value.filter(isAccessor) ?? [];
    const half = (pick: (accessor: Accessor) => Value) => (earlier.length > 0 ? joinAll(earlier, pick) : UNDEFINED);
    const [getter, setter] =
      node.kind === "get" ? [[closure], half(({ setter }) => setter)] : [half(({ getter }) => getter), [closure]];
    return [accessorOf(earlier, getter, setter)];
  };
  for (const key of keys) addToLiteral(m, target, keys, key, slotsFor(key), traits, node);
}

/** Reuses an accessor with the same halves. A new one in each round would keep a loop that defines it from settling. */
export function accessorOf(earlier: readonly Accessor[], getter: Value, setter: Value): Accessor {
  const covers = (known: Value, wanted: Value) =>
    known.length === wanted.length && wanted.every((atom) => known.includes(atom));
  return (
    earlier.find((accessor) => covers(accessor.getter, getter) && covers(accessor.setter, setter)) ??
    new Accessor(getter, setter)
  );
}

/** Sets `key`, which is one of the `keys` that a computed key may be. */
export function addToLiteral(
  m: Machine,
  target: Obj,
  keys: readonly Key[],
  key: Key,
  slots: Slots,
  traits: number,
  node: t.Node,
): void {
  if (keys.length === 1 && !isUnknownKey(key)) initialize(m, target, key, slots, traits);
  else define(m, [target], [key], slots, traits, node, true);
}

export function initializeFields(m: Machine, closure: Closure, self: Value): void {
  for (const field of closure.class?.fields ?? []) initializeField(m, field, self, closure.home!, closure.scope);
}

function openThis(m: Machine, node: t.Node, self: Value, home: Obj, outer: Scope): Scope {
  const scope = createScope(m, outer, node);
  scope.method = { home };
  declare(m, scope, "this", "const", self);
  declare(m, scope, "new.target", "const", UNDEFINED);
  return scope;
}

function initializeField(m: Machine, { keys, initial }: Field, self: Value, home: Obj, outer: Scope): void {
  if (!("type" in initial)) return define(m, self, keys, initial, PLAIN, outer.node);
  const value = initial.value ? evaluate(m, initial.value, openThis(m, initial, self, home, outer)) : UNDEFINED;
  // Whether a field runs an inherited setter, and whether `size: number;` exists at all, is a compiler's option.
  const meetsAccessor = self.some(
    (atom) => isObj(atom) && keys.some((key) => lookUp(m, atom, key, "chain").slots.some(isAccessor)),
  );
  if (meetsAccessor) giveUp("unknown-syntax", "a field that hides an accessor");
  const mayBeErased = !initial.value && initial.type === "ClassProperty" && Boolean(initial.typeAnnotation);
  define(m, self, keys, value, PLAIN, initial, mayBeErased);
}

function runStaticBlock(m: Machine, block: t.StaticBlock, constructor: Obj, outer: Scope): void {
  const scope = openThis(m, block, [constructor], constructor, outer);
  for (const name of hoistedVars(block.body)) declare(m, scope, name, "var", UNDEFINED);
  if (executeAll(m, block.body, hoist(m, scope.module.outline.layouts.ofBlock(block), scope))) deadEnd();
}
