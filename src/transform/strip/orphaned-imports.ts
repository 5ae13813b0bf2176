import type * as t from "@babel/types";
import { hasKeepComment, isTypeImport, isTypeOnly, removeFromList, type Bindings } from "../../syntax";
import { locate, type Stripped } from "../../report";
import { requiredByDeclaration } from "./loading";
import { bareImport, identifier, importLike, literalOf, sequence, statementOf } from "./nodes";
import type { OrphanRules } from "./orphans";

type Specifier = t.ImportDeclaration["specifiers"][number];

/**
 * Removes the imported names that only stripped code used. Their modules go on loading, unless they may be dropped.
 * That takes care, since TypeScript erases an import none of whose names is used as a value.
 */
export function removeOrphanedImports(
  before: Bindings,
  after: Bindings,
  { isUsedUnseen, typesMayRun, loading }: OrphanRules,
  isTypeScript: boolean,
): Stripped[] {
  const { program } = after;
  const isRead = (bindings: Bindings, name: string) => bindings.in(program, name).reads.length > 0;
  const hasLostReads = (name: string) => isRead(before, name) && !isRead(after, name);
  const isMentioned = ({ local }: Specifier) => after.in(program, local.name).references.length > 0;
  const stripped: Stripped[] = [];
  const held: string[] = [];
  const doomed = new Set<t.Node>();

  program.body = program.body.flatMap((statement): t.Statement[] => {
    const required = statement.type === "TSImportEqualsDeclaration" && requiredByDeclaration(statement, after);
    if (required && hasLostReads(statement.id.name) && !loading.mayDrop(required)) held.push(statement.id.name);
    if (statement.type !== "ImportDeclaration") return [statement];
    const { specifiers, source, phase } = statement;
    const losers = specifiers.filter(({ local }) => hasLostReads(local.name));
    if (losers.length === 0) return [statement];

    // `import defer` and `import source` run nothing.
    const mustLoad = !phase && !loading.mayDrop(source.value);
    if (mustLoad && loading.isOnFirstUse) {
      // A bare import would load what never loaded before, so the import stays as it is written.
      if (isTypeScript) held.push(...losers.map(({ local }) => local.name));
      return [statement];
    }
    const orphans = losers.filter(
      (each) => !hasKeepComment(statement) && !isUsedUnseen(each.local.name) && !(typesMayRun && isMentioned(each)),
    );
    for (const each of orphans) stripped.push({ location: locate(each), kind: "import", name: each.local.name });
    removeFromList(statement, specifiers, new Set(orphans));
    const types = isTypeScript ? orphans.filter(isMentioned).map((each) => importOfType(statement, each)) : [];
    if (specifiers.length === 0) {
      if (!mustLoad) doomed.add(statement);
      return [statement, ...types];
    }
    if (orphans.length > 0) stopLoadingForTypes(statement);
    const stillLoads = specifiers.some(({ local }) => isRead(after, local.name));
    return [statement, ...types, ...(mustLoad && !stillLoads ? [bareImport(statement)] : [])];
  });
  removeFromList(program, program.body, doomed);
  if (held.length > 0) program.body.push(neverRunUseOf(held));
  return stripped;
}

/** Vue's compiler and a type checker still look the type up. */
const importOfType = (statement: t.ImportDeclaration, specifier: Specifier): t.ImportDeclaration => ({
  ...importLike(statement, [specifier]),
  importKind: "type",
});

/** Under `verbatimModuleSyntax`, `import { type A } from "a"` still loads the module. */
function stopLoadingForTypes(statement: t.ImportDeclaration): void {
  const { specifiers } = statement;
  if (!specifiers.every((specifier) => specifier.type === "ImportSpecifier" && specifier.importKind === "type")) return;
  statement.importKind = "type";
  statement.specifiers = (specifiers as t.ImportSpecifier[]).map(({ type, local, imported }) => ({
    type,
    local,
    imported,
  }));
}

/** `0 && (a, 0)` is a use to TypeScript. Metro and every minifier remove it. */
const neverRunUseOf = (names: readonly string[]): t.Statement =>
  statementOf({
    type: "LogicalExpression",
    operator: "&&",
    left: literalOf(0),
    right: sequence(...names.map(identifier), literalOf(0)),
  });

/** Is the file an ES module by its syntax, even once its types are erased? */
export const hasModuleSyntax = ({ body }: t.Program): boolean =>
  body.some((node) => /^(Import|Export)\w*Declaration$/.test(node.type) && !isTypeOnly(node) && !isOfTypes(node));

const isOfTypes = (node: t.Statement) =>
  node.type === "ImportDeclaration" && node.specifiers.length > 0 && node.specifiers.every(isTypeImport);
