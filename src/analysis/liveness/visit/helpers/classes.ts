import type * as t from "@babel/types";
import type { Helper } from ".";
import { read, write } from "../../access";
import { ANYTHING, NOTHING, type PointsToSet } from "../../points-to";
import { siteOf, type Graph } from "../../graph";
import { isCalledByHost } from "../../names";
import { define } from "../../reflection";
import type { Scope } from "../../scopes";
import { functionsOf, offerDescriptor } from "../descriptors";
import { evaluate } from "../expressions";
import { evaluateKey } from "../keys";
import { isPath } from "../members";

export const inherits: Helper = (g, args, scope, node) => {
  if (args.length !== 2 || !args.every(isPath)) return undefined;
  const [child, parent] = args.map((argument) => evaluate(g, argument, scope)) as [PointsToSet, PointsToSet];
  const site = siteOf(node, scope);
  write(g.heap, child, "__proto__", parent, site);
  write(g.heap, read(g.heap, child, "prototype", site), "__proto__", read(g.heap, parent, "prototype", site), site);
  return child;
};

export const getPrototypeOf: Helper = (g, [object, other], scope, node) =>
  object && !other ? read(g.heap, evaluate(g, object, scope), "__proto__", siteOf(node, scope)) : undefined;

/** `super.m` reads that one member, which may be a getter or be called with anything. */
function readSuper(
  g: Graph,
  holders: PointsToSet,
  [, key, ...others]: t.Node[],
  scope: Scope,
  node: t.Node,
): PointsToSet {
  const site = siteOf(node, scope);
  g.heap.escape(read(g.heap, holders, evaluateKey(g, key!, true, scope), site), site);
  for (const other of others) g.heap.escape(evaluate(g, other, scope), site);
  return ANYTHING;
}

/** `_get(parent, "m", this)` */
export const get: Helper = (g, args, scope, node) =>
  args.length === 3 ? readSuper(g, evaluate(g, args[0]!, scope), args, scope, node) : undefined;

/** `_superPropGet(B, "m", this, flags)`, where the flags say whether the member is static. */
export const superPropGet: Helper = (g, args, scope, node) => {
  if (args.length < 3) return undefined;
  const type = evaluate(g, args[0]!, scope);
  return readSuper(g, g.heap.union(type, read(g.heap, type, "prototype", siteOf(node, scope))), args, scope, node);
};

/** A class's field, as `_defineProperty(this, "size", 0)` or `__publicField(this, "size")`. */
export const defineField: Helper = (g, args, scope, node) => {
  const key = args[1];
  if (key?.type !== "StringLiteral" || key.value === "__proto__") return undefined;
  const [object = NOTHING, , value = NOTHING] = args.map((argument) => evaluate(g, argument, scope));
  const site = siteOf(node, scope);
  if (isCalledByHost(key.value, false)) g.heap.escape(value, site);
  write(g.heap, object, key.value, value, site);
  return object;
};

/** `_createClass(A, [{ key: "m", value() {} }], statics)` */
export const createClass: Helper = (g, [type, ...lists], scope, node) => {
  const isList = (list: t.Node) => list.type === "ArrayExpression" || list.type === "NullLiteral";
  if (type?.type !== "Identifier" || !lists.every(isList)) return undefined;
  const site = siteOf(node, scope);
  const constructor = evaluate(g, type, scope);
  lists.forEach((list, isStatic) => {
    const holders = isStatic ? constructor : read(g.heap, constructor, "prototype", site);
    for (const descriptor of list.type === "ArrayExpression" ? list.elements : []) {
      const fields = functionsOf(descriptor);
      const key = fields?.get("key");
      if (key?.type === "StringLiteral") {
        offerDescriptor(g, descriptor!, holders, key.value, fields!, type, scope, false);
      } else if (descriptor) define(g.heap, holders, undefined, evaluate(g, descriptor, scope), site);
    }
  });
  return constructor;
};
