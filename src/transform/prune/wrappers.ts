import type * as t from "@babel/types";
import { contains, dottedName, functionCalledAtOnce, hoistedVars, isFunction, patternNames, walk } from "../../syntax";

/** Below this, what a wrapper holds is analysed well enough as a part of its statement. */
const SHORTEST_WRAPPER = 400;

const WEBPACK_PARAMETER = /^__(unused_)?(webpack|rspack)_/;

/** To a "module", the names around it are imports. To a "block", they may be its own module's objects. */
export type WrapperKind = "module" | "block";

/** The places where a bundler puts a module's function: an argument of its helper or of a UMD header, or a table by id. */
function factoriesIn(node: t.Node): readonly t.Node[] {
  if (node.type === "CallExpression") {
    return functionCalledAtOnce(node) || dottedName(node.callee)?.startsWith("__commonJS") ? node.arguments : [];
  }
  if (node.type !== "ObjectProperty" && node.type !== "ObjectMethod") return [];
  const isId = node.key.type === "NumericLiteral" || (node.key.type === "StringLiteral" && /[./]/.test(node.key.value));
  return isId ? [node.type === "ObjectProperty" ? node.value : node] : [];
}

function takesExports({ body }: t.Function, parameters: readonly string[]): boolean {
  const module = parameters.find((name) => /^module\$?\d*$/.test(name));
  return parameters.some((name) => /^exports\$?\d*$/.test(name)) || (!!module && assigns(body, `${module}.exports`));
}

/** Rollup's CommonJS plugin writes `function requireA() { if (hasRequiredA) return a; hasRequiredA = 1; … }`. */
function runsOnce(node: t.Function): boolean {
  const [test, mark] = node.type === "FunctionDeclaration" && node.params.length === 0 ? node.body.body : [];
  if (test?.type !== "IfStatement" || test.consequent.type !== "ReturnStatement") return false;
  const flag = dottedName(test.test);
  return mark?.type === "ExpressionStatement" && !!flag?.startsWith("hasRequired") && assigns(mark, flag!);
}

const assigns = (root: t.Node, target: string): boolean =>
  contains(root, (node) => node.type === "AssignmentExpression" && dottedName(node.left) === target);

/**
 * The bodies of the functions that stand for a module's top level: one that is called at once, a CommonJS module, or
 * the factory of a UMD one. Other functions are left alone, since the assumptions are only for code that runs at load.
 * So are those inside a `try`, which may be there to throw.
 */
export function findWrappers(program: t.Program): Map<t.BlockStatement, WrapperKind> {
  const wrappers = new Map<t.BlockStatement, WrapperKind>();
  const called = new Set<t.Node | undefined>();
  const factories = new Set<t.Node>();
  walk(program, (node) => {
    called.add(functionCalledAtOnce(node));
    for (const factory of factoriesIn(node)) factories.add(factory);
    if (!isFunction(node)) return node.type !== "ClassBody" && node.type !== "TryStatement";
    const { body, params } = node;
    if (node.async || node.generator || body.end! - body.start! < SHORTEST_WRAPPER) return false;
    const parameters = params.flatMap(patternNames);
    const isModule =
      runsOnce(node) ||
      parameters.some((name) => WEBPACK_PARAMETER.test(name)) ||
      ((factories.has(node) || called.has(node)) && takesExports(node, parameters));
    const kind = isModule ? "module" : called.has(node) ? "block" : undefined;
    if (!kind) return false;
    // In `function (a) { var a; }` the variable does not start out undefined.
    if (body.type === "BlockStatement" && !hoistedVars(body.body).some((name) => parameters.includes(name))) {
      wrappers.set(body, kind);
    }
    return true;
  });
  return wrappers;
}
