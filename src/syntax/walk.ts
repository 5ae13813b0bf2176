import type * as t from "@babel/types";

const NOT_CHILDREN = new Set(["loc", "extra", "leadingComments", "trailingComments", "innerComments"]);

export const isNode = (value: unknown): value is t.Node =>
  typeof value === "object" && value !== null && typeof (value as t.Node).type === "string";

type Visit = (child: t.Node, key: string) => void;

/** The commonest nodes are spelled out, which makes a walk twice as fast. They are the same in every Babel. */
export function forEachChild(node: t.Node, visit: Visit): void {
  switch (node.type) {
    case "Identifier":
      if (node.typeAnnotation ?? node.decorators) visitOwnFields(node, visit);
      return;
    case "MemberExpression":
      return (visit(node.object, "object"), visit(node.property, "property"));
    case "NumericLiteral":
    case "StringLiteral":
    case "ThisExpression":
      return;
    case "CallExpression":
      if (node.typeArguments ?? node.typeParameters) return visitOwnFields(node, visit);
      return (visit(node.callee, "callee"), visitAll(node.arguments, "arguments", visit));
    case "ExpressionStatement":
      return visit(node.expression, "expression");
    case "AssignmentExpression":
    case "BinaryExpression":
    case "LogicalExpression":
      return (visit(node.left, "left"), visit(node.right, "right"));
    case "BlockStatement":
      return visitAll(node.body, "body", visit);
    case "VariableDeclaration":
      return visitAll(node.declarations, "declarations", visit);
    case "VariableDeclarator":
      return (visit(node.id, "id"), visitField(node.init, "init", visit));
    case "IfStatement":
      visit(node.test, "test");
      return (visit(node.consequent, "consequent"), visitField(node.alternate, "alternate", visit));
    case "ReturnStatement":
    case "UnaryExpression":
      return visitField(node.argument, "argument", visit);
    default:
      return visitOwnFields(node, visit);
  }
}

/**
 * Reads the node's own fields instead of Babel's table of visitor keys: Babel 7's table silently
 * skips parts of Babel 8's tree, and a child that we miss is an effect that we miss.
 */
function visitOwnFields(node: t.Node, visit: Visit): void {
  // `for…in` is slow here, since Babel's nodes inherit an enumerable method.
  for (const key of Object.keys(node)) {
    const field: unknown = node[key as keyof t.Node];
    if (typeof field === "object" && field !== null && !NOT_CHILDREN.has(key)) visitField(field, key, visit);
  }
}

function visitField(field: unknown, key: string, visit: Visit): void {
  if (Array.isArray(field)) visitAll(field, key, visit);
  else if (isNode(field)) visit(field, key);
}

function visitAll(items: readonly unknown[], key: string, visit: Visit): void {
  for (const item of items) if (isNode(item)) visit(item, key);
}

/** Visits a subtree in no fixed order, with no recursion. Returning false skips a node's children. */
export function walk(root: t.Node, visit: (node: t.Node) => boolean | void): void {
  const pending = [root];
  const push = (child: t.Node) => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) !== false) forEachChild(node, push);
  }
}

/** Does any node of a subtree pass the test, the root included? */
export function contains(root: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= test(node)));
  return found;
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

export type MemberNode = t.MemberExpression | t.OptionalMemberExpression;

export const isMember = (node: t.Node): node is MemberNode =>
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

/** The name that a key spells out: `a` in `x.a`, `x["a"]` and `{ a: 1 }`, or `#a`. */
export function keyName(key: t.Node, isComputed: boolean | null | undefined): string | undefined {
  if (key.type === "PrivateName") return `#${key.id.name}`;
  if (key.type === "StringLiteral") return key.value;
  return !isComputed && (key.type === "Identifier" || key.type === "JSXIdentifier") ? key.name : undefined;
}

/** The same for a node that has a key: a member expression, or a member of a class, an object or a pattern. */
export function propertyName(node: t.Node): string | undefined {
  const key = isMember(node) || node.type === "JSXMemberExpression" ? node.property : "key" in node && node.key;
  return key ? keyName(key, "computed" in node && node.computed) : undefined;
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
