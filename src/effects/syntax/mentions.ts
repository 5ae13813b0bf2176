import type * as t from "@babel/types";
import {
  addDeclaredNames,
  addPatternNames,
  declarationOf,
  declaredNames,
  hoistedVars,
  isVar,
  patternIdentifiers,
  patternNames,
} from "./declarations";
import { forEachChild, isFunction, unwrap } from "./walk";

/** The ways in which code uses a name, as bits. */
export const Use = {
  Read: 1,
  Assigned: 2,
  /** `n++`, `++n` or `n += 1`. */
  Counted: 4,
  Declared: 8,
  /** Set beside the others when the use is inside a function. */
  Captured: 16,
  /** Set beside `Assigned` or `Counted` when that is inside a function which is not called at once. */
  AssignedLater: 32,
  /** Set beside the others when the use is outside all functions. */
  Immediate: 64,
} as const;

export type Mentions = ReadonlyMap<string, number>;

export const isReassigned = (uses = 0): boolean => (uses & (Use.Assigned | Use.Counted)) !== 0;

interface Shadow {
  readonly names: readonly string[];
  readonly outer: Shadow | undefined;
  readonly isInFunction: boolean;
  readonly isLater: boolean;
}

/** The names that a subtree takes from around it. `this` and `arguments` count as names. */
export const freeNames = (node: t.Node): Mentions => collect([node]);

/** The names used in a function, block or program, those that it declares itself included. */
export function namesWithin(node: t.Node): Mentions {
  const body = isFunction(node) ? node.body : undefined;
  const roots: t.Node[] = [];
  forEachChild(node, (child) => (child === body ? addBody(child, roots) : roots.push(child)));
  return collect(roots);
}

function addBody(body: t.Node, roots: t.Node[]): void {
  if (body.type === "BlockStatement") for (const statement of body.body) roots.push(statement);
  else roots.push(body);
}

function collect(roots: t.Node[]): Mentions {
  const mentions = new Map<string, number>();
  const targets = new Map<t.Node, number>();
  const calledAtOnce = new Set<t.Node>();
  const nodes = roots;
  const shadows = roots.map((): Shadow | undefined => undefined);
  let node: t.Node | undefined;
  let outer: Shadow | undefined;
  let inner: Shadow | undefined;

  const note = (name: string, use: number) => {
    for (let shadow = outer; shadow; shadow = shadow.outer) if (shadow.names.includes(name)) return;
    if (outer?.isLater && isReassigned(use)) use |= Use.AssignedLater;
    mentions.set(name, (mentions.get(name) ?? 0) | use | (outer?.isInFunction ? Use.Captured : Use.Immediate));
  };
  const enter = (opener: t.Node, names: string[]): Shadow => ({
    names,
    outer,
    isInFunction: runsLater(opener) || outer?.isInFunction === true,
    isLater: (runsLater(opener) && !calledAtOnce.has(opener)) || outer?.isLater === true,
  });
  const push = (child: t.Node, key: string) => {
    if (!isReference(node!, key, child)) return;
    nodes.push(child);
    shadows.push(standsOutside(node!, key) ? outer : inner);
  };

  while ((node = nodes.pop())) {
    outer = shadows.pop();
    switch (node.type) {
      case "Identifier":
        note(node.name, targets.get(node) ?? Use.Read);
        if (!node.typeAnnotation && !node.decorators) continue;
        break;
      case "JSXIdentifier":
        note(node.name, Use.Read);
        continue;
      case "ThisExpression":
      case "Super":
        note("this", Use.Read);
        continue;
      case "StringLiteral":
      case "NumericLiteral":
        continue;
      case "CallExpression":
        if (isCalledAtOnce(node)) calledAtOnce.add(unwrap(node.callee));
        break;
      default:
        markTargets(node, targets);
    }
    const names = namesBoundBy(node);
    inner = names ? enter(node, names) : outer;
    forEachChild(node, push);
  }
  return mentions;
}

function markTargets(node: t.Node, targets: Map<t.Node, number>): void {
  const mark = (pattern: t.Node, use: number) => patternIdentifiers(pattern).forEach((id) => targets.set(id, use));
  switch (node.type) {
    case "VariableDeclarator":
      return mark(node.id, Use.Declared);
    case "AssignmentExpression":
    case "UpdateExpression": {
      const target = node.type === "UpdateExpression" ? node.argument : node.left;
      return mark(target, isIncrement(node) ? Use.Counted : Use.Assigned | Use.Read);
    }
    case "ForInStatement":
    case "ForOfStatement":
      return mark(node.left, Use.Assigned);
  }
}

export function isIncrement(node: t.AssignmentExpression | t.UpdateExpression): boolean {
  if (node.type === "UpdateExpression") return node.operator === "++";
  const step = unwrap(node.right);
  return node.operator === "+=" && step.type === "NumericLiteral" && step.value === 1;
}

function isReference(parent: t.Node, key: string, child: t.Node): boolean {
  switch (key) {
    case "property":
    case "key":
      return (parent as { computed?: boolean }).computed === true;
    case "id":
      return parent.type === "VariableDeclarator";
    case "label":
    case "meta":
    case "imported":
    case "exported":
    case "closingElement":
      return false;
    case "specifiers":
      return parent.type === "ExportNamedDeclaration" && !parent.source;
    case "right":
      return parent.type !== "TSQualifiedName";
    case "name":
      // `<div>` is a string, but `<kit.Tray>` and `<Tray>` are variables.
      if (parent.type !== "JSXOpeningElement") return false;
      return child.type === "JSXMemberExpression" || (child.type === "JSXIdentifier" && !/^[a-z]/.test(child.name));
    default:
      return true;
  }
}

// In `{ [k](k) {} }` the key is the outer `k`.
const standsOutside = (parent: t.Node, key: string) =>
  key === "key" || key === "decorators" || (key === "discriminant" && parent.type === "SwitchStatement");

export const runsLater = (node: t.Node): boolean => isFunction(node) || ("static" in node && !node.static);

/** `(function () { … })()`, whose body is over when the call is, and which nothing can call again. */
export function isCalledAtOnce({ callee }: t.CallExpression): boolean {
  const node = unwrap(callee);
  return isFunction(node) && !node.async && !node.generator && !("id" in node && node.id);
}

function lexicalNames(statements: readonly t.Statement[]): string[] {
  const names: string[] = [];
  for (const statement of statements) if (!isVar(statement)) addDeclaredNames(declarationOf(statement), names);
  return names;
}

function namesBoundBy(node: t.Node): string[] | undefined {
  switch (node.type) {
    case "BlockStatement":
      return nonEmpty(lexicalNames(node.body));
    case "StaticBlock":
      return ["this", ...lexicalNames(node.body), ...hoistedVars(node.body)];
    case "SwitchStatement":
      return nonEmpty(lexicalNames(node.cases.flatMap(({ consequent }) => consequent)));
    case "ForStatement":
      return node.init && !isVar(node.init) ? declaredNames(node.init) : undefined;
    case "ForInStatement":
    case "ForOfStatement":
      return isVar(node.left) ? undefined : declaredNames(node.left);
    case "CatchClause":
      return node.param ? patternNames(node.param) : undefined;
    case "ClassExpression":
      return node.id ? [node.id.name] : undefined;
    case "ClassProperty":
    case "ClassPrivateProperty":
    case "ClassAccessorProperty":
      return ["this"];
    default:
      return isFunction(node) ? namesBoundByFunction(node) : undefined;
  }
}

const nonEmpty = (names: string[]) => (names.length > 0 ? names : undefined);

function namesBoundByFunction(node: t.Function): string[] {
  const names: string[] = [];
  for (const parameter of node.params) addPatternNames(parameter, names);
  if (node.type !== "ArrowFunctionExpression") names.push("this", "arguments");
  if (node.type === "FunctionExpression" && node.id) names.push(node.id.name);
  // In `(a = x) => { var x; }` the default reads the outer `x`, so the body's variables may hide nothing.
  const hasPlainParameters = node.params.every(({ type }) => type === "Identifier");
  return node.body.type === "BlockStatement" && hasPlainParameters ? names.concat(hoistedVars(node.body.body)) : names;
}
