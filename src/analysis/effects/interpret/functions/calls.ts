import type * as t from "@babel/types";
import { giveUp, LIMITS } from "../../limits";
import type { Machine } from "../../machine";
import type { Frame } from "../../model/context";
import { isConstructible, type Call, type Closure, type Obj } from "../../model/objects";
import {
  isObj,
  isOpaque,
  itemAt,
  joinAll,
  listOf,
  NEVER,
  UNDEFINED,
  widen,
  type Atom,
  type List,
  type Value,
} from "../../model/values";
import { attempt, choose, deadEnd, mayThrow, settle, throwError } from "../control";
import { callOutside, callUnmodelled } from "../outside/calls";
import { runBody } from "./bodies";
import { startAsync, startGenerator } from "./later";
import { runNative } from "./natives";
import { admit } from "./signatures";

const mayBeCallable = (atom: Atom) => isOpaque(atom) || (isObj(atom) && atom.callable !== undefined);

const callOne = (m: Machine, callee: Atom, call: Call) =>
  isOpaque(callee) ? callOutside(m, callee, call) : callFunction(m, callee as Obj, call);

export function callValue(m: Machine, callee: Value, call: Call): Value {
  const isPlain = callee.length === 1 && mayBeCallable(callee[0]);
  const functions = isPlain ? callee : callee.filter(mayBeCallable);
  if (functions.length === 0) throwError(m, call.node, "TypeError");
  if (functions.length < callee.length) mayThrow(m, call.node);
  m.descend();
  const result = isPlain ? callOne(m, callee[0], call) : choose(m, functions, (atom) => callOne(m, atom, call));
  m.depth--;
  return result;
}

/** Calls one of the prelude's own helpers. */
export const callPrelude = (m: Machine, name: string, node: t.Node, ...args: Value[]): Value =>
  callValue(m, m.builtIns.variables.get(name)!.value, { node, self: UNDEFINED, args: listOf(...args) });

function callFunction(m: Machine, callee: Obj, given: Call): Value {
  const call = callee.signature ? admit(m, callee.signature, given) : given;
  if (!call) return callUnmodelled(m, given);
  const callable = callee.callable!;
  if (callable.kind === "native") {
    if (call.newTarget && m.isBuiltIn(callee)) throwError(m, call.node, "TypeError");
    const site = m.context.site?.below(call.node).below(callee);
    return site ? m.within({ site }, () => runNative(m, callee, call)) : runNative(m, callee, call);
  }

  const { node } = callable;
  const isAllowed = callable.class ? call.newTarget : !call.newTarget || isConstructible(node!);
  // Whether `new` refuses a dependency's arrow function depends on how the application compiles it.
  const mayBeCompiled = node?.type === "ArrowFunctionExpression" && m.isFromDependency(callee);
  if (!isAllowed && !mayBeCompiled) throwError(m, call.node, "TypeError");
  const { module } = callable.scope;
  if (node && module === m.module) m.calledFunctions.add(node);
  // The helper's own code would test, copy and call an ancestor that we cannot see. It only reads it, as `extends` does.
  const [child, parent, other] = call.args.items;
  const extendsOutside =
    node?.params.length === 2 &&
    !other &&
    !call.newTarget &&
    !callable.scope.isBuiltIn &&
    parent &&
    comesFromOutside(m, parent);
  if (extendsOutside && module.outline.helperKindOf(node) === "inherits") {
    return callPrelude(m, "$inherit", call.node, child!, parent);
  }
  const isEntering = module.kind === "dependency" && module !== m.module;
  if (isEntering) m.module.called.add(module);
  const needsBudget = isEntering && !m.context.isInDependency;
  if (!needsBudget && !callee.isVouched) return begin(m, callee, callable, call);

  const changes = { isVouched: callee.isVouched || undefined, isInDependency: needsBudget || undefined };
  const start = () => m.within(changes, () => begin(m, callee, callable, call));
  return needsBudget ? m.budget.inDependency(start) : start();
}

/** Is it a class from outside the module, or one of ours that descends from such a class? */
function comesFromOutside(m: Machine, parent: Value): boolean {
  if (!parent.every(mayBeCallable)) return parent.some(isOpaque);
  const chain = new Set(parent);
  for (const link of chain) {
    if (isOpaque(link) || (isObj(link) && m.isFromDependency(link))) return true;
    if (isObj(link)) for (const next of link.prototype.value) chain.add(next);
  }
  return false;
}

function begin(m: Machine, callee: Obj, closure: Closure, call: Call): Value {
  const { node } = closure;
  if (!node?.generator && !node?.async) return enter(m, callee, closure, call);
  const run = () => enter(m, callee, closure, call);
  return node.generator ? startGenerator(m, callee, node, call, run) : startAsync(m, callee, call, run);
}

function enter(m: Machine, callee: Obj, closure: Closure, call: Call): Value {
  const { isBuiltIn } = closure.scope;
  const earlier = isBuiltIn ? undefined : findFrame(m, callee);
  if (earlier?.summary) return joinSummary(m, earlier.summary, call);

  const recursions = earlier ? earlier.recursions + Number(m.doubt > earlier.doubt) : 0;
  const run = (actual: Call, summary?: Frame["summary"]) => {
    const { frame: caller, site } = m.context;
    const frame: Frame = {
      caller,
      callee,
      call: m.blame(call.node),
      isBuiltIn,
      file: isBuiltIn ? caller?.file : closure.scope.module.path,
      doubt: m.doubt,
      recursions,
      returned: NEVER,
      summary,
    };
    return m.within({ frame, site: site?.below(call.node).below(callee) }, () => runBody(m, frame, closure, actual));
  };
  return recursions > LIMITS.doubtfulRecursion ? summarise(m, call, run) : run(call);
}

function findFrame(m: Machine, callee: Obj): Frame | undefined {
  let { frame } = m.context;
  while (frame && frame.callee !== callee) frame = frame.caller;
  return frame;
}

type Summary = NonNullable<Frame["summary"]>;

/** Recursion of unknown depth: one call stands for all the deeper ones, until it has seen all their arguments. */
function summarise(m: Machine, call: Call, run: (call: Call, summary: Summary) => Value): Value {
  if (call.newTarget) giveUp("limit", "a constructor calls itself to an unknown depth");
  const summary: Summary = { self: call.self, args: call.args, result: NEVER };
  settle(m, () => {
    attempt(m, () => {
      const result = run({ ...call, self: summary.self, args: summary.args }, summary);
      return void (summary.result = grow(m, summary.result, result));
    });
    return true;
  });
  if (summary.result.length > 0) return summary.result;
  m.raise("endless-loop", call.node);
  return deadEnd();
}

function joinSummary(m: Machine, summary: Summary, { self, args, newTarget }: Call): Value {
  if (newTarget) giveUp("limit", "a constructor calls itself to an unknown depth");
  summary.self = grow(m, summary.self, self);
  summary.args = growList(m, summary.args, args);
  return summary.result.length > 0 ? summary.result : deadEnd();
}

function grow(m: Machine, known: Value, more: Value): Value {
  const grown = widen(known, more);
  if (grown !== known) m.noteGrowth();
  return grown;
}

function growList(m: Machine, known: List, more: List): List {
  const count = Math.min(known.items.length, more.items.length);
  const items = known.items.slice(0, count).map((item, at) => grow(m, item, itemAt(more, at)));
  const surplus = joinAll(
    [...known.items.slice(count), ...more.items.slice(count), more.rest ?? NEVER],
    (item) => item,
  );
  const rest = grow(m, known.rest ?? NEVER, surplus);
  if (count < known.items.length) m.noteGrowth();
  return { items, rest: rest.length > 0 ? rest : undefined };
}
