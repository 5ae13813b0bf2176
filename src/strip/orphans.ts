import type * as t from "@babel/types";
import {
  acts,
  analyze,
  commentBearers,
  contains,
  declarationOf,
  freeNames,
  hasKeepComment,
  Outline,
  type Fact,
} from "../effects";
import { locate, type Stripped } from "../report";
import { removeFromList } from "./removal";

/** An import specifier or a unit, with the names that it declares. */
interface Item {
  readonly node: t.Node;
  readonly statement: t.Statement;
  readonly names: readonly string[];
  readonly mayGo: boolean;
}

/** A JSX transform may call these without any mention in the source. */
const JSX_FACTORIES = ["h", "jsx", "createElement", "Fragment"];

function implicitNames(program: t.Program, comments: readonly t.Comment[]): string[] {
  const hasJsx = contains(program, ({ type }) => type === "JSXElement" || type === "JSXFragment");
  const pragmas = comments.flatMap(({ value }) =>
    [...value.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)].map(([, name]) => name!),
  );
  return hasJsx ? ["React", ...JSX_FACTORIES, ...pragmas] : ["React"];
}

function itemsOf(fact: Fact, mayDropDeclarations: boolean): Item[] {
  const { unit } = fact;
  const { statement, node, names } = unit;
  const isMarked = commentBearers(unit).some(hasKeepComment);
  if (node.type === "ImportDeclaration") {
    return node.specifiers.map((specifier) => ({
      node: specifier,
      statement,
      names: [specifier.local.name],
      mayGo: !isMarked,
    }));
  }
  const isHarmless = !acts(fact) && !isMarked && declarationOf(statement) === statement;
  const declared = node.type === "TSDeclareFunction" && node.id ? [node.id.name] : names;
  return [{ node, statement, names: declared, mayGo: mayDropDeclarations && isHarmless && declared.length > 0 }];
}

/** Removes the imports and declarations that only stripped code used. `lostNames` are those that it mentioned. */
export function removeOrphans(file: t.File, lostNames: readonly string[], mayDropDeclarations: boolean): Stripped[] {
  const { program } = file;
  const outline = new Outline(program);
  const items = analyze(outline, { trust: "nothing", pure: [], keep: [] }).facts.flatMap((fact) =>
    itemsOf(fact, mayDropDeclarations),
  );
  const declarers = new Map<string, Item[]>();
  for (const item of items) for (const name of item.names) declarers.set(name, [...(declarers.get(name) ?? []), item]);
  const mentionsOf = (item: Item) =>
    item.statement.type === "ImportDeclaration" ? [] : [...freeNames(item.node).keys()];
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
    ...implicitNames(program, file.comments ?? []),
    ...anchors.flatMap((item) => [...item.names, ...mentionsOf(item)]),
  ]);
  const orphans = items.filter(({ names }) => names.length > 0 && !names.some((name) => needed.has(name)));

  remove(program, orphans);
  return orphans.map(({ node, statement, names }) => ({
    location: locate(node),
    kind: statement.type === "ImportDeclaration" ? "import" : "declaration",
    name: names.join(", "),
  }));
}

function partsOf(statement: t.Statement): t.Node[] {
  if (statement.type === "ImportDeclaration") return statement.specifiers;
  return statement.type === "VariableDeclaration" ? statement.declarations : [];
}

function remove(program: t.Program, orphans: readonly Item[]): void {
  const doomed = new Set(orphans.map(({ node }) => node));
  for (const statement of new Set(orphans.map((orphan) => orphan.statement))) {
    const parts = partsOf(statement);
    removeFromList(statement, parts, doomed);
    if (parts.length === 0) doomed.add(statement);
  }
  removeFromList(program, program.body, doomed);
}
