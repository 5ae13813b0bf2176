import type * as t from "@babel/types";
import { declaredNames, forEachChild, isFunction, varDeclarations, walk } from "../../syntax";
import { assignment, statement, voidZero } from "./forms";

/** Turns a node into another in place, so that whatever holds it need not be known. */
export function become(node: t.Node, replacement: t.Node): void {
  const { loc, leadingComments, trailingComments } = node;
  for (const key of Reflect.ownKeys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, replacement, { loc, leadingComments, trailingComments });
}

const CLASS_PARTS = new Set(["StaticBlock", "ClassProperty", "ClassPrivateProperty", "ClassAccessorProperty"]);

/** A module's `this` is undefined. A wrapper's would be the global object once a bundler drops strict mode. */
export function replaceTopLevelThis(root: t.Node): void {
  walk(root, (node) => {
    if (node.type === "ThisExpression") become(node, voidZero());
    const hasOwnThis = isFunction(node) ? node.type !== "ArrowFunctionExpression" : CLASS_PARTS.has(node.type);
    if (hasOwnThis && "key" in node) replaceTopLevelThis(node.key);
    return !hasOwnThis;
  });
}

/**
 * Makes the `var`s of a statement that moves into a wrapper assign the module's variables instead.
 * Returns the names that the module must now declare, and those that the wrapper must.
 */
export function releaseVars(root: t.Statement, scratch: ReadonlySet<string>): { shared: string[]; local: string[] } {
  const declarations = new Set<t.Node>(
    varDeclarations([root]).filter((node) => declaredNames(node).some((declared) => !scratch.has(declared))),
  );
  const names = [...new Set([...declarations].flatMap(declaredNames))];
  if (declarations.size > 0) {
    walk(root, (parent) => {
      forEachChild(
        parent,
        (child, key) => declarations.has(child) && become(child, asAssignments(child as t.VariableDeclaration, key)),
      );
      return !isFunction(parent);
    });
  }
  return {
    shared: names.filter((declared) => !scratch.has(declared)),
    local: names.filter((declared) => scratch.has(declared)),
  };
}

function asAssignments({ declarations }: t.VariableDeclaration, key: string): t.Node {
  if (key === "left") return { ...declarations[0]!.id };
  const expressions = declarations.flatMap(({ id, init, loc }) => (init ? [{ ...assignment(id, init), loc }] : []));
  const expression: t.Expression | undefined =
    expressions.length > 1 ? { type: "SequenceExpression", expressions } : expressions[0];
  if (key === "init") return expression ?? voidZero();
  return expression ? statement(expression) : { type: "EmptyStatement" };
}
