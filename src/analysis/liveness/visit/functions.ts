import type * as t from "@babel/types";
import { isWebpackName, patternNames, usesStrict } from "../../../syntax";
import { isConstructible } from "../../effects";
import { arrayOf } from "../access";
import { ANYTHING, PointsToSet, only, UNKNOWN } from "../points-to";
import { siteOf, type Graph } from "../graph";
import { Scope, type Activation } from "../scopes";
import { Callable, AllocationSite } from "../allocations";
import { evaluate } from "./expressions";
import { bind } from "./patterns";
import { hoist, visitBody } from "./statements";

export function createFunction(node: t.Function | undefined, isSloppy = false): AllocationSite {
  const count = node?.params.filter(({ type }) => type !== "RestElement").length ?? 0;
  return new AllocationSite("function", new Callable(count, isSloppy));
}

/** Gives a function or a class the prototype that it is born with. */
export function addPrototype({ heap }: Graph, constructor: AllocationSite): AllocationSite {
  const prototype = new AllocationSite("prototype");
  heap.add(heap.property(constructor, "prototype"), prototype);
  heap.add(heap.property(prototype, "constructor"), constructor);
  return prototype;
}

export function visitFunction(g: Graph, node: t.Function, outer: Scope, home?: AllocationSite): PointsToSet {
  const isStrict = outer.isStrict || (node.body.type === "BlockStatement" && usesStrict(node.body));
  const allocation = createFunction(node, !isStrict);
  if (isConstructible(node)) addPrototype(g, allocation);
  else if (node.generator) g.heap.add(g.heap.property(allocation, "prototype"), UNKNOWN);
  let scope = outer;
  if (node.type === "FunctionExpression" && node.id) {
    g.heap.add((scope = outer.inner()).declare(node.id.name).pointsTo, allocation);
  }
  g.heap.later(() => visitCode(g, node, scope, { home, callee: allocation }));
  return only(allocation);
}

/** webpack finds a module's function by its id, in a table that the chunks share through a global. */
const isWebpackParameter = (node: t.Node) => node.type === "Identifier" && isWebpackName(node.name);

/** All mentions of `arguments` in a function mean one object. */
export function argumentsOf({ heap }: Graph, callee: AllocationSite): PointsToSet {
  const callable = callee.callable!;
  if (callable.arguments) return callable.arguments;
  const list = (callable.arguments = arrayOf(heap, heap.union(...callable.parameters, callable.surplus)));
  if (!callable.isSloppy) return list;
  const allocation = list.items[0] as AllocationSite;
  heap.add(heap.property(allocation, "callee"), callee);
  // In sloppy code, a write to `arguments[i]` changes the parameter, even through an alias of `arguments`.
  for (const parameter of callable.parameters) heap.connect(heap.items(allocation), parameter);
  return list;
}

export function visitCode(
  g: Graph,
  node: t.Function,
  outer: Scope,
  method: Omit<Activation, "self"> & { readonly callee: AllocationSite },
): void {
  const { heap } = g;
  const callable = method.callee.callable!;
  const activation = node.type === "ArrowFunctionExpression" ? outer.activation : { ...method, self: callable.self };
  const scope = new Scope(outer.chunk, outer, activation);
  scope.result = callable.result;
  scope.isStrict = !callable.isSloppy;
  if (node.async || node.generator) {
    heap.escape((scope.result = new PointsToSet()), siteOf(node, scope));
    heap.connect(heap.wrap(scope.result), callable.result);
  }

  for (const name of node.params.flatMap(patternNames)) scope.declare(name).initial = null;
  const isModule = node.params.some(isWebpackParameter);
  if (isModule) for (const parameter of callable.parameters) heap.escape(parameter, siteOf(node, scope));
  node.params.forEach((parameter, at) => {
    if (parameter.type === "RestElement") bind(g, parameter.argument, arrayOf(heap, callable.surplus), scope);
    else bind(g, parameter, isModule ? ANYTHING : callable.parameters[at]!, scope);
    // In sloppy code, a write to a parameter shows in `arguments`.
    if (parameter.type === "Identifier" && callable.isSloppy) {
      heap.connect(scope.find(parameter.name)!.pointsTo, callable.parameters[at]!);
    }
  });

  const { body } = node;
  if (body.type !== "BlockStatement") return heap.connect(evaluate(g, body, scope), scope.result);
  // A default value cannot see the body's names, so those get a scope of their own, unless a parameter has the name.
  const inner = node.params.every(({ type }) => type === "Identifier") ? scope : scope.inner();
  for (const [name, variable] of inner === scope ? [] : scope.variables) inner.variables.set(name, variable);
  hoist(body.body, inner);
  visitBody(g, body, inner);
}
