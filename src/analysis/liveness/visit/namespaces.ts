import type * as t from "@babel/types";
import { definerInExportHelper, dottedName, freeNames, isFunction, type MemberNode } from "../../../syntax";
import type { Fact } from "../../effects";
import { write } from "../access";
import { Latch, type PointsToSet } from "../points-to";
import { siteOf, type Graph } from "../graph";
import type { Export, Scope, Variable } from "../scopes";
import { evaluate } from "./expressions";
import { fixedName } from "./keys";

// For `export * as kit`, esbuild writes `var kit = {}; __export(kit, { a: () => a, b: () => b });` and keeps every export.
// While all that live code does with the object is `kit.a`, the getter for `b` can go, and that takes no assumption.

interface Getter {
  readonly node: t.Node;
  readonly name: string;
  readonly value: t.Node;
}

function getterOf(node: t.Node): Getter | undefined {
  if (node.type !== "ObjectProperty" || node.value.type !== "ArrowFunctionExpression") return undefined;
  const [name, { params, body, async }] = [fixedName(node.key, node.computed), node.value];
  const isPlain = params.length === 0 && !async && dottedName(body) !== undefined;
  return name !== undefined && isPlain ? { node, name, value: body } : undefined;
}

/** If the name is esbuild's `__export`, returns its variable and that of its `defineProperty`. Neither may be reassigned. */
function helperVariables(name: string, scope: Scope): Variable[] | undefined {
  const helper = scope.definitionOf(name);
  const node = helper?.variable.initial;
  if (!helper || node?.type !== "ArrowFunctionExpression") return undefined;
  const definer = definerInExportHelper(helper.scope.chunk.code.slice(node.start!, node.end!), helper.scope.lookup);
  return definer === undefined ? undefined : [helper.variable, helper.scope.definitionOf(definer)!.variable];
}

/** If the unit fills a namespace object, notes its exports, and gives the way to visit it. */
export function declareNamespace(g: Graph, fact: Fact, scope: Scope): [Fact, () => void][] {
  const call = fact.unit.node;
  if (call.type !== "CallExpression" || call.callee.type !== "Identifier") return [];
  const [target, table, other] = call.arguments;
  if (target?.type !== "Identifier" || table?.type !== "ObjectExpression" || other) return [];
  const variable = scope.variables.get(target.name);
  const getters = table.properties.flatMap((property) => getterOf(property) ?? []);
  const isEmpty = variable?.initial?.type === "ObjectExpression" && variable.initial.properties.length === 0;
  if (!isEmpty || variable.namespace || fact.causes.length > 0 || getters.length < table.properties.length) return [];
  const helpers = helperVariables(call.callee.name, scope);
  if (!helpers) return [];
  for (const { reassigned } of helpers) g.heap.when(reassigned, () => g.use(variable));

  const exportOf = ({ value }: Getter): Export => ({
    needed: new Latch(),
    local: value.type === "Identifier" ? scope.find(value.name) : undefined,
  });
  const exports = (variable.namespace = new Map(getters.map((getter) => [getter.name, exportOf(getter)])));
  const visit = () => {
    evaluate(g, call.callee, scope);
    g.heap.raise(variable.needed);
    for (const { node, name, value } of getters) {
      const site = siteOf(node, scope);
      g.defer(site, [exports.get(name)!.needed, variable.taken], () => {
        g.mention(name, node, scope);
        write(g.heap, variable.pointsTo, name, evaluate(g, value, scope), site);
      });
    }
  };
  return [[fact, visit]];
}

const ignoresThis = (node: t.Node | null | undefined) =>
  Boolean(node && isFunction(node) && ![node.body, ...node.params].some((part) => freeNames(part).has("this")));

/** For `kit.a`, needs that export alone, and gives the namespace object. */
export function pickExport(g: Graph, node: MemberNode, scope: Scope, isCalled: boolean): PointsToSet | undefined {
  const variable = node.object.type === "Identifier" ? scope.find(node.object.name) : undefined;
  const picked = variable?.namespace?.get(fixedName(node.property, node.computed) ?? "");
  if (!variable || !picked) return undefined;
  if (isCalled) {
    // `kit.a()` gives `a` the whole object as `this`.
    if (!ignoresThis(picked.local?.initial)) return undefined;
    g.heap.when(picked.local!.reassigned, () => g.use(variable));
  }
  g.heap.raise(variable.needed);
  g.heap.raise(picked.needed);
  return variable.pointsTo;
}
