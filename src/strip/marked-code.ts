import type * as t from "@babel/types";
import { declarationOf, forEachChild, isFunction } from "../effects";
import { memberName, type Markers } from "./markers";
import { removeFromList } from "./removal";

/** One piece of code that is marked only for other platforms. */
export interface Cut {
  readonly kind: "member" | "element" | "statement";
  readonly node: t.Node;
  readonly parent: t.Node;
  readonly key: string;
  /** The function or program whose `var`s it shares. */
  readonly varScope: t.Node;
  /** The member of the program's body that holds it. */
  readonly topLevel: t.Node;
}

const field = (node: t.Node, key: string) => (node as unknown as Record<string, unknown>)[key];

function statementsOf(node: t.Node): [key: string, nodes: t.Node[]][] {
  switch (node.type) {
    case "Program":
    case "BlockStatement":
    case "StaticBlock":
    case "TSModuleBlock":
    case "ClassBody":
      return [["body", node.body]];
    case "SwitchCase":
      return [["consequent", node.consequent]];
    case "IfStatement":
      return [
        ["consequent", [node.consequent]],
        ["alternate", node.alternate ? [node.alternate] : []],
      ];
    case "DoWhileStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "ForStatement":
    case "LabeledStatement":
    case "WhileStatement":
      return [["body", [node.body]]];
    default:
      return [];
  }
}

/** Finds the outermost marked code, and changes nothing. */
export function findCuts(program: t.Program, markers: Markers): Cut[] {
  const cuts: Cut[] = [];
  const pending: { node: t.Node; varScope: t.Node; topLevel?: t.Node }[] = [{ node: program, varScope: program }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node: parent, topLevel } = next;
    const varScope = isFunction(parent) || parent.type === "StaticBlock" ? parent : next.varScope;
    const kind = parent.type === "ClassBody" ? "member" : "statement";
    const marked = statementsOf(parent).flatMap(([, nodes]) => findMarked(nodes, kind, markers));
    forEachChild(parent, (node, key) => {
      const isElement = node.type === "JSXElement" && markers.excludesElement(node);
      if (isElement || marked.includes(node)) {
        cuts.push({ kind: isElement ? "element" : kind, node, parent, key, varScope, topLevel: topLevel ?? node });
      } else pending.push({ node, varScope, topLevel: topLevel ?? node });
    });
  }
  return cuts;
}

/** A marker on one overload of a function or method covers them all. */
function findMarked(nodes: readonly t.Node[], kind: "member" | "statement", markers: Markers): t.Node[] {
  const marked: t.Node[] = [];
  let overloads: t.Node[] = [];
  let isMarked = false;
  nodes.forEach((node, at) => {
    const previous = nodes[at - 1];
    if (!previous || !isOverloadOf(previous, node)) [overloads, isMarked] = [[], false];
    overloads.push(node);
    isMarked =
      (kind === "member" ? markers.excludesMember(node, previous) : markers.excludesStatement(node, previous)) ||
      isMarked;
    if (isMarked) marked.push(...overloads.splice(0));
  });
  return marked;
}

function isOverloadOf(signature: t.Node, next: t.Node): boolean {
  if (signature.type === "TSDeclareMethod") {
    return (
      memberName(signature) !== undefined &&
      memberName(signature) === memberName(next) &&
      signature.kind !== "get" &&
      signature.kind !== "set"
    );
  }
  const [first, second] = [signature, next].map((node) => declarationOf(node as t.Statement));
  return (
    first!.type === "TSDeclareFunction" &&
    (second!.type === "TSDeclareFunction" || second!.type === "FunctionDeclaration") &&
    first.id?.name === second.id?.name
  );
}

export function applyCuts(cuts: readonly Cut[]): void {
  const lists = new Map<t.Node[], t.Node>();
  for (const cut of cuts) {
    const { kind, node, parent, key } = cut;
    const container = field(parent, key);
    if (!Array.isArray(container)) Object.assign(parent, { [key]: standIn(cut) });
    else if (kind === "element" && key !== "children") container[container.indexOf(node)] = standIn(cut);
    else lists.set(container as t.Node[], parent);
  }
  const doomed = new Set(cuts.map(({ node }) => node));
  for (const [list, parent] of lists) removeFromList(parent, list, doomed);
}

/** What fills a place that cannot be empty. */
function standIn({ kind, node, parent }: Cut): t.Node {
  if (kind === "statement") return { type: "BlockStatement", body: [], directives: [] };
  const nothing: t.NullLiteral = { type: "NullLiteral", loc: node.loc };
  return parent.type === "JSXAttribute" ? { type: "JSXExpressionContainer", expression: nothing } : nothing;
}
