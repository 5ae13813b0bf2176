import type * as t from "@babel/types";
import { declarationOf, forEachChild, removeFromList } from "../../syntax";
import { alwaysJumps } from "./dead-code";
import { jsxName, memberName, type Markers } from "./markers";

/** One piece of code that is marked only for other platforms. */
export interface Cut {
  readonly kind: "member" | "element" | "statement" | "property" | "item" | "case" | "attribute" | "export";
  readonly node: t.Node;
  readonly parent: t.Node;
  readonly key: string;
}

const field = (node: t.Node, key: string) => (node as unknown as Record<string, unknown>)[key];

/** The lists of a node's children that a comment can mark. The branches of an `if` are not neighbours. */
function markableIn(node: t.Node): [Cut["kind"], (t.Node | null | undefined)[]][] {
  switch (node.type) {
    case "Program":
    case "BlockStatement":
    case "StaticBlock":
    case "TSModuleBlock":
      return [["statement", node.body]];
    case "ClassBody":
      return [["member", node.body]];
    case "ObjectExpression":
      return [["property", node.properties]];
    case "ArrayExpression":
      return [["item", node.elements]];
    case "JSXOpeningElement":
      return [["attribute", node.attributes]];
    case "ExportNamedDeclaration":
      return [["export", node.specifiers]];
    case "SwitchStatement":
      return [["case", node.cases]];
    case "SwitchCase":
      return [["statement", node.consequent]];
    case "IfStatement":
      return [
        ["statement", [node.consequent]],
        ["statement", [node.alternate]],
      ];
    case "DoWhileStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "ForStatement":
    case "LabeledStatement":
    case "WhileStatement":
      return [["statement", [node.body]]];
    default:
      return [];
  }
}

/** For each JSX child, the comments in the empty braces before it. */
function commentsOnChildren(parent: t.Node): Map<t.Node, t.Comment[]> | undefined {
  if (parent.type !== "JSXElement" && parent.type !== "JSXFragment") return undefined;
  const comments = new Map<t.Node, t.Comment[]>();
  const waiting: t.Comment[] = [];
  for (const child of parent.children) {
    if (child.type === "JSXExpressionContainer" && child.expression.type === "JSXEmptyExpression") {
      waiting.push(...(child.expression.innerComments ?? []));
    } else if (child.type !== "JSXText" || child.value.trim() !== "") comments.set(child, waiting.splice(0));
  }
  return comments;
}

/** Finds the outermost marked code, and changes nothing. */
export function findCuts(program: t.Program, markers: Markers): Cut[] {
  const cuts: Cut[] = [];
  const pending: t.Node[] = [program];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const parent = next;
    const marked = new Map(
      markableIn(parent).flatMap(([kind, nodes]) =>
        findMarked(
          nodes.filter((node) => node != null),
          kind,
          markers,
        ).map((node) => [node, kind]),
      ),
    );
    for (const attribute of markersOnFragment(parent, markers)) marked.set(attribute, "attribute");
    const comments = commentsOnChildren(parent);
    forEachChild(parent, (node, key) => {
      const isElement = comments?.has(node)
        ? markers.excludesChild(node, comments.get(node)!)
        : node.type === "JSXElement" && markers.excludesElement(node);
      const kind = marked.get(node) ?? (isElement ? "element" : undefined);
      if (kind) cuts.push({ kind, node, parent, key });
      // The body of a marked case may stay, with markers of its own.
      if (!kind || kind === "case") pending.push(node);
    });
  }
  return cuts;
}

/** React complains of any attribute on a fragment but `key`, so one that stays loses its marker. */
function markersOnFragment(node: t.Node, markers: Markers): t.Node[] {
  if (node.type !== "JSXOpeningElement" || !/(^|\.)Fragment$/.test(jsxName(node.name))) return [];
  return node.attributes.filter((each) => each.type === "JSXAttribute" && markers.isMarkerAttribute(each));
}

/** A marker on one overload of a function or method covers them all. */
function findMarked(nodes: readonly t.Node[], kind: Cut["kind"], markers: Markers): t.Node[] {
  const marked: t.Node[] = [];
  let overloads: t.Node[] = [];
  let isMarked = false;
  nodes.forEach((node, at) => {
    const previous = nodes[at - 1];
    if (!previous || !isOverloadOf(previous, node)) [overloads, isMarked] = [[], false];
    overloads.push(node);
    isMarked =
      (kind === "member" ? markers.excludesMember(node, previous) : markers.excludesByComment(node, previous)) ||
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

/** Returns the nodes that now fill the places which cannot be empty, each with its cut. */
export function applyCuts(program: t.Program, cuts: readonly Cut[]): Map<t.Node, Cut> {
  const lists = new Map<t.Node[], t.Node>();
  const doomed = new Set(cuts.map(({ node }) => node));
  const standIns = new Map<t.Node, Cut>();
  const fill = (cut: Cut, node = standIn(cut)) => (standIns.set(node, cut), node);
  for (const cut of cuts) {
    const { kind, node, parent, key } = cut;
    const container = field(parent, key);
    if (!Array.isArray(container)) Object.assign(parent, { [key]: fill(cut) });
    else if (kind === "element" && key !== "children") container[container.indexOf(node)] = fill(cut);
    else lists.set(container as t.Node[], parent);
  }
  for (const [list, parent] of lists) {
    if (parent.type === "JSXElement" || parent.type === "JSXFragment") keepTextsApart(list, doomed);
    // `export {} from "./a"` would still load the module.
    if (parent.type === "ExportNamedDeclaration" && list.every((node) => doomed.has(node))) {
      if (program.body.includes(parent)) lists.set(program.body, program);
      doomed.add(parent);
    }
  }
  const isOfCases = ([, parent]: [t.Node[], t.Node]) => parent.type === "SwitchStatement";
  for (const [list, parent] of [...lists].filter((entry) => !isOfCases(entry))) removeFromList(parent, list, doomed);
  for (const { node, parent } of cuts) {
    if (node.type === "SwitchCase") keepSharedBody(node, parent as t.SwitchStatement, doomed);
  }
  for (const [list, parent] of [...lists].filter(isOfCases)) removeFromList(parent, list, doomed);
  return standIns;
}

/** What JSX makes of a text: each line loses the blanks at its breaks, and the lines are joined by spaces. */
const rendered = (text: string) =>
  text
    .split(/[ \t]*\r?\n[ \t]*/)
    .filter(Boolean)
    .join(" ");

/** Once printed, the texts on both sides of a child are one text, and a line break in it would become a space. */
function keepTextsApart(children: t.Node[], doomed: ReadonlySet<t.Node>): void {
  let before = "";
  children.forEach((child, at) => {
    if (doomed.has(child)) return;
    const text = child.type === "JSXText" ? child.value : "";
    if (before && text && rendered(before + text) !== rendered(before) + rendered(text)) {
      children[at - 1] = { type: "JSXExpressionContainer", expression: { type: "JSXEmptyExpression" } };
      before = "";
    }
    before = text && before + text;
  });
}

/** In `case "a": case "b": run();` the body belongs to both, so only the label of a marked case can go. */
function keepSharedBody(clause: t.SwitchCase, { cases }: t.SwitchStatement, doomed: ReadonlySet<t.Node>): void {
  const earlier = cases.slice(0, cases.indexOf(clause)).findLast((other) => !doomed.has(other));
  if (earlier && !earlier.consequent.some(alwaysJumps)) earlier.consequent.push(...clause.consequent.splice(0));
}

/** What fills a place that cannot be empty. */
function standIn({ kind, node, parent }: Cut): t.Node {
  if (kind === "statement") return { type: "BlockStatement", body: [], directives: [] };
  const nothing: t.NullLiteral = { type: "NullLiteral", loc: node.loc };
  return parent.type === "JSXAttribute" ? { type: "JSXExpressionContainer", expression: nothing } : nothing;
}
