import type * as t from "@babel/types";
import { contains, isClass, isFunction, nameOf, unwrap, walk } from "./walk";

/** The identifiers that a binding or assignment pattern sets. */
export function patternIdentifiers(pattern: t.Node, found: t.Identifier[] = []): t.Identifier[] {
  pattern = unwrap(pattern);
  switch (pattern.type) {
    case "Identifier":
      found.push(pattern);
      break;
    case "ObjectPattern":
      for (const property of pattern.properties) {
        patternIdentifiers(property.type === "RestElement" ? property : property.value, found);
      }
      break;
    case "ArrayPattern":
      for (const element of pattern.elements) if (element) patternIdentifiers(element, found);
      break;
    case "AssignmentPattern":
      return patternIdentifiers(pattern.left, found);
    case "RestElement":
      return patternIdentifiers(pattern.argument, found);
    case "TSParameterProperty":
      return patternIdentifiers(pattern.parameter, found);
  }
  return found;
}

export const patternNames = (pattern: t.Node): string[] => addPatternNames(pattern, []);

/** Adds to a list, because `flatMap` over all of a file's declarations is slow. */
export function addPatternNames(pattern: t.Node, names: string[]): string[] {
  if (pattern.type === "Identifier") names.push(pattern.name);
  else for (const { name } of patternIdentifiers(pattern)) names.push(name);
  return names;
}

/** What an `export` wraps, or the statement itself. */
export function declarationOf(statement: t.Statement): t.Node {
  const isExport = statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
  return (isExport && statement.declaration) || statement;
}

/** Does the node vanish when types are erased? */
export function isTypeOnly(node: t.Node): boolean {
  if ((node as { declare?: boolean | null }).declare) return true;
  switch (node.type) {
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
    case "TSDeclareFunction":
    case "TSDeclareMethod":
    case "TSIndexSignature":
    case "TSNamespaceExportDeclaration":
    case "InterfaceDeclaration":
    case "TypeAlias":
    case "OpaqueType":
      return true;
    case "TSModuleDeclaration":
      return namespaceBody(node).every((inner) => inner.type === "EmptyStatement" || isTypeOnly(declarationOf(inner)));
    case "ImportDeclaration":
    case "TSImportEqualsDeclaration":
      return isTypeImport(node);
    case "ExportNamedDeclaration":
    case "ExportAllDeclaration":
      return node.exportKind === "type";
    default:
      return node.type.startsWith("Declare");
  }
}

export function isTypeImport(node: t.Node): boolean {
  const { importKind } = node as { importKind?: string | null };
  return importKind === "type" || importKind === "typeof";
}

/** `["A", "B"]` for `namespace A.B`, which Babel 7 nests and Babel 8 names with one qualified name. */
export function namespacePath(node: t.TSModuleDeclaration): string[] {
  const path: string[] = [];
  let id = node.id as t.Node;
  for (; id.type === "TSQualifiedName"; id = id.left) path.unshift(id.right.name);
  if (id.type === "Identifier") path.unshift(id.name);
  return node.body?.type === "TSModuleDeclaration" ? [...path, ...namespacePath(node.body)] : path;
}

export function namespaceBody({ body }: t.TSModuleDeclaration): t.Statement[] {
  return body?.type === "TSModuleDeclaration" ? namespaceBody(body) : (body?.body ?? []);
}

/** The run-time names that one declaration introduces. */
export const declaredNames = (node: t.Node): string[] => addDeclaredNames(node, []);

export function addDeclaredNames(node: t.Node, names: string[]): string[] {
  switch (node.type) {
    case "VariableDeclaration":
      if (!node.declare) for (const { id } of node.declarations) addPatternNames(id, names);
      break;
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "TSEnumDeclaration":
    case "TSImportEqualsDeclaration":
    case "EnumDeclaration":
      if (node.id && !isTypeOnly(node)) names.push(node.id.name);
      break;
    case "TSModuleDeclaration":
      if (!isTypeOnly(node)) names.push(...namespacePath(node).slice(0, 1));
  }
  return names;
}

export const isVar = (node: t.Node): node is t.VariableDeclaration & { kind: "var" } =>
  node.type === "VariableDeclaration" && node.kind === "var";

/** Every `var` declaration that these statements hoist, however deep in blocks and loops. */
export function varDeclarations(statements: readonly t.Node[]): t.VariableDeclaration[] {
  const found: t.VariableDeclaration[] = [];
  const visit = (node: t.Node) => {
    if (isVar(node)) found.push(node);
    return holdsStatements(node);
  };
  for (const statement of statements) {
    if (visit(statement)) walk(statement, (node) => node === statement || visit(node));
  }
  return found;
}

export const hoistedVars = (statements: readonly t.Node[]): string[] =>
  varDeclarations(statements).reduce<string[]>((names, node) => addDeclaredNames(node, names), []);

function holdsStatements({ type }: t.Node): boolean {
  if (type === "ExpressionStatement" || type === "ReturnStatement") return false;
  return (
    type.endsWith("Statement") || type === "SwitchCase" || type === "CatchClause" || type === "ExportNamedDeclaration"
  );
}

/** Could a closure made in here outlive the scope? */
export function makesClosures(root: t.Node): boolean {
  return contains(root, (node) => node !== root && (isFunction(node) || isClass(node)));
}

/** The name that an import has in its own module: "*" for the namespace. */
export function importedName(specifier: t.ImportDeclaration["specifiers"][number]): string {
  if (specifier.type === "ImportSpecifier") return nameOf(specifier.imported);
  return specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
}

export const usesStrict = ({ directives }: t.Program | t.BlockStatement): boolean =>
  directives.some(({ value }) => value.value === "use strict");
