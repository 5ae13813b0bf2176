import type * as t from "@babel/types";
import {
  commentBearers,
  contains,
  declarationOf,
  freeNames,
  hasKeepComment,
  isValueUse,
  Outline,
  removeFromList,
  type Bindings,
  type Unit,
} from "../../syntax";
import { analyze, type Cause, type Fact } from "../../analysis/effects";
import { Needs, outputsOf } from "../../analysis/needs";
import { locate, type Stripped } from "../../report";
import { requiredByDeclaration, type Loading } from "./loading";

/** A unit, with the names that it declares or changes. */
interface Item {
  readonly unit: Unit;
  readonly names: readonly string[];
  readonly isImport: boolean;
  readonly mayGo: boolean;
}

/** What the search for orphans must know of a file. */
export interface OrphanRules {
  /** May something that the tree does not show use this top-level name, as JSX uses `React`? */
  readonly isUsedUnseen: (name: string) => boolean;
  /** Under `emitDecoratorMetadata`, the type of a decorated member becomes code. */
  readonly typesMayRun: boolean;
  /** A script's top-level names are globals, which any other script can use. */
  readonly isScript: boolean;
  readonly loading: Loading;
}

const hasCode = (pattern: t.Node) =>
  contains(pattern, (part) => part.type === "AssignmentPattern" || ("computed" in part && !!part.computed));

function itemOf(fact: Fact, bindings: Bindings, { isScript, loading }: OrphanRules): Item {
  const { unit, causes, reads } = fact;
  const { statement, node } = unit;
  const isMarked = commentBearers(unit).some(hasKeepComment);
  const isExported = declarationOf(statement) !== statement || ("isExport" in node && node.isExport);
  const required = "id" in node && node.id && !hasCode(node.id) ? requiredByDeclaration(node, bindings) : undefined;
  const names = node.type === "TSDeclareFunction" && node.id ? [node.id.name] : outputsOf(fact);
  // If a module need not load, then neither need its getters run.
  const matters = ({ code, unread }: Cause) =>
    !(code === "outside-read" && unread && loading.mayDrop(unread.specifier));
  const isHarmless =
    required === undefined
      ? !isScript && !causes.some(matters) && ![...reads].some((name) => loading.isLoadedByName(name))
      : loading.mayDrop(required);
  const mayGo = isHarmless && !isExported && !isMarked && names.length > 0;
  return { unit, names, isImport: required !== undefined, mayGo };
}

/** Removes the top-level declarations that only stripped code used. `lostNames` are those that it mentioned. */
export function removeOrphans(bindings: Bindings, lostNames: readonly string[], rules: OrphanRules): Stripped[] {
  const { program } = bindings;
  const outline = new Outline(program);
  // Most files lose nothing but imports, and then need no analysis.
  if (lostNames.every((name) => outline.imported.has(name))) return [];
  const { facts } = analyze(outline, { trust: "nothing", pure: [], keep: [] });
  const items = facts.map((fact) => itemOf(fact, bindings, rules));
  const mentionsOf = ({ unit, names }: Item) => [
    ...names,
    ...[...freeNames(unit.node)].flatMap(([name, uses]) => (rules.typesMayRun || isValueUse(uses) ? name : [])),
  ];
  const needs = new Needs(items, ({ names }) => names, mentionsOf);

  // Whatever the stripped code did not lead to stays, used or not, and so does all that it leads to.
  const suspects = needs.closureOf(lostNames.flatMap((name) => needs.producersOf(name)));
  const needed = needs.closureOf(
    items.filter((item) => !item.mayGo || !suspects.has(item) || item.names.some(rules.isUsedUnseen)),
  );
  const orphans = items.filter((item) => !needed.has(item));

  remove(program, orphans);
  return orphans.map(({ unit, isImport, names }) => ({
    location: locate(unit.node),
    kind: isImport ? "import" : "declaration",
    name: names.join(", "),
  }));
}

function partsOf(statement: t.Statement): t.Node[] {
  if (statement.type === "VariableDeclaration") return statement.declarations;
  const isList = statement.type === "ExpressionStatement" && statement.expression.type === "SequenceExpression";
  return isList ? (statement.expression as t.SequenceExpression).expressions : [];
}

function remove(program: t.Program, orphans: readonly Item[]): void {
  const doomed = new Set(orphans.map(({ unit }) => unit.node));
  for (const statement of new Set(orphans.map(({ unit }) => unit.statement))) {
    const parts = partsOf(statement);
    removeFromList(statement, parts, doomed);
    if (parts.length === 0) doomed.add(statement);
  }
  removeFromList(program, program.body, doomed);
}
