import type * as t from "@babel/types";
import { isAnnotation } from "../../syntax";
import type { FlagValue } from "../../options";

export type Primitive = FlagValue | undefined;

export const identifier = (name: string): t.Identifier => ({ type: "Identifier", name });

export const blockOf = (body: t.Statement[]): t.BlockStatement => ({ type: "BlockStatement", body, directives: [] });

export const statementOf = (expression: t.Expression): t.Statement => ({ type: "ExpressionStatement", expression });

export const sequence = (...expressions: t.Expression[]): t.SequenceExpression => ({
  type: "SequenceExpression",
  expressions,
});

export function literalOf(value: Primitive): t.Expression {
  if (value === undefined) return { type: "UnaryExpression", operator: "void", prefix: true, argument: literalOf(0) };
  if (value === null) return { type: "NullLiteral" };
  if (typeof value === "string") return { type: "StringLiteral", value };
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (value >= 0) return { type: "NumericLiteral", value };
  return { type: "UnaryExpression", operator: "-", prefix: true, argument: literalOf(-value) };
}

/** The value of a literal, in any of the forms that `literalOf` writes. */
export function constantOf(node: t.Node): { readonly value: Primitive } | undefined {
  switch (node.type) {
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return { value: node.value };
    case "NullLiteral":
      return { value: null };
    case "TemplateLiteral":
      return node.expressions.length === 0 ? { value: node.quasis[0]!.value.cooked } : undefined;
    case "UnaryExpression": {
      const { operator, argument } = node;
      if (argument.type !== "NumericLiteral") return undefined;
      if (operator === "void") return { value: undefined };
      return operator === "-" ? { value: -argument.value } : operator === "!" ? { value: !argument.value } : undefined;
    }
    default:
      return undefined;
  }
}

/** Puts a node in another's place, with the comments that stood before it. */
export function replaceChild(parent: t.Node, key: string, child: t.Node, replacement: t.Node): void {
  replacement.loc ??= child.loc;
  // An annotation on `Platform.select(…)` says nothing of the call that is chosen.
  const comments = child.leadingComments?.filter(({ value }) => !isAnnotation(value));
  if (comments?.length) replacement.leadingComments = [...comments, ...(replacement.leadingComments ?? [])];
  if (parent.type === "ObjectProperty") parent.shorthand = false;
  const fields = parent as unknown as Record<string, t.Node | t.Node[]>;
  const field = fields[key];
  if (Array.isArray(field)) field[field.indexOf(child)] = replacement;
  else fields[key] = replacement;
}

type WithSource = t.ImportDeclaration | t.ExportNamedDeclaration;

/** An import of the module that a statement names, with the same attributes. */
export function importLike({ source, attributes }: WithSource, specifiers: t.ImportDeclaration["specifiers"]) {
  const copies = attributes?.map((attribute) => ({ ...attribute }));
  return { type: "ImportDeclaration", specifiers, source: { ...source! }, attributes: copies } satisfies t.Node;
}

export const bareImport = (statement: WithSource): t.ImportDeclaration => importLike(statement, []);
