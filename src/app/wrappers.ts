import type * as t from "@babel/types";
import { contains, dottedName, hoistedVars, isFunction, isMember, patternNames, walk } from "../effects";

/** Below this, what a wrapper holds is analysed well enough as a part of its statement. */
const SHORTEST_WRAPPER = 400;

const EXPORTS_PARAMETER = /^(exports\$?\d*|__(unused_)?(webpack|rspack)_\w+)$/;

/** To a "module", the names around it are imports. To a "block", they may be its own module's objects. */
export type WrapperKind = "module" | "block";

/** `(function () { … })()`, with or without `.call(this)`. */
function calledAtOnce(node: t.Node): t.Node | undefined {
  if (node.type !== "CallExpression") return undefined;
  return isMember(node.callee) ? node.callee.object : node.callee;
}

function isModule(node: t.Function, parameters: readonly string[]): boolean {
  // Rollup's CommonJS plugin makes a function `requireName` of each module.
  if (node.type === "FunctionDeclaration") return parameters.length === 0 && /^require[A-Z_]/.test(node.id?.name ?? "");
  if (parameters.some((name) => EXPORTS_PARAMETER.test(name))) return true;
  // `modules.forEach((module) => …)` is not one.
  const module = parameters.find((name) => /^module\$?\d*$/.test(name));
  return module !== undefined && assigns(node.body, `${module}.exports`);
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
  walk(program, (node) => {
    called.add(calledAtOnce(node));
    if (!isFunction(node)) return node.type !== "ClassBody" && node.type !== "TryStatement";
    const { body, params } = node;
    if (node.async || node.generator || body.end! - body.start! < SHORTEST_WRAPPER) return false;
    const parameters = params.flatMap(patternNames);
    const kind = isModule(node, parameters) ? "module" : called.has(node) ? "block" : undefined;
    if (!kind) return false;
    // In `function (a) { var a; }` the variable does not start out undefined.
    if (body.type === "BlockStatement" && !hoistedVars(body.body).some((name) => parameters.includes(name))) {
      wrappers.set(body, kind);
    }
    return true;
  });
  return wrappers;
}
