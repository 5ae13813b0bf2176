import type * as t from "@babel/types";
import { declarationOf, isTypeImport, isTypeOnly, namespacePath } from "../effects";

export interface Dialect {
  readonly isTypeScript: boolean;
  readonly verbatimModuleSyntax?: boolean | undefined;
}

/** Would nothing be lost if the file's compiled form were left out of the build? */
export function isRuntimeFree({ body }: t.Program, dialect: Dialect): boolean {
  let types: Set<string> | undefined;
  const isType = (node: t.Node) => node.type === "Identifier" && (types ??= typeNames(body)).has(node.name);
  return body.every((statement) => vanishes(statement, dialect, isType));
}

function vanishes(statement: t.Statement, dialect: Dialect, isType: (node: t.Node) => boolean): boolean {
  if (isTypeOnly(statement) || isTypeOnly(declarationOf(statement))) return true;
  // If every other statement is a type, an import can only be used as one, and TypeScript drops it.
  const dropsUnusedImports = dialect.isTypeScript && !dialect.verbatimModuleSyntax;
  const dropsEmptiedLists = dropsUnusedImports || !dialect.isTypeScript;
  switch (statement.type) {
    case "EmptyStatement":
      return true;
    case "ImportDeclaration":
      return (
        statement.specifiers.length > 0 &&
        (dropsUnusedImports || (dropsEmptiedLists && statement.specifiers.every(isTypeImport)))
      );
    case "TSImportEqualsDeclaration":
      return dropsUnusedImports && !statement.isExport;
    case "ExportNamedDeclaration": {
      const { declaration, source, specifiers } = statement;
      if (source) return dropsEmptiedLists && specifiers.length > 0 && specifiers.every(isTypeSpecifier);
      return (
        !declaration &&
        specifiers.every((specifier) => isTypeSpecifier(specifier) || ("local" in specifier && isType(specifier.local)))
      );
    }
    case "ExportDefaultDeclaration":
      return isType(statement.declaration);
    case "TSExportAssignment":
      return isType(statement.expression);
    default:
      return false;
  }
}

const isTypeSpecifier = (specifier: t.Node) => specifier.type === "ExportSpecifier" && specifier.exportKind === "type";

/** The names that the file declares or imports as types. An `import { A }` of the same name may be a value too. */
function typeNames(body: readonly t.Statement[]): Set<string> {
  const types = new Set<string>();
  const values: string[] = [];
  for (const statement of body) {
    const node = declarationOf(statement);
    if (node.type === "ImportDeclaration") {
      for (const specifier of node.specifiers) {
        if (isTypeImport(node) || isTypeImport(specifier)) types.add(specifier.local.name);
        else values.push(specifier.local.name);
      }
    } else if (node.type === "TSModuleDeclaration") {
      if (isTypeOnly(node)) types.add(namespacePath(node)[0] ?? "");
    } else if ("id" in node && node.id?.type === "Identifier" && isTypeOnly(node) && !describesValue(node)) {
      types.add(node.id.name);
    }
  }
  for (const name of values) types.delete(name);
  return types;
}

/** `declare function f(): void; export default f;` exports a global. */
const describesValue = ({ type }: t.Node) =>
  /^(TSDeclareFunction|ClassDeclaration|TSEnumDeclaration|Declare(Variable|Function|Class))$/.test(type);
