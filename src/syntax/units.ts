import type * as t from "@babel/types";
import { declarationOf, declaredNames, isTypeOnly, patternNames } from "./declarations";

/** The name under which we track a default export that has none. */
export const DEFAULT_EXPORT = "*default*";

/** The smallest piece of a module's top level that can stay or go by itself. */
export type Unit = {
  /** The member of the program's body that holds the unit. */
  readonly statement: t.Statement;
  /** The names that the unit declares. A `var` inside a block or loop counts as an assignment instead. */
  readonly names: readonly string[];
} & (
  | { readonly kind: "declarator"; readonly node: t.VariableDeclarator; readonly declaration: t.VariableDeclaration }
  | { readonly kind: "function"; readonly node: t.FunctionDeclaration }
  | { readonly kind: "class"; readonly node: t.ClassDeclaration }
  | { readonly kind: "default"; readonly node: t.Expression }
  | { readonly kind: "expression"; readonly node: t.Expression }
  | { readonly kind: "statement"; readonly node: t.Statement }
  /** Imports, export lists and types: nothing runs. */
  | { readonly kind: "passive"; readonly node: t.Statement }
);

export function splitIntoUnits(program: t.Program): Unit[] {
  const units: Unit[] = [];
  for (const statement of program.body) addUnits(statement, units);
  return units;
}

function addUnits(statement: t.Statement, units: Unit[]): void {
  const node = declarationOf(statement);
  if (isPassive(node)) {
    units.push({ kind: "passive", statement, node: statement, names: [] });
  } else if (node.type === "VariableDeclaration") {
    for (const declarator of node.declarations) {
      units.push({
        kind: "declarator",
        statement,
        node: declarator,
        declaration: node,
        names: patternNames(declarator.id),
      });
    }
  } else if (node.type === "FunctionDeclaration") {
    units.push({ kind: "function", statement, node, names: [node.id?.name ?? DEFAULT_EXPORT] });
  } else if (node.type === "ClassDeclaration") {
    units.push({ kind: "class", statement, node, names: [node.id?.name ?? DEFAULT_EXPORT] });
  } else if (statement.type === "ExportDefaultDeclaration" && node.type !== "EnumDeclaration") {
    units.push({ kind: "default", statement, node: node as t.Expression, names: [DEFAULT_EXPORT] });
  } else if (node.type === "ExpressionStatement") {
    const { expression } = node;
    for (const operand of expression.type === "SequenceExpression" ? expression.expressions : [expression]) {
      units.push({ kind: "expression", statement, node: operand, names: [] });
    }
  } else {
    units.push({ kind: "statement", statement, node: node as t.Statement, names: declaredNames(node) });
  }
}

function isPassive(node: t.Node): boolean {
  switch (node.type) {
    case "ImportDeclaration":
    case "ExportNamedDeclaration":
    case "ExportAllDeclaration":
    case "EmptyStatement":
      return true;
    default:
      return isTypeOnly(node);
  }
}

/** The nodes before which a comment about the whole unit can stand. */
export function commentBearers(unit: Unit): t.Node[] {
  if (unit.kind === "declarator") return [unit.statement, unit.declaration, unit.node];
  return unit.kind === "statement" ? [unit.statement, unit.node, ...headOf(unit.node)] : [unit.statement, unit.node];
}

/** A minifier moves what stood before a statement into its head: `a(); if (b) …` becomes `if (a(), b) …`. */
function headOf(node: t.Statement): t.Node[] {
  const { init, test, right, discriminant } = node as Partial<
    Record<"init" | "test" | "right" | "discriminant", t.Node | null>
  >;
  const head = init ?? test ?? right ?? discriminant;
  return head?.type === "SequenceExpression" ? [head, ...head.expressions] : head ? [head] : [];
}
