import type * as t from "@babel/types";
import { dottedName, helperNamed, isMember, webpackHelperNamed } from "../../../../syntax";
import type { PointsToSet } from "../../points-to";
import type { Graph } from "../../graph";
import type { Scope } from "../../scopes";
import { evaluate } from "../expressions";
import { createClass, defineField, get, getPrototypeOf, inherits, superPropGet } from "./classes";
import { commonJs, toEsm, webpackDefault, webpackRequire } from "./modules";

// The helpers that bundlers and compilers add. All of a program's modules or classes pass through each, so following
// their code would mix them all up. `syntax/dialects` knows them, and these say what they do.

/** What one call does. Undefined if its arguments are not of the form that a compiler writes. */
export type Helper = (g: Graph, args: t.Node[], scope: Scope, node: t.Node) => PointsToSet | undefined;

const HELPERS = {
  commonJs,
  createClass,
  defineField,
  get,
  getPrototypeOf,
  inherits,
  superPropGet,
  toEsm,
  webpackDefault,
  webpackRequire,
};

export function evaluateHelperCall(
  g: Graph,
  node: t.CallExpression | t.OptionalCallExpression | t.NewExpression,
  scope: Scope,
): PointsToSet | undefined {
  const { callee } = node;
  const name =
    callee.type === "Identifier" || (isMember(callee) && callee.object.type === "Identifier")
      ? dottedName(callee)
      : undefined;
  if (name === undefined) return undefined;
  const kind = callee.type === "Identifier" ? helperIn(name, scope) : webpackHelperNamed(name);
  if (!kind || node.arguments.some(({ type }) => type === "SpreadElement")) return undefined;
  const pointsTo = HELPERS[kind](g, node.arguments, scope, node);
  if (pointsTo) evaluate(g, callee, scope);
  return pointsTo;
}

function helperIn(name: string, scope: Scope): keyof typeof HELPERS | undefined {
  const { variable, scope: home } = scope.definitionOf(name) ?? {};
  if (!variable?.initial) return webpackHelperNamed(name);
  variable.helper ??= helperNamed(name, variable.initial, home!.lookup) ?? false;
  return variable.helper || webpackHelperNamed(name);
}
