import type * as t from "@babel/types";
import { dottedName, isFunction } from "../../../syntax";
import { bindThis, bindThisOfResults, write } from "../access";
import type { PointsToSet } from "../points-to";
import { siteOf, type Graph } from "../graph";
import { isCalledByHost } from "../names";
import { define } from "../reflection";
import type { Scope } from "../scopes";
import { evaluate } from "./expressions";
import { visitFunction } from "./functions";
import { fixedName } from "./keys";
import { isPath, offer } from "./members";

/** The functions of a descriptor that holds nothing else but flags. */
export function functionsOf(descriptor: t.Node | null | undefined): Map<string, t.Node> | undefined {
  if (descriptor?.type !== "ObjectExpression") return undefined;
  const fields = new Map<string, t.Node>();
  for (const property of descriptor.properties) {
    const name = property.type === "SpreadElement" ? undefined : fixedName(property.key, property.computed);
    const value = property.type === "ObjectProperty" ? property.value : property;
    if (name === "key" ? value.type === "StringLiteral" : /^(value|get|set)$/.test(name ?? "") && isFunction(value)) {
      fields.set(name!, value);
    } else if (
      !/^(enumerable|configurable|writable)$/.test(name ?? "") ||
      !/^(Boolean|Numeric)Literal$/.test((value.type === "UnaryExpression" ? value.argument : value).type)
    ) {
      return undefined;
    }
  }
  return fields.size > Number(fields.has("key")) ? fields : undefined;
}

export function offerDescriptor(
  g: Graph,
  node: t.Node,
  holders: PointsToSet,
  name: string,
  fields: Map<string, t.Node>,
  owner: t.Node,
  scope: Scope,
  isEnumerable: boolean,
): void {
  const site = siteOf(node, scope);
  const values = [...fields.values()].filter(isFunction);
  const isAccessor = !fields.has("value");
  const visit = () => {
    const functions = g.heap.union(...values.map((value) => visitFunction(g, value, scope)));
    bindThis(g.heap, functions, holders);
    if (isAccessor || isCalledByHost(name, false)) define(g.heap, holders, name, functions, site);
    if (isAccessor) bindThisOfResults(g.heap, functions, holders);
    else write(g.heap, holders, name, functions, site);
  };
  offer(g, holders, { ...site, name, owner: dottedName(owner), values, isAccessor, isEnumerable, visit });
}

/** `Object.defineProperty(A.prototype, "size", { get() {} });` is a member too. Returns whether the call is one. */
export function visitDefineProperty(g: Graph, node: t.CallExpression, scope: Scope): boolean {
  const [target, key, descriptor] = node.arguments;
  if (key?.type !== "StringLiteral" || dottedName(node.callee) !== "Object.defineProperty" || scope.find("Object")) {
    return false;
  }
  const fields = isPath(target!) && node.arguments.length === 3 ? functionsOf(descriptor) : undefined;
  if (fields) offerDescriptor(g, node, evaluate(g, target!, scope), key.value, fields, target!, scope, true);
  return fields !== undefined;
}
