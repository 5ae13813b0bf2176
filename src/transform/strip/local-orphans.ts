import type * as t from "@babel/types";
import {
  hasKeepComment,
  importOf,
  isFunction,
  isMember,
  unwrap,
  walk,
  removeFromList,
  type Binding,
  type Bindings,
} from "../../syntax";
import { locate, type Stripped } from "../../report";
import type { Loading } from "./loading";

interface Local {
  readonly node: t.VariableDeclarator | t.FunctionDeclaration;
  readonly statement: t.Node;
  readonly block: t.BlockStatement;
}

/** Removes the handlers, elements and constants inside functions that only stripped code used. `suspects` lost a use to it. */
export function removeLocalOrphans(
  bindings: Bindings,
  suspects: readonly Binding[],
  isUsedUnseen: (name: string) => boolean,
  loading: Loading,
): Stripped[] {
  const dead = new Map<t.Node, Local>();
  const stripped: Stripped[] = [];
  const pending = [...suspects];
  for (const binding of pending) {
    const local = harmlessLocal(binding, bindings);
    if (!local || dead.has(local.node) || isUsedUnseen(binding.name) || loading.isLoadedWithin(local.node)) continue;
    const isLive = (read: t.Node) =>
      ![...bindings.ancestorsOf(read)].some((node) => node === local.node || dead.has(node));
    if (binding.reads.some(isLive)) continue;
    dead.set(local.node, local);
    stripped.push({ location: locate(local.node), kind: "declaration", name: binding.name });
    walk(local.node, (node) => void pending.push(...[bindings.of(node) ?? []].flat()));
  }

  const doomed = new Set(dead.keys());
  for (const { statement, block } of dead.values()) {
    if (statement.type === "VariableDeclaration") {
      removeFromList(statement, statement.declarations, doomed);
      if (statement.declarations.length === 0) doomed.add(statement);
    }
    removeFromList(block, block.body, doomed);
  }
  return stripped;
}

function harmlessLocal(binding: Binding, bindings: Bindings): Local | undefined {
  const { name, scope, isConstant } = binding;
  // The scope itself may have been stripped.
  const owner = scope && bindings.parentOf(scope);
  if (scope?.type !== "BlockStatement" || !owner || !isConstant) return undefined;
  const declarator = bindings.declaratorOf(binding);
  if (declarator) {
    const [, statement, block] = bindings.ancestorsOf(declarator);
    const isPlain = !(statement as t.VariableDeclaration).kind.includes("using") && !hasKeepComment(statement!);
    const mayGo = block?.type === "BlockStatement" && isPlain && isHarmless(declarator.init, bindings, false);
    return mayGo ? { node: declarator, statement: statement!, block } : undefined;
  }
  // In sloppy code, a function in a mere block can be used from outside it.
  if (bindings.program.sourceType !== "module" && !isFunction(owner)) return undefined;
  const node = scope.body.find(
    (each): each is t.FunctionDeclaration => each.type === "FunctionDeclaration" && each.id?.name === name,
  );
  return node && !hasKeepComment(node) ? { node, statement: node, block: scope } : undefined;
}

/** A property may be a getter. It is only taken to be none inside an element or a hook's list, as in `<Peek id={props.id} />`. */
function isHarmless(wrapped: t.Node | null | undefined, bindings: Bindings, mayRead: boolean): boolean {
  if (!wrapped) return true;
  const node = unwrap(wrapped);
  const all = (parts: readonly (t.Node | null | undefined)[], reads = mayRead) =>
    parts.every((part) => isHarmless(part, bindings, reads));
  switch (node.type) {
    case "Identifier":
      return node.name === "undefined" || bindings.of(node)?.scope !== undefined;
    case "TemplateLiteral":
      return node.expressions.length === 0 || (mayRead && all(node.expressions));
    case "UnaryExpression":
      return /^(!|void|typeof)$/.test(node.operator) ? all([node.argument]) : node.argument.type === "NumericLiteral";
    case "LogicalExpression":
      return all([node.left, node.right]);
    case "ConditionalExpression":
      return all([node.test, node.consequent, node.alternate]);
    case "ArrayExpression":
      return all(node.elements);
    case "ObjectExpression":
      return node.properties.every(
        (each) => "key" in each && !each.computed && all(["value" in each ? each.value : each]),
      );
    case "JSXElement":
      return all([...node.openingElement.attributes, ...node.children], true);
    case "JSXFragment":
      return all(node.children, true);
    case "JSXAttribute":
      return all([node.value]);
    case "JSXExpressionContainer":
      return all([node.expression]);
    case "CallExpression":
      return isHarmlessHook(node.callee, bindings) && all(node.arguments, true);
    default:
      if (isMember(node)) return mayRead && !node.computed && all([node.object]);
      return isFunction(node) || /Literal$|^(JSXText|JSXEmptyExpression|ThisExpression)$/.test(node.type);
  }
}

/** These two of React's only remember what they are given. */
function isHarmlessHook(callee: t.Node, bindings: Bindings): boolean {
  const { module, name } = importOf(callee, bindings) ?? {};
  return module === "react" && (name === "useCallback" || name === "useRef");
}
