import type * as t from "@babel/types";
import type { Unit } from "./units";
import { isClass, isFunction, isMember, unwrap, walk } from "./walk";

/**
 * Rollup cuts an unused `const a = { f }[key]?.()` down to its value, and then prints a statement that opens with the
 * brace. It adds the parentheses under a plain call or member, but not under these.
 */
const LOSES_PARENTHESES = /^(Optional(Call|Member)|Assignment|Update|TaggedTemplate)Expression$/;

/** Does the unit give a name a value that Rollup cannot print by itself? */
export function hasOpeningLiteral({ kind, node: root }: Unit): boolean {
  const values: t.Node[] = kind === "default" ? [root] : [];
  walk(root, (node) => {
    if (node.type === "VariableDeclarator" && node.init) values.push(node.init);
    if (node.type === "AssignmentExpression" && node.left.type === "Identifier") values.push(node.right);
    return !isFunction(node);
  });
  const pending = values.map((node) => ({ node, isLost: false }));
  for (const { node: wrapped, isLost } of pending) {
    const node = unwrap(wrapped);
    if (isLost && (node.type === "ObjectExpression" || node.type === "FunctionExpression" || isClass(node))) {
      return true;
    }
    for (const head of headsOf(node)) pending.push({ node: head, isLost: isLost || LOSES_PARENTHESES.test(node.type) });
  }
  return false;
}

/** The parts that may come first, once the branches that are known to be dead have gone. */
function headsOf(node: t.Node): readonly t.Node[] {
  if (isMember(node)) return [node.object];
  switch (node.type) {
    case "CallExpression":
    case "OptionalCallExpression":
      return [node.callee];
    case "TaggedTemplateExpression":
      return [node.tag];
    case "UpdateExpression":
      return [node.argument];
    case "AssignmentExpression":
    case "BinaryExpression":
      return [node.left];
    case "LogicalExpression":
      return [node.left, node.right];
    case "ConditionalExpression":
      return [node.test, node.consequent, node.alternate];
    case "SequenceExpression":
      return node.expressions;
    default:
      return [];
  }
}
