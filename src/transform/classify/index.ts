import type * as t from "@babel/types";
import { declarationOf, isTypeImport, isTypeOnly, namespaceBody, namespacePath, patternNames } from "../../syntax";
import type { SourceFile } from "../source-file";

/** Would nothing be lost if the file's compiled form were left out of the build, whichever compiler makes it? */
export function isRuntimeFree(file: SourceFile): boolean {
  const { body } = file.ast.program;
  let types: Set<string> | undefined;
  // Under `verbatimModuleSyntax`, tsc writes out an export of a type's name all the same.
  const dropsTypeNames = !(file.isTypeScript && file.keepsImports);
  const isType = (node: t.Node) =>
    dropsTypeNames && node.type === "Identifier" && (types ??= typeNames(body)).has(node.name);
  return body.every((statement) => vanishes(statement, file, isType)) && !redeclaresAnImport(body);
}

/** In `import { A } from "a"; interface A {}` Babel takes the second `A` for a use, and keeps the import. */
function redeclaresAnImport(body: readonly t.Statement[]): boolean {
  const nodes = body.map(declarationOf);
  const imported = nodes.flatMap(importedNames);
  const declared = new Set(nodes.flatMap(declaredTypesAndValues));
  return new Set(imported).size < imported.length || imported.some((name) => declared.has(name));
}

function importedNames(node: t.Node): string[] {
  if (node.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local.name);
  return node.type === "TSImportEqualsDeclaration" ? [node.id.name] : [];
}

function declaredTypesAndValues(node: t.Node): string[] {
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => patternNames(id));
  if (node.type === "TSModuleDeclaration") return namespacePath(node).slice(0, 1);
  return "id" in node && node.id?.type === "Identifier" && node.type !== "TSImportEqualsDeclaration"
    ? [node.id.name]
    : [];
}

/** tsc makes an object of a namespace with any value in it, even one that is only declared. */
function holdsOnlyTypes(namespace: t.TSModuleDeclaration): boolean {
  return namespaceBody(namespace)
    .map(declarationOf)
    .every((node) =>
      node.type === "TSModuleDeclaration"
        ? holdsOnlyTypes(node)
        : /^TS(Interface|TypeAlias)Declaration$/.test(node.type),
    );
}

function vanishes(
  statement: t.Statement,
  { isTypeScript, keepsImports }: SourceFile,
  isType: (node: t.Node) => boolean,
): boolean {
  const declaration = declarationOf(statement);
  if (declaration.type === "TSModuleDeclaration") return Boolean(declaration.declare) || holdsOnlyTypes(declaration);
  if (isTypeOnly(statement) || isTypeOnly(declaration)) return true;
  // If every other statement is a type, an import can only be used as one, and TypeScript drops it.
  const dropsUnusedImports = Boolean(isTypeScript) && !keepsImports;
  const dropsEmptiedLists = dropsUnusedImports || !isTypeScript;
  switch (statement.type) {
    case "EmptyStatement":
      return true;
    case "ImportDeclaration":
      return (
        statement.specifiers.length > 0 &&
        (dropsUnusedImports || (dropsEmptiedLists && statement.specifiers.every(isTypeImport)))
      );
    case "TSImportEqualsDeclaration":
      // Compiled by itself, `import A = B.C` may be an alias of a value.
      return (
        dropsUnusedImports && !statement.isExport && statement.moduleReference.type === "TSExternalModuleReference"
      );
    case "ExportNamedDeclaration": {
      const { source, specifiers } = statement;
      if (source) return dropsEmptiedLists && specifiers.length > 0 && specifiers.every(isTypeSpecifier);
      return (
        !statement.declaration &&
        specifiers.every((specifier) => isTypeSpecifier(specifier) || ("local" in specifier && isType(specifier.local)))
      );
    }
    case "ExportDefaultDeclaration":
      return isType(statement.declaration);
    default:
      return false;
  }
}

const isTypeSpecifier = (specifier: t.Node) => specifier.type === "ExportSpecifier" && specifier.exportKind === "type";

/** The names that are types and nothing else. `declare const A: 1; interface A {} export default A;` exports a global. */
function typeNames(body: readonly t.Statement[]): Set<string> {
  const [types, values]: [string[], string[]] = [[], []];
  for (const node of body.map(declarationOf)) {
    if (node.type === "ImportDeclaration") {
      for (const each of node.specifiers) {
        (isTypeImport(node) || isTypeImport(each) ? types : values).push(each.local.name);
      }
    } else if (node.type === "TSImportEqualsDeclaration") {
      (isTypeOnly(node) ? types : values).push(node.id.name);
    } else {
      (isTypeOnly(node) && !describesValue(node) ? types : values).push(...declaredTypesAndValues(node));
    }
  }
  const hidden = new Set(values);
  return new Set(types.filter((name) => !hidden.has(name)));
}

const describesValue = ({ type }: t.Node) =>
  /^(TSModuleDeclaration|TSDeclareFunction|(Variable|Class)Declaration|TSEnumDeclaration|Declare(Variable|Function|Class))$/.test(
    type,
  );
