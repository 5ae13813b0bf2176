import type * as t from "@babel/types";
import { dottedName, isMember } from "../../../../syntax";
import type { Flow } from "../../flow";
import type { Graph } from "../../graph";
import type { Scope } from "../../scopes";
import { evaluate } from "../expressions";
import { createClass, defineField, get, getPrototypeOf, inherits, superPropGet } from "./classes";
import { commonJs, toEsm, webpackDefault, webpackRequire } from "./modules";
import { keepsTo, type Vocabulary } from "./vocabulary";

// The helpers that bundlers and compilers add. All of a program's modules or classes pass through each, so following
// their code would mix them all up. They are known by name and by vocabulary.

/** What one call does. Undefined if its arguments are not of the form that a compiler writes. */
export type Helper = (g: Graph, args: t.Node[], scope: Scope, node: t.Node) => Flow | undefined;

const DESCRIPTOR = "defineProperty value writable configurable enumerable";
const INHERITANCE = `create setPrototypeOf __proto__ hasOwnProperty call __extends ${DESCRIPTOR}`;

/** A bundler adds a suffix to tell copies apart. */
const copyOf = (names: string) => new RegExp(`^(${names})(\\$\\w+|[$\\d]*)$`);

/** Those with no vocabulary have names that the bundler reserves. */
const HELPERS: readonly [name: RegExp, Helper, Vocabulary?][] = [
  [copyOf("__commonJS(Min)?"), commonJs, { always: "exports" }],
  [copyOf("__toESM"), toEsm, { always: "__esModule value enumerable", perhaps: "call" }],
  [/^__(webpack|rspack)_require(__)?$/, webpackRequire],
  [/^__(webpack|rspack)_require(__)?\.n$/, webpackDefault],
  [copyOf("__extends|_inherits(Loose)?"), inherits, { always: "prototype constructor", perhaps: INHERITANCE }],
  [copyOf("_create(Class|_class)"), createClass, { always: "prototype", perhaps: `length key ${DESCRIPTOR}` }],
  [copyOf("_define(Property|_property)"), defineField, { always: DESCRIPTOR }],
  [copyOf("__publicField"), defineField, {}],
  [
    copyOf("_get(PrototypeOf|_prototype_of)"),
    getPrototypeOf,
    { always: "getPrototypeOf __proto__", perhaps: "setPrototypeOf bind" },
  ],
  [copyOf("_get"), get, { always: "get getOwnPropertyDescriptor value call", perhaps: "bind apply length" }],
  [copyOf("_superPropGet"), superPropGet, { always: "prototype apply" }],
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
  const [, helper, vocabulary] = HELPERS.find(([pattern]) => pattern.test(name)) ?? [];
  if (vocabulary && !keepsTo(vocabulary, scope.definitionOf(name)?.variable.initial)) return undefined;
  const flow = helper?.(g, node.arguments, scope, node);
  if (flow) evaluate(g, callee, scope);
  return flow;
}
