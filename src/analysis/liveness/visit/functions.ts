import type * as t from "@babel/types";
import { patternNames, usesStrict } from "../../../syntax";
import { isConstructible } from "../../effects";
import { arrayOf } from "../access";
import { ANYTHING, Flow, only, UNKNOWN } from "../flow";
import { siteOf, type Graph } from "../graph";
import { Scope, type Activation } from "../scopes";
import { Callable, Token } from "../tokens";
import { evaluate } from "./expressions";
import { bind } from "./patterns";
import { hoist, visitBody } from "./statements";

export function createFunction(node: t.Function | undefined, isSloppy = false): Token {
  const count = node?.params.filter(({ type }) => type !== "RestElement").length ?? 0;
  return new Token("function", new Callable(count, isSloppy));
}

/** Gives a function or a class the prototype that it is born with. */
export function addPrototype({ heap }: Graph, constructor: Token): Token {
  const prototype = new Token("prototype");
  heap.add(heap.property(constructor, "prototype"), prototype);
  heap.add(heap.property(prototype, "constructor"), constructor);
  return prototype;
}

export function visitFunction(g: Graph, node: t.Function, outer: Scope, home?: Token): Flow {
  const isStrict = outer.isStrict || (node.body.type === "BlockStatement" && usesStrict(node.body));
  const token = createFunction(node, !isStrict);
  if (isConstructible(node)) addPrototype(g, token);
  else if (node.generator) g.heap.add(g.heap.property(token, "prototype"), UNKNOWN);
  let scope = outer;
  if (node.type === "FunctionExpression" && node.id) {
    g.heap.add((scope = outer.inner()).declare(node.id.name).flow, token);
  }
  g.heap.later(() => visitCode(g, node, scope, { home, callee: token }));
  return only(token);
}

/** webpack finds a module's function by its id, in a table that the chunks share through a global. */
const isWebpackParameter = (node: t.Node) =>
  node.type === "Identifier" && /^__(unused_)?(webpack|rspack)_/.test(node.name);

/** All mentions of `arguments` in a function mean one object. */
export function argumentsOf({ heap }: Graph, callee: Token): Flow {
  const callable = callee.callable!;
  if (callable.arguments) return callable.arguments;
  const list = (callable.arguments = arrayOf(heap, heap.union(...callable.parameters, callable.surplus)));
  if (!callable.isSloppy) return list;
  const token = list.items[0] as Token;
  heap.add(heap.property(token, "callee"), callee);
  // A write to it, under any name, shows in a parameter.
  for (const parameter of callable.parameters) heap.connect(heap.items(token), parameter);
  return list;
}

export function visitCode(
  g: Graph,
  node: t.Function,
  outer: Scope,
  method: Omit<Activation, "self"> & { readonly callee: Token },
): void {
  const { heap } = g;
  const callable = method.callee.callable!;
  const activation = node.type === "ArrowFunctionExpression" ? outer.activation : { ...method, self: callable.self };
  const scope = new Scope(outer.chunk, outer, activation);
  scope.result = callable.result;
  scope.isStrict = !callable.isSloppy;
  if (node.async || node.generator) {
    heap.lose((scope.result = new Flow()), siteOf(node, scope));
    heap.connect(heap.wrap(scope.result), callable.result);
  }

  for (const name of node.params.flatMap(patternNames)) scope.declare(name).initial = null;
  const isModule = node.params.some(isWebpackParameter);
  if (isModule) for (const parameter of callable.parameters) heap.lose(parameter, siteOf(node, scope));
  node.params.forEach((parameter, at) => {
    if (parameter.type === "RestElement") bind(g, parameter.argument, arrayOf(heap, callable.surplus), scope);
    else bind(g, parameter, isModule ? ANYTHING : callable.parameters[at]!, scope);
    // In sloppy code, a write to a parameter shows in `arguments`.
    if (parameter.type === "Identifier" && callable.isSloppy) {
      heap.connect(scope.find(parameter.name)!.flow, callable.parameters[at]!);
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
