import type * as t from "@babel/types";
import { declarationOf, declaredNames, hoistedVars, isVar, makesClosures, patternNames } from "./declarations";
import { isFunction, perNode, walk } from "./walk";

/** The names that a list of statements declares for its own block. */
export interface BlockLayout {
  readonly lexical: readonly { readonly name: string; readonly kind: "let" | "const" | "var" }[];
  readonly functions: readonly { readonly node: t.FunctionDeclaration; readonly statement: t.Statement }[];
}

export interface FunctionLayout {
  readonly parameters: readonly string[];
  readonly vars: readonly string[];
  readonly hasClosureInParameters: boolean;
  readonly usesArguments: boolean;
  readonly usesNewTarget: boolean;
}

export function blockLayout(statements: readonly t.Statement[]): BlockLayout {
  const lexical: BlockLayout["lexical"][number][] = [];
  const functions: BlockLayout["functions"][number][] = [];
  for (const statement of statements) {
    const node = declarationOf(statement);
    if (node.type === "FunctionDeclaration") functions.push({ node, statement });
    else if (!isVar(node)) for (const name of declaredNames(node)) lexical.push({ name, kind: kindOf(node) });
  }
  return { lexical, functions };
}

function kindOf(node: t.Node): "let" | "const" | "var" {
  if (node.type === "VariableDeclaration") return node.kind === "let" ? "let" : "const";
  // An enum or a namespace can be declared twice, and is undefined before that.
  return node.type === "ClassDeclaration" ? "let" : "var";
}

function functionLayout(root: t.Function): FunctionLayout {
  let usesArguments = false;
  let usesNewTarget = false;
  walk(root, (node) => {
    usesArguments ||= node.type === "Identifier" && node.name === "arguments";
    usesNewTarget ||= node.type === "MetaProperty" || node.type === "Super";
    return node === root || node.type === "ArrowFunctionExpression" || !isFunction(node);
  });
  const vars = root.body.type === "BlockStatement" ? hoistedVars(root.body.body) : [];
  return {
    parameters: root.params.flatMap(patternNames),
    vars,
    hasClosureInParameters: root.params.some(makesClosures),
    usesArguments,
    usesNewTarget,
  };
}

export type Block = t.BlockStatement | t.StaticBlock | t.SwitchStatement;

export class Layouts {
  readonly ofFunction = perNode(functionLayout);
  readonly ofBlock = perNode((node: Block) =>
    blockLayout(node.type === "SwitchStatement" ? node.cases.flatMap(({ consequent }) => consequent) : node.body),
  );
}
