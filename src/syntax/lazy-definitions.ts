import type * as t from "@babel/types";
import { hoistedVars, patternNames } from "./declarations";
import { freeNames, isReassigned, Use } from "./mentions";
import { dottedName, isFunction, isMember, unwrap, walk } from "./walk";

/** Feature tests may pick the replacement, since an engine's features do not change while a program runs. */
const ENGINE_GLOBALS = new Set(["Array", "Boolean", "Object", "Reflect", "Symbol", "undefined"]);

/**
 * Does the function only pick its real code, put that in its own place, and pass the call on? Compilers write their
 * helpers so: `function link(a, b) { link = Object.setPrototypeOf; return link(a, b); }`. The first call then does what
 * any later one does, so it is all the same which call comes first.
 */
export function isLazyDefinition(node: t.Function, name: string): boolean {
  const statements = node.body.type === "BlockStatement" ? node.body.body : [];
  const last = statements.at(-1);
  const result = last?.type === "ReturnStatement" ? last.argument : node.body;
  const operands = result?.type === "SequenceExpression" ? result.expressions : [result];
  const call = operands.at(-1);
  if (call?.type !== "CallExpression" || !passesOn(call, node)) return false;

  const callee = unwrap(isMember(call.callee) ? call.callee.object : call.callee);
  const isSelf = dottedName(callee.type === "AssignmentExpression" ? callee.left : callee) === name;
  const choice = [...statements.slice(0, -1), ...operands.slice(0, -1), callee] as t.Node[];
  return isSelf && choice.every((part) => asksOnlyTheEngine(part, node, name));
}

/** `f(a, b)` with the function's own parameters, or `f.apply(this, arguments)`. */
function passesOn({ callee, arguments: args }: t.CallExpression, { params }: t.Function): boolean {
  if (isMember(callee)) return dottedName(callee.property) === "apply" && dottedName(args[1] ?? callee) === "arguments";
  const isParameter = (param: t.Node, at: number) =>
    param.type === "Identifier" && dottedName(args[at]!) === param.name;
  return args.length === params.length && params.every(isParameter);
}

/** In `var n = 0; next = () => n++` or `var at = clock.now; start = () => at`, the result depends on when the first call ran. */
function asksOnlyTheEngine(part: t.Node, owner: t.Function, name: string): boolean {
  const flags = hoistedVars([owner.body]);
  const ofThisCall = [...owner.params.flatMap(patternNames), "this", "arguments"];
  const isHarmless = ([used, uses]: [string, number]) => {
    if (flags.includes(used)) return !isReassigned(uses);
    if (used === name) return !(uses & Use.Captured);
    return !ofThisCall.includes(used) && (ENGINE_GLOBALS.has(used) || !(uses & Use.Immediate));
  };
  const makesState = (node: t.Node) =>
    node.type === "VariableDeclarator" ? node.init?.type !== "UnaryExpression" : node.type === "ReturnStatement";
  return [...freeNames(part)].every(isHarmless) && !containsOutsideFunctions(part, makesState);
}

function containsOutsideFunctions(root: t.Node, test: (node: t.Node) => boolean): boolean {
  let isFound = false;
  walk(root, (node) => !(isFound ||= test(node)) && !isFunction(node));
  return isFound;
}
