import type * as t from "@babel/types";
import { dottedName, unwrap, type Outline } from "../../syntax";

/** What a test gives once a bundler has folded it for production. Undefined if it is not folded. */
function truthInProduction(wrapped: t.Node, outline: Outline, followsNames = true): boolean | undefined {
  const test = unwrap(wrapped);
  const truthOf = (node: t.Node) => truthInProduction(node, outline, followsNames);
  if (test.type === "LogicalExpression") {
    return test.operator === "&&" && [test.left, test.right].map(truthOf).includes(false) ? false : undefined;
  }
  if (test.type === "Identifier") {
    const unit = followsNames ? outline.unitDeclaring(test.name) : undefined;
    if (unit?.kind === "declarator" && unit.node.init) return truthInProduction(unit.node.init, outline, false);
    return test.name === "__DEV__" ? false : undefined;
  }
  if (test.type !== "BinaryExpression" || !/^[!=]==?$/.test(test.operator)) return undefined;
  const sides = [test.left, test.right];
  const mode = sides.find((side) => side.type === "StringLiteral")?.value;
  if (mode === undefined || !sides.some((side) => dottedName(side) === "process.env.NODE_ENV")) return undefined;
  return (mode === "production") === test.operator.startsWith("=");
}

/** `if (process.env.NODE_ENV !== "production") …`, and the expressions that compilers make of it. */
export function isForDevelopment(node: t.Node, outline: Outline): boolean {
  if (node.type === "LogicalExpression") {
    return node.operator !== "??" && truthInProduction(node.left, outline) === (node.operator === "||");
  }
  const hasOneArm =
    node.type === "IfStatement"
      ? !node.alternate
      : node.type === "ConditionalExpression" && node.alternate.type === "UnaryExpression";
  return hasOneArm && truthInProduction((node as t.Conditional).test, outline) === false;
}
