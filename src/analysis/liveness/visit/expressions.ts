import type * as t from "@babel/types";
import { dottedName, isMember, type MemberNode } from "../../../syntax";
import { arrayOf, ifUnknown, itemsOf, read } from "../access";
import { invoke, invokeMethod, invokeParent, type Call } from "../calls";
import { A_NUMBER, ANYTHING, PointsToSet, NOTHING, only, OUTSIDE } from "../points-to";
import { globalNamed } from "../globals";
import { siteOf, type Graph } from "../graph";
import type { Site } from "../regions";
import type { Scope } from "../scopes";
import { Escape, AllocationSite } from "../allocations";
import { visitClass } from "./classes";
import { argumentsOf, visitFunction } from "./functions";
import { evaluateHelperCall } from "./helpers";
import { evaluateConcatenation, evaluateKey, evaluateText, isConcatenation, partsOf, textOf } from "./keys";
import { visitDiscarded, visitObject } from "./members";
import { pickExport } from "./namespaces";
import { bind } from "./patterns";
import { exposeScopes, UnknownSyntax } from "./statements";

type CallNode = t.CallExpression | t.OptionalCallExpression | t.NewExpression;

/** Notes all that an expression names and does, and returns what it may be. */
export function evaluate(g: Graph, node: t.Node, scope: Scope): PointsToSet {
  const { heap } = g;
  if (isConcatenation(node)) return evaluateConcatenation(g, node, scope);
  switch (node.type) {
    case "Identifier":
      return evaluateName(g, node, scope);
    case "MemberExpression":
    case "OptionalMemberExpression":
      return read(
        heap,
        evaluateTarget(g, node, scope),
        evaluateKey(g, node.property, node.computed, scope),
        siteOf(node, scope),
      );
    case "ThisExpression":
      return scope.activation.self;
    case "StringLiteral":
      return evaluateText(g, node.value, siteOf(node, scope));
    case "NumericLiteral":
    case "BigIntLiteral":
    case "BooleanLiteral":
      return A_NUMBER;
    case "NullLiteral":
      return NOTHING;
    case "RegExpLiteral":
      g.names.mentionWords(node.pattern, siteOf(node, scope));
      return ANYTHING;
    case "MetaProperty":
      return node.meta.name === "new" ? evaluateNewTarget(g, node, scope) : ANYTHING;
    case "CallExpression":
    case "OptionalCallExpression":
    case "NewExpression":
      return evaluateHelperCall(g, node, scope) ?? evaluateCall(g, node, node.callee, node.arguments, scope);
    case "TaggedTemplateExpression":
      for (const { value } of node.quasi.quasis) g.names.mentionWords(value.cooked ?? value.raw, siteOf(node, scope));
      return evaluateCall(
        g,
        node,
        node.tag,
        [{ type: "RegExpLiteral", pattern: "", flags: "" }, ...node.quasi.expressions],
        scope,
      );
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return visitFunction(g, node, scope);
    case "ClassExpression":
    case "ObjectExpression":
      return evaluateNamed(g, node, scope, undefined);
    case "ArrayExpression":
      return arrayOf(
        heap,
        heap.unionOf(node.elements.map((element) => (element ? evaluateItem(g, element, scope) : NOTHING))),
      );
    case "AssignmentExpression":
      return evaluateAssignment(g, node, scope);
    case "UpdateExpression":
      evaluate(g, node.argument, scope);
      bind(g, node.argument, A_NUMBER, scope);
      return A_NUMBER;
    case "UnaryExpression":
      evaluate(g, node.argument, scope);
      return node.operator === "void" ? NOTHING : node.operator === "typeof" ? ANYTHING : A_NUMBER;
    case "BinaryExpression":
      return evaluateBinary(g, node, scope);
    case "LogicalExpression": {
      const operands: t.Node[] = [];
      let left: t.Node = node;
      for (; left.type === "LogicalExpression"; left = left.left) operands.push(left.right);
      // `a && b` returns `a` only when `a` is falsy, so no object comes from the left side.
      const sets = [left, ...operands.reverse()].map((operand) => evaluate(g, operand, scope));
      return node.operator === "&&" ? sets.at(-1)! : heap.union(...sets);
    }
    case "ConditionalExpression":
      evaluate(g, node.test, scope);
      return heap.union(evaluate(g, node.consequent, scope), evaluate(g, node.alternate, scope));
    case "SequenceExpression":
      for (const operand of node.expressions.slice(0, -1)) visitDiscarded(g, operand, scope);
      return evaluate(g, node.expressions.at(-1)!, scope);
    case "AwaitExpression":
      return awaited(g, evaluate(g, node.argument, scope), siteOf(node, scope));
    case "YieldExpression":
      if (node.argument) heap.connect(evaluate(g, node.argument, scope), scope.result);
      return ANYTHING;
    default:
      throw new UnknownSyntax(node.type);
  }
}

/** The same for a value that is declared under a name, by which the report knows its members. */
export function evaluateNamed(g: Graph, node: t.Node, scope: Scope, name: string | undefined): PointsToSet {
  if (node.type === "ClassExpression") return visitClass(g, node, scope, name);
  const prototype = name?.endsWith(".prototype") ? evaluateInheritance(g, node, scope) : undefined;
  if (prototype) return prototype;
  return node.type === "ObjectExpression" ? visitObject(g, node, scope, name) : evaluate(g, node, scope);
}

/** In `B.prototype = Object.create(A.prototype)` the new object is a prototype, and does not escape along with an instance. */
function evaluateInheritance(g: Graph, node: t.Node, scope: Scope): PointsToSet | undefined {
  if (node.type !== "CallExpression" || dottedName(node.callee) !== "Object.create" || scope.find("Object")) {
    return undefined;
  }
  const [parent, descriptors] = node.arguments;
  if (!parent || parent.type === "SpreadElement" || descriptors) return undefined;
  const prototype = new AllocationSite("prototype");
  g.heap.connect(evaluate(g, parent, scope), g.heap.parents(prototype, "prototypes"));
  return only(prototype);
}

/** A `then` may give anything in place of the value. */
export function awaited({ heap }: Graph, value: PointsToSet, site: Site): PointsToSet {
  heap.escape(read(heap, value, "then", site), site);
  return heap.union(value, ANYTHING);
}

function evaluateName(g: Graph, { name }: t.Identifier, scope: Scope): PointsToSet {
  const variable = scope.find(name);
  if (variable) return (g.use(variable), variable.pointsTo);
  const { callee } = scope.activation;
  if (name === "arguments" && callee) return argumentsOf(g, callee);
  return name === "undefined" ? NOTHING : only(globalNamed(name));
}

function evaluateNewTarget({ heap }: Graph, node: t.Node, scope: Scope): PointsToSet {
  const { self, callee } = scope.activation;
  return heap.union(ANYTHING, callee ? only(callee) : NOTHING, read(heap, self, "constructor", siteOf(node, scope)));
}

export function evaluateTarget(g: Graph, node: MemberNode, scope: Scope, isCalled = false): PointsToSet {
  if (node.object.type !== "Super") return pickExport(g, node, scope, isCalled) ?? evaluate(g, node.object, scope);
  const { home } = scope.activation;
  return home ? g.heap.parents(home, "prototypes") : ANYTHING;
}

const evaluateItem = (g: Graph, node: t.Node, scope: Scope) =>
  node.type === "SpreadElement"
    ? itemsOf(g.heap, evaluate(g, node.argument, scope), siteOf(node, scope))
    : evaluate(g, node, scope);

function evaluateAssignment(g: Graph, { left, operator, right }: t.AssignmentExpression, scope: Scope): PointsToSet {
  const before = operator === "=" ? NOTHING : evaluate(g, left, scope);
  if (operator === "+=") {
    const sum = evaluateConcatenation(
      g,
      { type: "BinaryExpression", operator: "+", left: left as t.Expression, right },
      scope,
    );
    return (bind(g, left, sum, scope), sum);
  }
  const given = evaluateNamed(g, right, scope, dottedName(left));
  const value = /^(&&|\|\||\?\?)?=$/.test(operator) ? given : A_NUMBER;
  bind(g, left, value, scope);
  return g.heap.union(value, before);
}

function evaluateBinary(g: Graph, node: t.BinaryExpression, scope: Scope): PointsToSet {
  if (node.operator === "instanceof") return evaluateInstanceOf(g, node, scope);
  if (node.operator !== "in") {
    let left: t.Node = node;
    for (; left.type === "BinaryExpression" && !/^(in|instanceof|\+)$/.test(left.operator); left = left.left) {
      evaluate(g, left.right, scope);
    }
    return (evaluate(g, left, scope), A_NUMBER);
  }
  const [key, target] = [evaluateKey(g, node.left, true, scope), evaluate(g, node.right, scope)];
  if (typeof key !== "string") {
    ifUnknown(g.heap, key, () =>
      g.heap.markAll(target, Escape.IndexedBelow, { code: "indexed", site: siteOf(node, scope) }),
    );
  }
  return A_NUMBER;
}

/** A function that the class has under a computed key may be its `Symbol.hasInstance`. */
function evaluateInstanceOf(g: Graph, node: t.BinaryExpression, scope: Scope): PointsToSet {
  const { heap } = g;
  const [value, type] = [evaluate(g, node.left, scope), evaluate(g, node.right, scope)];
  const call: Call = { site: siteOf(node, scope), self: type, args: [value], result: new PointsToSet() };
  heap.watch(read(heap, type, A_NUMBER, call.site), (item) => {
    const run = () => invoke(heap, only(item), call);
    if (item instanceof AllocationSite) run();
    else heap.when(g.instanceOfIsHooked, run);
  });
  return A_NUMBER;
}

/** Words in an error message or a log message do not keep members of the same name alive. */
function isMessageFor(callee: t.Node, scope: Scope): boolean {
  const [root, method] = dottedName(callee)?.split(".") ?? [];
  return (
    root !== undefined &&
    !scope.find(root) &&
    (root === "console" ? method !== undefined : /^(Type|Range|Syntax)?Error$/.test(root) && !method)
  );
}

function evaluateMessage(g: Graph, node: t.Node, scope: Scope): PointsToSet {
  if (node.type !== "StringLiteral" && !isConcatenation(node)) return evaluateItem(g, node, scope);
  const parts = partsOf(node);
  // A single word may be a code that is caught and used as a key.
  if (!parts.some((part) => textOf(part)?.includes(" "))) return evaluate(g, node, scope);
  for (const part of parts) if (textOf(part) === undefined) evaluate(g, part, scope);
  return ANYTHING;
}

function evaluateCall(
  g: Graph,
  node: CallNode | t.TaggedTemplateExpression,
  callee: t.Node,
  argumentNodes: readonly t.Node[],
  scope: Scope,
): PointsToSet {
  const { heap } = g;
  const { self, parent = ANYTHING } = scope.activation;
  const isMessage = isMessageFor(callee, scope);
  const sets = argumentNodes.map((argument) => (isMessage ? evaluateMessage : evaluateItem)(g, argument, scope));
  const spread = argumentNodes.findIndex(({ type }) => type === "SpreadElement");
  const rest = spread < 0 ? undefined : heap.union(...sets.splice(spread));
  const isNew = node.type === "NewExpression";
  const call: Call = { site: siteOf(node, scope), self: NOTHING, args: sets, rest, isNew, result: new PointsToSet() };

  if (callee.type === "Import") {
    return g.settings.chunkAt(argumentNodes[0]!, scope.chunk.name) ? ANYTHING : only(OUTSIDE);
  }
  if (callee.type === "Super") {
    return (invokeParent(heap, parent, scope.activation.callee!.callable!, call), self);
  }
  if (isMember(callee) && !isNew) {
    const target = evaluateTarget(g, callee, scope, true);
    const key = evaluateKey(g, callee.property, callee.computed, scope);
    if (callee.object.type === "Super") invoke(heap, read(heap, target, key, call.site), { ...call, self });
    else invokeMethod(heap, target, key, call);
    return call.result;
  }
  if (callee.type === "Identifier" && callee.name === "eval" && !scope.find("eval")) exposeScopes(g, node, scope);
  invoke(heap, evaluate(g, callee, scope), call);
  return call.result;
}
