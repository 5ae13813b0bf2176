import type * as t from "@babel/types";
import {
  declarationOf,
  declaredNames,
  forEachChild,
  freeNames,
  isFunction,
  isMember,
  isVar,
  namesWithin,
  patternNames,
  varDeclarations,
  walk,
} from "../effects";
import { locate, type Warning } from "../report";
import type { Cut } from "./marked-code";
import { isType, memberName, type Fail, type Markers } from "./markers";

const stillUsed = (name: string) =>
  `\`${name}\` is stripped from this build, but is still used here. Mark this code for the same platform, or add a version for this one.`;

export function bindingsOf(statement: t.Node): string[] {
  return statement.type === "ImportDeclaration"
    ? statement.specifiers.map(({ local }) => local.name)
    : declaredNames(declarationOf(statement as t.Statement));
}

function children(node: t.Node): t.Node[] {
  const found: t.Node[] = [];
  forEachChild(node, (child) => found.push(child));
  return found;
}

/** A use of a stripped binding would throw, or worse, find an outer one of the same name. */
export function refuseStrippedBindings(cuts: readonly Cut[], fail: Fail): void {
  const lost = new Map<t.Node, string[]>();
  const lose = (scope: t.Node, names: string[]) =>
    names.length > 0 && lost.set(scope, [...(lost.get(scope) ?? []), ...names]);
  for (const { kind, node, parent, varScope } of cuts) {
    if (node.type === "SwitchCase") lose(parent, node.consequent.filter((inner) => !isVar(inner)).flatMap(bindingsOf));
    if (kind !== "statement" && kind !== "case") continue;
    lose(varScope, varDeclarations([node]).flatMap(declaredNames));
    if (!isVar(declarationOf(node as t.Statement))) lose(parent, bindingsOf(node));
  }

  for (const [scope, names] of lost) {
    const statements = children(isFunction(scope) ? scope.body : scope).flatMap((node) =>
      node.type === "SwitchCase" ? children(node) : node,
    );
    const parameters = isFunction(scope) ? scope.params.flatMap(patternNames) : [];
    const stillDeclared = new Set([
      ...parameters,
      ...statements.flatMap(bindingsOf),
      ...varDeclarations(statements).flatMap(declaredNames),
    ]);
    const used = namesWithin(scope);
    for (const name of names.filter((candidate) => used.has(candidate) && !stillDeclared.has(candidate))) {
      const use = findUse(
        statements.filter((statement) => !isType(statement)),
        name,
      );
      if (use) fail(use, stillUsed(name));
    }
  }
}

function findUse(nodes: t.Node[], name: string): t.Node | undefined {
  const user = nodes.find((node) => freeNames(node).has(name));
  return user && (findUse(children(user), name) ?? user);
}

/** Refuses a use of a stripped private member, which would not parse. A public one may be guarded, so it is a warning. */
export function checkStrippedMembers(
  program: t.Program,
  cuts: readonly Cut[],
  markers: Markers,
  fail: Fail,
): Warning[] {
  const lost = new Map<t.ClassBody, Set<string>>();
  for (const { node, parent } of cuts) {
    const name = memberName(node);
    if (name === undefined || parent.type !== "ClassBody" || declares(parent, name)) continue;
    lost.set(parent, (lost.get(parent) ?? new Set<string>()).add(name));
  }

  const uses = new Map<t.Node, string>();
  for (const [body, names] of lost) {
    walk(body, (node) => {
      if (node.type === "ClassBody" && node !== body && [...names].some((name) => declares(node, name))) return false;
      if (node.type === "PrivateName" && names.has(`#${node.id.name}`)) fail(node, stillUsed(`#${node.id.name}`));
      const name = isMember(node) && node.object.type === "ThisExpression" ? propertyName(node) : undefined;
      return void (name !== undefined && names.has(name) && uses.set(node, name));
    });
  }
  if (lost.size > 0) findUsesAnywhere(program, lost, markers, uses);
  return [...uses].map(([node, name]) => ({
    location: locate(node),
    code: "stripped-member-used",
    message: stillUsed(name),
  }));
}

/** `hover_desktop` means the stripped member on any object, while `hover` does so only on its own class. */
function findUsesAnywhere(
  program: t.Program,
  lost: Map<t.ClassBody, Set<string>>,
  markers: Markers,
  uses: Map<t.Node, string>,
): void {
  const marked = new Set(
    [...lost.values()].flatMap((names) => [...names].filter((name) => markers.isMarkedName(name))),
  );
  const byClassName = new Map<string, Set<string> | undefined>();
  walk(program, (node) => {
    if (node.type === "ClassDeclaration" && node.id) byClassName.set(node.id.name, lost.get(node.body));
  });
  walk(program, (node) => {
    const name = propertyName(node);
    const ofClass = isMember(node) && node.object.type === "Identifier" ? byClassName.get(node.object.name) : undefined;
    if (name !== undefined && (marked.has(name) || ofClass?.has(name))) uses.set(node, name);
    if (node.type !== "ObjectPattern") return;
    for (const property of node.properties) {
      if (marked.has(memberName(property) ?? "")) uses.set(property, memberName(property)!);
    }
  });
}

const declares = ({ body }: t.ClassBody, name: string) => body.some((member) => memberName(member) === name);

function propertyName(node: t.Node): string | undefined {
  if (node.type === "JSXMemberExpression") return node.property.name;
  if (!isMember(node)) return undefined;
  const { property, computed } = node;
  if (property.type === "StringLiteral") return property.value;
  return !computed && property.type === "Identifier" ? property.name : undefined;
}
