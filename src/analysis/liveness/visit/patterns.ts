import type * as t from "@babel/types";
import { arrayOf, copy, give, itemsOf, read, write } from "../access";
import { only, OUTSIDE, type PointsToSet } from "../points-to";
import { siteOf, type Graph } from "../graph";
import type { Scope, Variable } from "../scopes";
import { AllocationSite } from "../allocations";
import { evaluate, evaluateTarget } from "./expressions";
import { evaluateKey } from "./keys";
import { UnknownSyntax } from "./statements";

export function initialize({ heap }: Graph, variable: Variable, value: PointsToSet): void {
  heap.raise(variable.needed);
  heap.connect(value, variable.pointsTo);
}

/** Gives a value to a name, a property or a pattern. */
export function bind(g: Graph, pattern: t.Node, value: PointsToSet, scope: Scope): void {
  const { heap } = g;
  const site = siteOf(pattern, scope);
  switch (pattern.type) {
    case "Identifier": {
      const variable = scope.find(pattern.name);
      if (!variable) return give(heap, value, OUTSIDE, site);
      heap.raise(variable.reassigned);
      return initialize(g, variable, value);
    }
    case "MemberExpression": {
      const target = pattern.object.type === "Super" ? scope.activation.self : evaluateTarget(g, pattern, scope);
      return write(heap, target, evaluateKey(g, pattern.property, pattern.computed, scope), value, site);
    }
    case "AssignmentPattern":
      return bind(g, pattern.left, heap.union(value, evaluate(g, pattern.right, scope)), scope);
    case "ArrayPattern": {
      const items = itemsOf(heap, value, site);
      for (const element of pattern.elements) {
        if (element?.type === "RestElement") bind(g, element.argument, arrayOf(heap, items), scope);
        else if (element) bind(g, element, items, scope);
      }
      return;
    }
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "ObjectProperty") {
          bind(
            g,
            property.value,
            read(heap, value, evaluateKey(g, property.key, property.computed, scope), site),
            scope,
          );
          continue;
        }
        const rest = only(new AllocationSite("object"));
        copy(heap, rest, value, site);
        bind(g, property.argument, rest, scope);
      }
      return;
    default:
      throw new UnknownSyntax(pattern.type);
  }
}
