import type * as t from "@babel/types";
import { hoistedVars, isFunction, isMember, patternNames, walk } from "../effects";

/** Below this, what a wrapper holds is analysed well enough as a part of its statement. */
const SHORTEST_WRAPPER = 400;

const MODULE_PARAMETER = /^((exports|module)(\$?\d*)|__(unused_)?(webpack|rspack)_\w+)$/;

/** `(function () { … })()`, with or without `.call(this)`. */
function calledAtOnce(node: t.Node): t.Node | undefined {
  if (node.type !== "CallExpression") return undefined;
  return isMember(node.callee) ? node.callee.object : node.callee;
}

/**
 * The bodies of the functions that stand for a module's top level: one that is called at once, a CommonJS module, or
 * the factory of a UMD one. Other functions are left alone, since the assumptions are only for code that runs at load.
 */
export function findWrappers(program: t.Program): Set<t.BlockStatement> {
  const wrappers = new Set<t.BlockStatement>();
  const called = new Set<t.Node | undefined>();
  walk(program, (node) => {
    called.add(calledAtOnce(node));
    if (!isFunction(node)) return node.type !== "ClassBody";
    const { body, params } = node;
    const parameters = params.flatMap(patternNames);
    // Rollup's CommonJS plugin makes a function `requireName` of each module.
    const isLoader =
      node.type === "FunctionDeclaration" && params.length === 0 && /^require[A-Z_]/.test(node.id?.name ?? "");
    const isWrapper = called.has(node) || isLoader || parameters.some((name) => MODULE_PARAMETER.test(name));
    if (!isWrapper || node.async || node.generator || body.end! - body.start! < SHORTEST_WRAPPER) return false;
    // In `function (a) { var a; }` the variable does not start out undefined.
    if (body.type === "BlockStatement" && !hoistedVars(body.body).some((name) => parameters.includes(name))) {
      wrappers.add(body);
    }
    return true;
  });
  return wrappers;
}
