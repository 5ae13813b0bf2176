import type * as t from "@babel/types";
import {
  commentBearers,
  contains,
  declarationOf,
  freeNames,
  hasKeepComment,
  isMember,
  isValueUse,
  Outline,
  unwrap,
  removeFromList,
  type Bindings,
} from "../../syntax";
import { analyze, type Fact } from "../../analysis/effects";
import { locate, type Stripped } from "../../report";
import { requiredBy } from "./flag-uses";

/** An import specifier or a unit, with the names that it declares or changes. */
interface Item {
  readonly node: t.Node;
  readonly statement: t.Statement;
  readonly names: readonly string[];
  readonly isImport: boolean;
  readonly mayGo: boolean;
}

/** `const a = require("a").b` and `import a = require("a")`. */
function isRequire(node: t.Node, bindings: Bindings): boolean {
  if (node.type === "TSImportEqualsDeclaration") return node.moduleReference.type === "TSExternalModuleReference";
  if (node.type !== "VariableDeclarator" || !node.init) return false;
  let value = unwrap(node.init);
  while (isMember(value) && !value.computed) value = unwrap(value.object);
  const hasCode = contains(
    node.id,
    (part) => part.type === "AssignmentPattern" || ("computed" in part && !!part.computed),
  );
  return !hasCode && requiredBy(value, bindings) !== undefined;
}

function itemsOf({ unit, causes, assigned, mutated }: Fact, bindings: Bindings, isScript: boolean): Item[] {
  const { statement, node } = unit;
  const isMarked = commentBearers(unit).some(hasKeepComment);
  if (node.type === "ImportDeclaration") {
    const common = { statement, isImport: true, mayGo: !isMarked };
    return node.specifiers.map((specifier) => ({ ...common, node: specifier, names: [specifier.local.name] }));
  }
  const isExported = declarationOf(statement) !== statement || ("isExport" in node && node.isExport);
  const isImport = isRequire(node, bindings);
  const declared = node.type === "TSDeclareFunction" && node.id ? [node.id.name] : unit.names;
  const names = [...new Set([...declared, ...assigned, ...mutated])];
  // A script's top-level names are globals, which any other script can use.
  const isHarmless = isImport || (causes.length === 0 && !isScript);
  return [{ node, statement, names, isImport, mayGo: isHarmless && !isExported && !isMarked && names.length > 0 }];
}

/** Removes the imports and declarations that only stripped code used. `lostNames` are those that it mentioned. */
export function removeOrphans(
  bindings: Bindings,
  lostNames: readonly string[],
  isUsedUnseen: (name: string) => boolean,
  isScript: boolean,
): Stripped[] {
  const { program } = bindings;
  const { facts } = analyze(new Outline(program), { trust: "nothing", pure: [], keep: [] });
  const items = facts.flatMap((fact) => itemsOf(fact, bindings, isScript));
  // Under `emitDecoratorMetadata`, the type of a decorated member becomes code.
  const typesMayRun = contains(program, ({ type }) => type === "Decorator");
  const declarers = new Map<string, Item[]>();
  for (const item of items) {
    for (const name of item.names) {
      if (!declarers.has(name)) declarers.set(name, []);
      declarers.get(name)!.push(item);
    }
  }
  const mentionsOf = ({ node, isImport }: Item) =>
    isImport ? [] : [...freeNames(node)].flatMap(([name, uses]) => (typesMayRun || isValueUse(uses) ? name : []));
  const reachedFrom = (roots: readonly string[]) => {
    const names = new Set(roots);
    for (const name of names) {
      for (const item of declarers.get(name) ?? []) {
        for (const next of [...item.names, ...mentionsOf(item)]) names.add(next);
      }
    }
    return names;
  };

  // Whatever the stripped code did not lead to stays, used or not, and so does all that it leads to.
  const suspects = reachedFrom(lostNames);
  const anchors = items.filter(({ names, mayGo }) => !mayGo || !names.some((name) => suspects.has(name)));
  const needed = reachedFrom([
    ...[...suspects].filter(isUsedUnseen),
    ...anchors.flatMap((item) => [...item.names, ...mentionsOf(item)]),
  ]);
  const orphans = items.filter(({ names }) => names.length > 0 && !names.some((name) => needed.has(name)));

  remove(program, orphans);
  return orphans.map(({ node, isImport, names }) => ({
    location: locate(node),
    kind: isImport ? "import" : "declaration",
    name: names.join(", "),
  }));
}

function partsOf(statement: t.Statement): t.Node[] {
  if (statement.type === "ImportDeclaration") return statement.specifiers;
  if (statement.type === "VariableDeclaration") return statement.declarations;
  const isList = statement.type === "ExpressionStatement" && statement.expression.type === "SequenceExpression";
  return isList ? (statement.expression as t.SequenceExpression).expressions : [];
}

function remove(program: t.Program, orphans: readonly Item[]): void {
  const doomed = new Set(orphans.map(({ node }) => node));
  for (const statement of new Set(orphans.map((orphan) => orphan.statement))) {
    const parts = partsOf(statement);
    removeFromList(statement, parts, doomed);
    if (parts.length === 0) doomed.add(statement);
    else if (statement.type === "ImportDeclaration") stopLoadingForTypes(statement);
  }
  removeFromList(program, program.body, doomed);
}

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
