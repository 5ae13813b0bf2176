import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import type { Key } from "../../model/objects";
import type { Scope } from "../../model/scopes";
import { isObj, type Value } from "../../model/values";
import { isMember, unwrap, type MemberNode } from "../../../../syntax";
import { readAny, readPrototype } from "../objects/read";
import { assign } from "../objects/write";
import { toKeys } from "../operations/coercion";
import { readName, readThis, writeName } from "../operations/variables";
import { evaluate } from "./expressions";

/** A property that is about to be read or written. `receiver` is only set for `super.key`. */
export interface PropertyReference {
  readonly target: Value;
  readonly keys: readonly Key[];
  readonly receiver?: Value | undefined;
  readonly hasObjectKey?: boolean;
}

export function evaluateKey(m: Machine, key: t.Node, isComputed: boolean | undefined, scope: Scope): readonly Key[] {
  if (key.type === "PrivateName") {
    return [scope.privateKeys?.get(key.id.name) ?? giveUp("unknown-syntax", `#${key.id.name}`)];
  }
  return !isComputed && key.type === "Identifier" ? [key.name] : toKeys(m, evaluate(m, key, scope), key);
}

export function evaluatePlace(m: Machine, node: MemberNode, scope: Scope): PropertyReference {
  if (node.object.type !== "Super") {
    const target = evaluate(m, node.object, scope);
    if (!node.computed) return { target, keys: evaluateKey(m, node.property, false, scope) };
    const key = evaluate(m, node.property, scope);
    return { target, keys: toKeys(m, key, node.property), hasObjectKey: key.every(isObj) };
  }
  const home = scope.method?.home ?? giveUp("unknown-syntax", "`super` outside a method");
  const receiver = readThis(m, node, scope);
  return {
    target: readPrototype(m, [home], node),
    keys: evaluateKey(m, node.property, node.computed, scope),
    receiver,
  };
}

export const readPlace = (m: Machine, { target, keys, receiver }: PropertyReference, node: t.Node): Value =>
  readAny(m, target, keys, node, receiver);

/** The left side of an assignment, evaluated once. */
export interface Reference {
  read(): Value;
  write(value: Value): void;
}

export function evaluateReference(m: Machine, wrapped: t.Node, scope: Scope, isDeclaring = false): Reference {
  const node = unwrap(wrapped);
  if (node.type === "Identifier") {
    return { read: () => readName(m, node, scope), write: (value) => writeName(m, node, value, scope, isDeclaring) };
  }
  if (!isMember(node)) return giveUp("unknown-syntax", `an assignment to ${node.type}`);
  if (node.type === "OptionalMemberExpression") giveUp("unknown-syntax", "an optional assignment");
  const place = evaluatePlace(m, node, scope);
  // In `list[key] = value`, engines differ in whether the `toString` of `key` runs before `value`, and in how often.
  if (place.hasObjectKey) giveUp("unknown-syntax", "an object as the key of an assignment");
  return {
    read: () => readPlace(m, place, node),
    write: (value) => assign(m, place.target, place.keys, value, node, place.receiver),
  };
}
