import type * as t from "@babel/types";

const NOT_CHILDREN = new Set(["loc", "extra", "leadingComments", "trailingComments", "innerComments"]);

export const isNode = (value: unknown): value is t.Node =>
  typeof value === "object" && value !== null && typeof (value as t.Node).type === "string";

/** The children of the commonest nodes, which are the same in every Babel. Knowing them halves the time of a walk. */
const CHILD_KEYS = new Map<string, readonly string[]>([
  ["Identifier", ["typeAnnotation", "decorators"]],
  ["NumericLiteral", []],
  ["StringLiteral", []],
  ["ThisExpression", []],
  ["MemberExpression", ["object", "property"]],
  ["CallExpression", ["callee", "arguments", "typeArguments", "typeParameters"]],
  ["AssignmentExpression", ["left", "right"]],
  ["BinaryExpression", ["left", "right"]],
  ["LogicalExpression", ["left", "right"]],
  ["UnaryExpression", ["argument"]],
  ["BlockStatement", ["body"]],
  ["ExpressionStatement", ["expression"]],
  ["IfStatement", ["test", "consequent", "alternate"]],
  ["ReturnStatement", ["argument"]],
  ["VariableDeclaration", ["declarations"]],
  ["VariableDeclarator", ["id", "init"]],
]);

/**
 * For all other nodes, reads their own fields instead of Babel's table of visitor keys: Babel 7's table silently
 * skips parts of Babel 8's tree, and a child that we miss is an effect that we miss.
 */
export function forEachChild(node: t.Node, visit: (child: t.Node, key: string) => void): void {
  const keys = CHILD_KEYS.get(node.type);
  if (keys) for (const key of keys) visitField(node, key, visit);
  else for (const key in node) if (!NOT_CHILDREN.has(key)) visitField(node, key, visit);
}

function visitField(node: t.Node, key: string, visit: (child: t.Node, key: string) => void): void {
  const field: unknown = node[key as keyof t.Node];
  if (isNode(field)) visit(field, key);
  else if (Array.isArray(field)) for (const item of field) if (isNode(item)) visit(item, key);
}

/** Visits a subtree in no fixed order, with no recursion. Returning false skips a node's children. */
export function walk(root: t.Node, visit: (node: t.Node) => boolean | void): void {
  const pending = [root];
  const push = (child: t.Node) => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) !== false) forEachChild(node, push);
  }
}

export function isFunction(node: t.Node): node is t.Function {
  switch (node.type) {
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
    case "ObjectMethod":
    case "ClassMethod":
    case "ClassPrivateMethod":
      return true;
    default:
      return false;
  }
}

export const isClass = (node: t.Node): node is t.Class =>
  node.type === "ClassDeclaration" || node.type === "ClassExpression";

export const isMember = (node: t.Node): node is t.MemberExpression | t.OptionalMemberExpression =>
  node.type === "MemberExpression" || node.type === "OptionalMemberExpression";

/** The expression under any parentheses and type assertions. */
export function unwrap(node: t.Node): t.Node {
  for (;;) {
    switch (node.type) {
      case "ParenthesizedExpression":
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSTypeAssertion":
      case "TSInstantiationExpression":
      case "TypeCastExpression":
        node = node.expression;
        break;
      default:
        return node;
    }
  }
}

/** `a.b.c` for a plain chain of names, else undefined. */
export function dottedName(node: t.Node): string | undefined {
  let suffix = "";
  for (node = unwrap(node); isMember(node); node = unwrap(node.object)) {
    if (node.computed || node.property.type !== "Identifier") return undefined;
    suffix = `.${node.property.name}${suffix}`;
  }
  return node.type === "Identifier" ? node.name + suffix : undefined;
}

export const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  node.type === "Identifier" ? node.name : node.value;

/** Remembers a function's answer for each node. */
export function perNode<Node extends t.Node, Answer>(compute: (node: Node) => Answer): (node: Node) => Answer {
  let answers: Map<Node, Answer> | undefined;
  return (node) => {
    let answer = (answers ??= new Map<Node, Answer>()).get(node);
    if (answer === undefined) answers.set(node, (answer = compute(node)));
    return answer;
  };
}
