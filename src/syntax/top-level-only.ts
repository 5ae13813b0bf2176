import type * as t from "@babel/types";
import { forEachChild, isFunction, walk } from "./walk";

/**
 * Finds syntax that would not parse, or would mean something else, once the node is put inside a function.
 * Whether it ever runs makes no difference: `if (false) await 1` cannot be wrapped.
 */
export function findTopLevelOnly(root: t.Node): t.Node | undefined {
  let found: t.Node | undefined;
  const visit = (node: t.Node): boolean => {
    if (found) return false;
    if (isFunction(node)) {
      // A computed key is outside its method.
      forEachChild(node, (child, key) => key === "key" && "computed" in node && node.computed && walk(child, visit));
      return false;
    }
    const isAwait = node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);
    const isAwaitUsing = node.type === "VariableDeclaration" && node.kind === "await using";
    if (isAwait || isAwaitUsing || node.type === "ReturnStatement") found = node;
    return true;
  };
  walk(root, visit);
  return found;
}
