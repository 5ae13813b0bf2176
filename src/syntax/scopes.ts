import type * as t from "@babel/types";
import { addDeclaredNames, addPatternNames, declarationOf, declaredNames, hoistedVars, isVar } from "./declarations";
import { isFunction, nameOf, unwrap } from "./walk";

/** A part of the text with names of its own. `this` and `arguments` count as names. */
export class LexicalScope {
  /** It is, or lies in, a function or an instance field. */
  readonly isInFunction: boolean;
  /** The same, but for functions that are called at once. */
  readonly isLater: boolean;
  readonly #names: readonly string[];
  /** A bundle is one function with many thousands of names. Most scopes have a few, for which a set costs too much. */
  readonly #index: ReadonlySet<string> | undefined;

  constructor(
    readonly node: t.Node,
    names: readonly string[],
    readonly outer?: LexicalScope,
    isCalledAtOnce = false,
  ) {
    this.isInFunction = runsLater(node) || outer?.isInFunction === true;
    this.isLater = (runsLater(node) && !isCalledAtOnce) || outer?.isLater === true;
    this.#names = names;
    this.#index = names.length > 16 ? new Set(names) : undefined;
  }

  declares(name: string): boolean {
    return this.#index ? this.#index.has(name) : this.#names.includes(name);
  }
}

/** The innermost scope that declares a name. */
export function declarerOf(name: string, scope: LexicalScope | undefined): LexicalScope | undefined {
  while (scope && !scope.declares(name)) scope = scope.outer;
  return scope;
}

export const runsLater = (node: t.Node): boolean => isFunction(node) || ("static" in node && !node.static);

/** The function of `(function () { … })()`, whose body is over when the call is. After `.bind(this)` it has not run. */
export function functionCalledAtOnce(node: t.Node): t.Function | undefined {
  if (node.type !== "CallExpression") return undefined;
  let callee = unwrap(node.callee);
  if (callee.type === "MemberExpression" && !callee.computed && callee.property.type === "Identifier") {
    if (callee.property.name === "call" || callee.property.name === "apply") callee = unwrap(callee.object);
  }
  // One with a name of its own can hand itself out, and be called again.
  return isFunction(callee) && !callee.async && !callee.generator && !("id" in callee && callee.id)
    ? callee
    : undefined;
}

function lexicalNames(statements: readonly t.Statement[]): string[] {
  const names: string[] = [];
  for (const statement of statements) {
    if (statement.type === "ImportDeclaration") for (const { local } of statement.specifiers) names.push(local.name);
    else if (!isVar(declarationOf(statement))) addDeclaredNames(declarationOf(statement), names);
  }
  return names;
}

const allNames = (statements: readonly t.Statement[]) => lexicalNames(statements).concat(hoistedVars(statements));

/** The names that a node declares for the code inside it. Undefined if it opens no scope. */
export function namesDeclaredBy(node: t.Node, outer?: LexicalScope): string[] | undefined {
  switch (node.type) {
    case "Program":
    case "TSModuleBlock":
      return allNames(node.body);
    case "BlockStatement": {
      const names = lexicalNames(node.body);
      // In `(a = x) => { var x; }` the default reads the outer `x`, so a function's `var`s belong to its body.
      if (outer && isFunction(outer.node) && outer.node.body === node) {
        const parameters = outer.node.params.reduce<string[]>((all, each) => addPatternNames(each, all), []);
        for (const name of hoistedVars(node.body)) if (!parameters.includes(name)) names.push(name);
      }
      return names.length > 0 ? names : undefined;
    }
    case "StaticBlock":
      return ["this", ...allNames(node.body)];
    case "SwitchStatement":
      return lexicalNames(node.cases.flatMap(({ consequent }) => consequent));
    case "ForStatement":
      return node.init && !isVar(node.init) ? declaredNames(node.init) : undefined;
    case "ForInStatement":
    case "ForOfStatement":
      return isVar(node.left) ? undefined : declaredNames(node.left);
    case "CatchClause":
      return node.param ? addPatternNames(node.param, []) : undefined;
    case "ClassExpression":
      return node.id ? [node.id.name] : undefined;
    case "ClassProperty":
    case "ClassPrivateProperty":
    case "ClassAccessorProperty":
      return ["this"];
    case "TSEnumDeclaration":
      return enumMembers(node).map(({ id }) => nameOf(id));
    default:
      return isFunction(node) ? namesOfFunction(node) : undefined;
  }
}

/** Babel 8 has them under `body`. */
export const enumMembers = (node: t.TSEnumDeclaration): t.TSEnumMember[] =>
  (node as { body?: { members: t.TSEnumMember[] } | null }).body?.members ?? node.members;

function namesOfFunction(node: t.Function): string[] {
  const names: string[] = [];
  for (const parameter of node.params) addPatternNames(parameter, names);
  if (node.type !== "ArrowFunctionExpression") names.push("this", "arguments");
  if (node.type === "FunctionExpression" && node.id) names.push(node.id.name);
  return names;
}
