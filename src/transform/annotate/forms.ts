import type * as t from "@babel/types";
import { markPure } from "./comments";

// Plain literals: Babel's builders validate every field, which costs more than all the rest of the rewrite.

export const name = (text: string): t.Identifier => ({ type: "Identifier", name: text });
export const statement = (expression: t.Expression): t.ExpressionStatement => ({
  type: "ExpressionStatement",
  expression,
});
export const returning = (argument: t.Expression): t.ReturnStatement => ({ type: "ReturnStatement", argument });
export const array = (elements: t.Expression[]): t.ArrayExpression => ({ type: "ArrayExpression", elements });
export const and = (left: t.Expression, right: t.Expression): t.LogicalExpression => ({
  type: "LogicalExpression",
  operator: "&&",
  left,
  right,
});
export const lengthOf = (list: string): t.MemberExpression => ({
  type: "MemberExpression",
  object: name(list),
  property: name("length"),
  computed: false,
});
export const voidZero = (): t.UnaryExpression => ({
  type: "UnaryExpression",
  operator: "void",
  prefix: true,
  argument: { type: "NumericLiteral", value: 0 },
});

export function itemOf(list: string, index: number): t.MemberExpression {
  return {
    type: "MemberExpression",
    object: name(list),
    property: { type: "NumericLiteral", value: index },
    computed: true,
  };
}

export function assignment(left: t.Node, right: t.Expression): t.AssignmentExpression {
  return { type: "AssignmentExpression", operator: "=", left: left as t.LVal, right };
}

export function declaration(
  kind: t.VariableDeclaration["kind"],
  declarations: t.VariableDeclarator[],
): t.VariableDeclaration {
  return { type: "VariableDeclaration", kind, declarations };
}

export const variable = (text: string, init?: t.Expression): t.VariableDeclaration =>
  declaration("var", [{ type: "VariableDeclarator", id: name(text), init }]);

export const exported = (inner: t.Declaration): t.ExportNamedDeclaration => ({
  type: "ExportNamedDeclaration",
  declaration: inner,
  specifiers: [],
});

export const exportList = (specifiers: t.ExportSpecifier[]): t.ExportNamedDeclaration => ({
  type: "ExportNamedDeclaration",
  specifiers,
});
export const exportSpecifier = (local: string, as: string): t.ExportSpecifier => ({
  type: "ExportSpecifier",
  local: name(local),
  exported: name(as),
});

/** `{ default: definition }.default`, which names an anonymous function or class as `export default` does. */
export function namedDefault(definition: t.Expression): t.MemberExpression {
  const property: t.ObjectProperty = {
    type: "ObjectProperty",
    key: name("default"),
    value: definition,
    computed: false,
    shorthand: false,
  };
  return {
    type: "MemberExpression",
    object: { type: "ObjectExpression", properties: [property] },
    property: name("default"),
    computed: false,
  };
}

/** `for ({} of [0]) body`, which runs once, and which no minifier moves code out of. */
export const fenced = (body: t.Statement): t.ForOfStatement => ({
  type: "ForOfStatement",
  await: false,
  left: { type: "ObjectPattern", properties: [] },
  right: array([{ type: "NumericLiteral", value: 0 }]),
  body,
});

/** An annotated call of a function with this body. Never an arrow: webpack's minifier can lose an arrow's `return`. */
export function pureCall(body: t.Statement[]): t.CallExpression {
  const callee: t.FunctionExpression = {
    type: "FunctionExpression",
    id: null,
    params: [],
    generator: false,
    async: false,
    body: block(body),
  };
  return markPure({ type: "CallExpression", callee, arguments: [] });
}

export const wrapped = (value: t.Expression): t.CallExpression => pureCall([returning(value)]);

export const block = (body: t.Statement[]): t.BlockStatement => ({ type: "BlockStatement", body, directives: [] });

/** `[a, b][0]`, which works both out and gives the first. */
export const firstOf = (values: t.Expression[]): t.MemberExpression => ({ ...itemOf("", 0), object: array(values) });

/** `list.slice()` */
export const copyOf = (list: t.Expression): t.CallExpression => ({
  type: "CallExpression",
  callee: { type: "MemberExpression", object: list, property: name("slice"), computed: false },
  arguments: [],
});
