import type * as t from "@babel/types";
import { hoistedVars, patternNames } from "../declarations";
import { functionCalledAtOnce } from "../scopes";
import { contains, dottedName, isFunction, walk } from "../walk";
import type { Lookup } from "./compilers";

// The code that Rollup's CommonJS plugin, Rolldown, esbuild, webpack and Rspack put around a program's modules.

/** Below this, what a wrapper holds is analysed well enough as a part of its statement. */
const SHORTEST_WRAPPER = 400;

/** webpack and Rspack keep these names for themselves. */
export const isWebpackName = (name: string): boolean => /^__(unused_)?(webpack|rspack)_/.test(name);

/** `__webpack_require__` loads a module, and its `n` gives a getter for a module's default export. */
export function webpackHelperNamed(name: string): "webpackRequire" | "webpackDefault" | undefined {
  const [isKnown, member] = /^__(?:webpack|rspack)_require(?:__)?(\.n)?$/.exec(name) ?? [];
  return isKnown ? (member ? "webpackDefault" : "webpackRequire") : undefined;
}

/** A "module" wraps a whole module, so outer names are imports. A "block" wraps part of one, so they may be that module's own. */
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
  return mark?.type === "ExpressionStatement" && !!flag?.startsWith("hasRequired") && assigns(mark, flag);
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
      parameters.some(isWebpackName) ||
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

const EXPORT_HELPER =
  /^\(([\w$]+), ([\w$]+)\) => \{ for \(var ([\w$]+) in \2\) ([\w$]+)\(\1, \3, \{ get: \2\[\3\], enumerable: (?:true|!0) \}\); \}$/;

/**
 * If this is the text of esbuild's `__export`, the name under which it uses `Object.defineProperty`.
 * Only the very text will do, since a program may have an `__export` of its own that counts the getters.
 */
export function definerInExportHelper(text: string, lookup: Lookup): string | undefined {
  const [, ...names] = EXPORT_HELPER.exec(text.replace(/\s+/g, " ")) ?? [];
  const definer = new Set(names).size === 4 ? lookup(names[3]!) : undefined;
  return definer && dottedName(definer) === "Object.defineProperty" && lookup("Object") === undefined
    ? names[3]
    : undefined;
}

/** esbuild's line for a CommonJS entry that has exports. */
export const exportsAsCommonJs = (code: string): boolean => /^module\.exports = __toCommonJS\(/m.test(code);
