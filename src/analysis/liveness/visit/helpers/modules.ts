import type { Helper } from ".";
import { isFunction } from "../../../../syntax";
import { read, write } from "../../access";
import { invoke } from "../../calls";
import { PointsToSet, NOTHING, only, OUTSIDE } from "../../points-to";
import { siteOf } from "../../graph";
import { AllocationSite } from "../../allocations";
import { evaluate } from "../expressions";
import { createFunction, visitFunction } from "../functions";

/** `__commonJS(function (exports, module) { … })` gives a function that returns the module's exports. */
export const commonJs: Helper = (g, [argument, other], scope, node) => {
  const wrapped =
    argument?.type === "ObjectExpression" && argument.properties.length === 1 ? argument.properties[0] : argument;
  const factory = wrapped?.type === "ObjectProperty" ? wrapped.value : wrapped;
  if (other || !factory || !isFunction(factory) || ("computed" in wrapped! && wrapped.computed)) return undefined;
  const { heap } = g;
  const [module, exports, loader] = [
    new AllocationSite("object"),
    only(new AllocationSite("object")),
    createFunction(undefined),
  ];
  heap.connect(exports, heap.property(module, "exports"));
  invoke(heap, visitFunction(g, factory, scope), {
    site: siteOf(node, scope),
    self: exports,
    args: [exports, only(module)],
    result: new PointsToSet(),
  });
  heap.connect(heap.property(module, "exports"), loader.callable!.result);
  return only(loader);
};

/** `__toESM(exports)` has each of their properties, and the whole as `default`. */
export const toEsm: Helper = (g, args, scope, node) => {
  const [exports = NOTHING] = args.map((argument) => evaluate(g, argument, scope));
  const namespace = new AllocationSite("object");
  g.heap.connect(exports, g.heap.parents(namespace, "sources"));
  write(g.heap, only(namespace), "default", exports, siteOf(node, scope));
  return only(namespace);
};

/** `__webpack_require__(id)` */
export const webpackRequire: Helper = (g, [id, other]) => {
  const isExternal =
    (id?.type === "NumericLiteral" || id?.type === "StringLiteral") && g.settings.externalIds?.has(id.value);
  return isExternal && !other ? only(OUTSIDE) : undefined;
};

/** `__webpack_require__.n(exports)` gives a function that returns their default export. */
export const webpackDefault: Helper = (g, args, scope, node) => {
  const [exports = NOTHING] = args.map((argument) => evaluate(g, argument, scope));
  const getter = createFunction(undefined);
  const value = g.heap.union(exports, read(g.heap, exports, "default", siteOf(node, scope)));
  for (const pointsTo of [getter.callable!.result, g.heap.property(getter, "a")]) g.heap.connect(value, pointsTo);
  g.mention("default", node, scope);
  return only(getter);
};
