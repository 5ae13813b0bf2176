import type * as t from "@babel/types";
import { declaredNames, freeNames, hoistedVars, isFunction, isVar, walk } from "../../syntax";
import { blockOf, identifier } from "./nodes";

/** Does every way through the statement end in a jump? */
export function alwaysJumps(statement: t.Statement | null | undefined): boolean {
  switch (statement?.type) {
    case "ReturnStatement":
    case "ThrowStatement":
    case "BreakStatement":
    case "ContinueStatement":
      return true;
    case "BlockStatement":
      return statement.body.some(alwaysJumps);
    case "IfStatement":
      return alwaysJumps(statement.consequent) && alwaysJumps(statement.alternate);
    default:
      return false;
  }
}

/** Is there a `break` that would leave a `switch` around these statements? */
export function breaksOut(statements: readonly t.Statement[]): boolean {
  let isFound = false;
  walk(blockOf([...statements]), (node) => {
    isFound ||= node.type === "BreakStatement" && !node.label;
    return !isFunction(node) && !/^(For|While|DoWhile|Switch)\w*Statement$/.test(node.type);
  });
  return isFound;
}

function declare(kind: "var" | "let", names: readonly string[]): t.Statement[] {
  const declarations = [...new Set(names)].map((name): t.VariableDeclarator => ({
    type: "VariableDeclarator",
    id: identifier(name),
  }));
  return names.length > 0 ? [{ type: "VariableDeclaration", kind, declarations }] : [];
}

/** A `var` exists even if its branch never runs. */
export const varsOf = (dead: readonly t.Statement[]): t.Statement[] => declare("var", hoistedVars(dead));

/** What must stay of statements that never run, for the sake of the live ones in the same block. */
export function remainsOf(dead: readonly t.Statement[], live: readonly t.Statement[]): t.Statement[] {
  const used = new Set(live.flatMap((statement) => [...freeNames(statement).keys()]));
  const functions = new Map(
    dead.flatMap((node) => (node.type === "FunctionDeclaration" ? [[node.id!.name, node]] : [])),
  );
  for (const name of used) {
    if (functions.has(name)) for (const inner of freeNames(functions.get(name)!).keys()) used.add(inner);
  }
  // Without its declaration, a name would mean an outer one.
  const lexical = dead.flatMap((node) =>
    isVar(node) || node.type === "FunctionDeclaration" ? [] : declaredNames(node),
  );
  return [
    ...varsOf(dead),
    ...declare(
      "let",
      lexical.filter((name) => used.has(name)),
    ),
    ...[...functions].flatMap(([name, node]) => (used.has(name) ? node : [])),
  ];
}
