import type * as t from "@babel/types";
import { dottedName, isFunction, isMember } from "../../effects";
import { bindThis, read, write } from "../access";
import { invoke } from "../calls";
import { Flow, NOTHING, only, OUTSIDE } from "../flow";
import { siteOf, type Graph } from "../graph";
import { isCalledByHost } from "../names";
import { define } from "../reflection";
import type { Scope } from "../scopes";
import { Token } from "../tokens";
import { evaluate } from "./expressions";
import { createFunction, visitFunction } from "./functions";
import { fixedName } from "./keys";
import { isPath, offer } from "./members";

// The helpers that bundlers and compilers add. All of a program's modules or classes pass through each, so following
// their code would mix them all up. They are known by name, with any suffix that the bundler adds to tell copies apart.

type Helper = (g: Graph, args: t.Node[], scope: Scope, node: t.Node) => Flow | undefined;

/** `__commonJS(function (exports, module) { … })` gives a function that returns the module's exports. */
const commonJs: Helper = (g, [argument, other], scope, node) => {
  const wrapped =
    argument?.type === "ObjectExpression" && argument.properties.length === 1 ? argument.properties[0] : argument;
  const factory = wrapped?.type === "ObjectProperty" ? wrapped.value : wrapped;
  if (other || !factory || !isFunction(factory) || ("computed" in wrapped! && wrapped.computed)) return undefined;
  const { heap } = g;
  const [module, exports, loader] = [new Token("object"), only(new Token("object")), createFunction(undefined)];
  heap.connect(exports, heap.property(module, "exports"));
  invoke(heap, visitFunction(g, factory, scope), {
    site: siteOf(node, scope),
    self: exports,
    args: [exports, only(module)],
    result: new Flow(),
  });
  heap.connect(heap.property(module, "exports"), loader.callable!.result);
  return only(loader);
};

/** `__toESM(exports)` has each of their properties, and the whole as `default`. */
const toEsm: Helper = (g, args, scope, node) => {
  const [exports = NOTHING] = args.map((argument) => evaluate(g, argument, scope));
  const namespace = new Token("object");
  g.heap.connect(exports, g.heap.parents(namespace, "sources"));
  write(g.heap, only(namespace), "default", exports, siteOf(node, scope));
  return only(namespace);
};

const inherits: Helper = (g, args, scope, node) => {
  if (args.length !== 2 || !args.every(isPath)) return undefined;
  const [child, parent] = args.map((argument) => evaluate(g, argument, scope)) as [Flow, Flow];
  const site = siteOf(node, scope);
  write(g.heap, child, "__proto__", parent, site);
  write(g.heap, read(g.heap, child, "prototype", site), "__proto__", read(g.heap, parent, "prototype", site), site);
  return NOTHING;
};

/** The functions of a descriptor that holds nothing else but flags. */
function functionsOf(descriptor: t.Node | null | undefined): Map<string, t.Node> | undefined {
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

function offerDescriptor(
  g: Graph,
  node: t.Node,
  holders: Flow,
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
    if (!isAccessor) write(g.heap, holders, name, functions, site);
  };
  offer(g, holders, { ...site, name, owner: dottedName(owner), values, isAccessor, isEnumerable, visit });
}

/** `_createClass(A, [{ key: "m", value() {} }], statics)` */
const createClass: Helper = (g, [type, ...lists], scope, node) => {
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

/** `__webpack_require__(id)` */
const webpackRequire: Helper = (g, [id, other]) => {
  const isExternal =
    (id?.type === "NumericLiteral" || id?.type === "StringLiteral") && g.settings.externalIds?.has(id.value);
  return isExternal && !other ? only(OUTSIDE) : undefined;
};

/** `__webpack_require__.n(exports)` gives a function that returns their default export. */
const webpackDefault: Helper = (g, args, scope, node) => {
  const [exports = NOTHING] = args.map((argument) => evaluate(g, argument, scope));
  const getter = createFunction(undefined);
  const value = g.heap.union(exports, read(g.heap, exports, "default", siteOf(node, scope)));
  for (const flow of [getter.callable!.result, g.heap.property(getter, "a")]) g.heap.connect(value, flow);
  g.mention("default", node, scope);
  return only(getter);
};

const HELPERS: readonly [RegExp, Helper][] = [
  [/^__commonJS(Min)?[$\d]*$/, commonJs],
  [/^__toESM[$\d]*$/, toEsm],
  [/^(__extends|_inherits(Loose)?)[$\d]*$|^(__extends|_inherits(Loose)?)\$\w+$/, inherits],
  [/^_create(Class|_class)(\$\w+|\d*)$/, createClass],
  [/^__(webpack|rspack)_require(__)?$/, webpackRequire],
  [/^__(webpack|rspack)_require(__)?\.n$/, webpackDefault],
];

export function evaluateHelperCall(
  g: Graph,
  node: t.CallExpression | t.OptionalCallExpression | t.NewExpression,
  scope: Scope,
): Flow | undefined {
  const { callee } = node;
  const name =
    callee.type === "Identifier" || (isMember(callee) && callee.object.type === "Identifier")
      ? dottedName(callee)
      : undefined;
  if (!name?.startsWith("_") || node.arguments.some(({ type }) => type === "SpreadElement")) return undefined;
  const flow = HELPERS.find(([pattern]) => pattern.test(name))?.[1](g, node.arguments, scope, node);
  if (flow) evaluate(g, callee, scope);
  return flow;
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
