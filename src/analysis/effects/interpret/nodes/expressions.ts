import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { PROXY } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import { agree, isNothing, isTruthy, mayBeMissing, truthOf, type Truth } from "../../model/truth";
import { BIGINT, BOOLEAN, TRUE, UNDEFINED, type Atom, type Value } from "../../model/values";
import { unwrap } from "../../../../syntax";
import { decide } from "../control";
import { evaluateFunction } from "../functions/bodies";
import { evaluateAwait, evaluateYield } from "../functions/later";
import { createArray } from "../objects/allocation";
import { hasProperty } from "../objects/lookup";
import { remove } from "../objects/write";
import { binary, step, toNumeric, unary } from "../operations/operators";
import { globalAt, readName, readThis } from "../operations/variables";
import { runForEffect } from "../outside/reads";
import { evaluateCall, evaluateImport, evaluateOptionalChain, noteAnnotation } from "./call-expressions";
import { evaluateClass } from "./classes";
import { evaluateJsx, evaluateList, evaluateObject, evaluateRegExp, evaluateTemplate } from "./literals";
import { bind } from "./patterns";
import { evaluateKey, evaluatePlace, evaluateReference, readPlace } from "./references";

export function evaluate(m: Machine, node: t.Node, scope: Scope): Value {
  m.descend();
  if (node.leadingComments) noteAnnotation(m, node);
  const value = dispatch(m, node, scope);
  // The `new Proxy()` itself runs no trap.
  if (value.includes(PROXY) && node.type !== "NewExpression") m.raise("proxy", node);
  m.depth--;
  return value;
}

/** Evaluates an expression whose value is thrown away. */
export function discard(m: Machine, node: t.Node, scope: Scope): Value {
  const isWrite = node.type === "AssignmentExpression" || node.type === "UpdateExpression";
  if (isWrite || scope.isBuiltIn) evaluate(m, node, scope);
  else runForEffect(m, node, () => evaluate(m, node, scope));
  return UNDEFINED;
}

function dispatch(m: Machine, node: t.Node, scope: Scope): Value {
  switch (node.type) {
    case "Identifier":
      return readName(m, node, scope);
    case "MemberExpression":
      return readPlace(m, evaluatePlace(m, node, scope), node);
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return [node.value];
    case "ThisExpression":
      return readThis(m, node, scope);
    case "CallExpression":
    case "NewExpression":
    case "TaggedTemplateExpression":
      return evaluateCall(m, node, scope);
    case "AssignmentExpression":
      return evaluateAssignment(m, node, scope);
    case "BinaryExpression":
      if (node.left.type === "PrivateName") return hasPrivateName(m, node, scope);
      return binary(m, node.operator, evaluate(m, node.left, scope), evaluate(m, node.right, scope), node);
    case "LogicalExpression":
      return shortCircuit(m, node.operator, evaluate(m, node.left, scope), () => evaluate(m, node.right, scope));
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return [evaluateFunction(m, node, scope)];
    case "ObjectExpression":
      return evaluateObject(m, node, scope);
    case "ArrayExpression":
      return [createArray(m, node, evaluateList(m, node.elements, scope))];
    case "ConditionalExpression":
      return decide(m, truthOf(evaluate(m, node.test, scope)), (holds) =>
        evaluate(m, holds ? node.consequent : node.alternate, scope),
      );
    case "UnaryExpression":
      if (node.operator === "void") return discard(m, node.argument, scope);
      return node.operator === "delete"
        ? evaluateDelete(m, node, scope)
        : unary(m, node.operator, evaluate(m, node.argument, scope), node);
    case "UpdateExpression":
      return evaluateUpdate(m, node, scope);
    case "SequenceExpression":
      for (const operand of node.expressions.slice(0, -1)) discard(m, operand, scope);
      return evaluate(m, node.expressions.at(-1)!, scope);
    case "NullLiteral":
      return [null];
    case "BigIntLiteral":
      return BIGINT;
    case "RegExpLiteral":
      return evaluateRegExp(m, node);
    case "TemplateLiteral":
      return evaluateTemplate(m, node, scope);
    case "OptionalMemberExpression":
    case "OptionalCallExpression":
      return evaluateOptionalChain(m, node, scope);
    case "ClassExpression":
      return evaluateClass(m, node, scope);
    case "JSXElement":
    case "JSXFragment":
      return evaluateJsx(m, node, scope);
    case "AwaitExpression":
      return evaluateAwait(m, node, scope);
    case "YieldExpression":
      return evaluateYield(m, node, scope);
    case "ImportExpression":
      return evaluateImport(m, node, node.options ? [node.source, node.options] : [node.source], scope);
    case "MetaProperty":
      if (node.meta.name === "new") return scope.find("new.target")?.value ?? UNDEFINED;
      return globalAt(m, node, "import.meta");
    default: {
      const inner = unwrap(node);
      return inner === node ? giveUp("unknown-syntax", node.type) : evaluate(m, inner, scope);
    }
  }
}

function hasPrivateName(m: Machine, { left, right }: t.BinaryExpression, scope: Scope): Value {
  const truth = hasProperty(m, evaluate(m, right, scope), evaluateKey(m, left, false, scope), "own");
  return truth === undefined ? BOOLEAN : [truth];
}

const isFalsy = (atom: Atom): Truth => (isTruthy(atom) === undefined ? undefined : !isTruthy(atom));

/** When each operator goes on to its right side. */
const CONTINUES = { "&&": isTruthy, "||": isFalsy, "??": isNothing };

function shortCircuit(m: Machine, operator: keyof typeof CONTINUES, left: Value, right: () => Value): Value {
  const continues = CONTINUES[operator];
  return decide(m, agree(left, continues), (goesOn) => {
    if (goesOn) return right();
    const stoppers = left.filter((atom) => continues(atom) !== true);
    return operator === "&&" ? stoppers.map((atom) => (mayBeMissing(atom) ? undefined : atom)) : stoppers;
  });
}

function evaluateAssignment(m: Machine, node: t.AssignmentExpression, scope: Scope): Value {
  const right = () => evaluate(m, node.right, scope);
  if (node.operator === "=") return bind(m, node.left, right, scope, false);

  const reference = evaluateReference(m, node.left, scope);
  const write = (value: Value) => (reference.write(value), value);
  const operator = node.operator.slice(0, -1);
  if (operator === "&&" || operator === "||" || operator === "??") {
    return shortCircuit(m, operator, reference.read(), () => write(right()));
  }
  return write(binary(m, operator, reference.read(), right(), node));
}

function evaluateUpdate(m: Machine, node: t.UpdateExpression, scope: Scope): Value {
  const reference = evaluateReference(m, node.argument, scope);
  const before = toNumeric(m, reference.read(), node);
  const after = step(before, node.operator === "++" ? 1 : -1);
  reference.write(after);
  return node.prefix ? after : before;
}

function evaluateDelete(m: Machine, { argument }: t.UnaryExpression, scope: Scope): Value {
  const node = unwrap(argument);
  if (node.type === "OptionalMemberExpression") {
    return evaluateOptionalChain(m, node, scope, (target, keys) => (remove(m, target, keys, node), TRUE)).map(
      () => true,
    );
  }
  if (node.type === "Identifier") giveUp("unknown-syntax", "`delete` of a variable");
  if (node.type !== "MemberExpression") return (evaluate(m, node, scope), TRUE);
  const { target, keys } = evaluatePlace(m, node, scope);
  remove(m, target, keys, node);
  return TRUE;
}
