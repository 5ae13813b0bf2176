import type * as t from "@babel/types";
import type { Culprit } from "../../facts";
import type { Machine } from "../../machine";
import { Exposure } from "../../model/cells";
import { ANY_INDEX, PARENT, PROTOTYPES, type Call } from "../../model/objects";
import {
  DEPENDENCY_STATE,
  isImport,
  memberOf,
  OpaqueResult,
  PROXY,
  UNKNOWN,
  type Import,
  type Outside,
} from "../../model/outside";
import { truthOf } from "../../model/truth";
import { atomsOf, isObj, isOpaque, itemAt, join, joinAll, UNDEFINED, type Value } from "../../model/values";
import type { Unread } from "../../reader";
import { dottedName, isLocalSpecifier, isMember, unwrap } from "../../../../syntax";
import { repeatAnyNumberOfTimes } from "../control";
import { prototypeFor } from "../functions/bodies";
import { callValue } from "../functions/calls";
import { followCall, type Unfollowed } from "../imports/following";
import { isUnread } from "../imports/linking";
import { createObject, createResult, initialize } from "../objects/allocation";
import { read } from "../objects/read";
import { escape, expose, exposeToCycle, havoc, isEscaped, yieldControl } from "./exposure";
import { makesFormatter } from "./intl";
import { announcesEffect, knownCallee, runsCallbacksAtOnce } from "./known-callees";
import { matchesOutside } from "./listed-callees";
import { culpritOf, havocArguments } from "./writes";

type Opaque = Outside | OpaqueResult;

/** A call to code that we cannot see. */
export function callOutside(m: Machine, callee: Opaque, call: Call): Value {
  const followed = isImport(callee) && mayFollow(m, callee, call) ? follow(m, callee, call) : undefined;
  if (followed && !isUnread(followed)) return followed;
  const run = () => resultOf(m, callee, call, followed);
  const result = followed?.isVouched ? m.within({ isVouched: true }, run) : run();
  if (makesProxy(callee)) return runUnseen(m, callee, atomsOf(call.args), [PROXY]);
  const ownTargets = call.newTarget?.filter((atom) => isObj(atom));
  const isSuperCall = ownTargets?.length && !call.newTarget!.includes(callee);
  if (!isSuperCall) return result;

  // The parent's constructor has made an instance of one of our classes, and set it up as it pleases.
  const instance = createObject(m, call.node, prototypeFor(m, ownTargets, call.node));
  initialize(m, instance, PARENT, result);
  havoc(
    m,
    instance,
    joinAll(result, (atom) => (isOpaque(atom) ? memberOf(atom, ANY_INDEX) : UNKNOWN)),
  );
  if (result === UNKNOWN) escape(m, [instance]);
  return [instance];
}

/** A built-in, on values for which its model is not exact. */
export function callUnmodelled(m: Machine, { node, self, args, newTarget = [] }: Call): Value {
  const text = calleeText(m, node);
  const culprit: Culprit = { source: "global", root: text, member: text && isMember(text) ? text : undefined };
  m.raise("outside-call", node, { subject: text && dottedName(text), culprit });
  const given = [...self, ...atomsOf(args), ...newTarget];
  expose(m, given, m.context.isVouched ? Exposure.Borrowed : Exposure.Escaped);
  yieldControl(m);
  return UNKNOWN;
}

function mayFollow(m: Machine, callee: Import, { isListedPure }: Call): boolean {
  const isListed = isListedPure || isInPureList(m, callee) || matchesOutside(m.settings.keep, callee);
  return m.isReading && !isListed && !knownCallee(m, callee, true);
}

function follow(m: Machine, callee: Import, call: Call): Value | Unfollowed {
  const run = () => followCall(m, callee, call);
  return callee.root.isVouched ? m.within({ isVouched: true }, run) : run();
}

/** A dependency's `./util.js` is not the one that the user means by that name. */
const isInPureList = (m: Machine, callee: Outside) =>
  matchesOutside(m.settings.pure, callee) &&
  !(isImport(callee) && callee.root.importer && isLocalSpecifier(callee.root.module));

function resultOf(m: Machine, callee: Opaque, call: Call, unfollowed: Unfollowed | undefined): Value {
  const outside = callee instanceof OpaqueResult ? callee.callee : callee;
  const given = [...call.self, ...atomsOf(call.args), callee];
  const create = (nature: OpaqueResult["nature"]) => createResult(m, call.node, nature, outside, given);
  const { keep } = m.settings;

  if (callee instanceof OpaqueResult) {
    if (callee.nature === "builder") return [create("builder")];
    if (callee.nature === "numbered") return [create(callNumbered(m, callee, call))];
  } else if (matchesOutside(keep, callee)) {
    m.raise("keep-option", call.node);
    return runUnseen(m, callee, given);
  } else {
    const known = knownCallee(m, callee, false);
    if (known === "numbered") return [create(callNumbered(m, callee, call))];
    if (typeof known === "string") return [create(known)];
    if (known) return callValue(m, read(m, [known.table], known.name, call.node), call);
    if (isInPureList(m, callee)) return [create("fresh")];
    if (isConsole(callee)) return callConsole(m, callee, call.node);
    if (isBindOfConsole(m, callee)) return callValue(m, read(m, [PROTOTYPES.function], "bind", call.node), call);
    if (makesFormatter(m, callee, call)) return [create("fresh")];
  }
  if (call.isListedPure) return [create("fresh")];

  const isVouched =
    m.context.isVouched || (outside?.root.source === "import" && outside.root.isVouched && callee === outside);
  if (isVouched) {
    expose(m, given, Exposure.Borrowed);
    enterCycle(m, outside, Exposure.Borrowed);
    return [create("unknown")];
  }
  if (!unfollowed?.hasEffect && mayGuess(m, callee, call.node)) return [guess(m, create("unknown"), given, call)];

  report(m, callee, call.node, unfollowed);
  return runUnseen(m, callee, given);
}

/** styled-components gives each component with no id of its own the next number, and makes class names of that. */
function callNumbered(m: Machine, callee: Opaque, { node, args }: Call): OpaqueResult["nature"] {
  const method = calledName(m, node);
  if (method === "withConfig" && truthOf(read(m, itemAt(args, 0), "componentId", node))) return "builder";
  const isFactory = isImport(callee) && callee.path.every((key) => key === "default" || key === "styled");
  if (isFactory || method === "withConfig" || method === "attrs") return "numbered";
  m.raise("numbering", node, { culprit: culpritAt(m, callee, node) });
  return "fresh";
}

const makesProxy = (callee: Opaque) =>
  callee.kind === "outside" && callee.root.source === "global" && [callee.root.name, ...callee.path].includes("Proxy");

const isConsole = ({ root, path }: Outside) => root.source === "global" && root.name === "console" && path.length === 1;

/** The methods that every console has. Binding any other may throw. */
const BIND_OF_CONSOLE =
  /^console\.(assert|debug|dir|error|group|groupCollapsed|groupEnd|info|log|table|time|timeEnd|trace|warn)\.bind$/;

const isBindOfConsole = (m: Machine, { root, spelling }: Outside) =>
  root.source === "global" && BIND_OF_CONSOLE.test(spelling!) && !m.patchedGlobals.has("console");

/** The console neither keeps nor changes what it prints. */
function callConsole(m: Machine, callee: Outside, node: t.Node): Value {
  const details = { subject: callee.spelling, culprit: culpritAt(m, callee, node) };
  if (callee.path[0] === "warn" || callee.path[0] === "error") m.raiseGuard("outside-call", node, details);
  else m.raise("outside-call", node, details);
  return UNDEFINED;
}

function calleeText(m: Machine, node: t.Node): t.Node | undefined {
  const site = m.blame(node);
  const callee =
    "callee" in site ? site.callee : "tag" in site ? site.tag : site.type === "Decorator" ? site.expression : undefined;
  return callee && unwrap(callee);
}

/** The last property or the identifier by which the call names its callee. */
function calledName(m: Machine, node: t.Node): string | undefined {
  const callee = calleeText(m, node);
  const name = callee && isMember(callee) && !callee.computed ? callee.property : callee;
  return name?.type === "Identifier" ? name.name : undefined;
}

function culpritAt(m: Machine, callee: Opaque, node: t.Node): Culprit {
  const culprit = culpritOf(callee);
  const text = calleeText(m, node);
  const member = text && isMember(text) ? text : undefined;
  // A built-in that we do not model is the culprit itself. One that runs the user's callback is not.
  if (m.context.frame?.isBuiltIn) {
    return culprit.source === "unknown" ? { source: "global", root: text, member } : culprit;
  }
  return member && (culprit.member || !culprit.root) ? { ...culprit, member } : culprit;
}

function report(m: Machine, callee: Opaque, node: t.Node, unread: Unread | undefined): void {
  const outside = callee instanceof OpaqueResult ? callee.callee : callee;
  const text = calleeText(m, node);
  const subject = (callee instanceof OpaqueResult ? undefined : callee.spelling) ?? (text && dottedName(text));
  m.raise(outside?.root.source === "import" ? "import-call" : "outside-call", node, {
    subject,
    unread: callee === DEPENDENCY_STATE[0] ? { reason: "replaceable", specifier: "" } : unread,
    culprit: culpritAt(m, callee, node),
  });
}

function runUnseen(m: Machine, callee: Opaque, given: Value, result = UNKNOWN): Value {
  escape(m, given);
  const outside = callee instanceof OpaqueResult ? callee.callee : callee;
  // An unknown callee may be a function of a module that imports us back, and so may use our exports.
  if (!outside || !("name" in outside.root)) exposeToCycle(m, Exposure.Escaped);
  else enterCycle(m, outside, Exposure.Escaped);
  yieldControl(m);
  return result;
}

function enterCycle(m: Machine, callee: Outside | undefined, level: Exposure): void {
  if (!callee || !isImport(callee) || m.outline.exported.size === 0) return;
  const { importer, module } = callee.root;
  // A dependency is only followed if it cannot import this module back, so its own imports close no cycle.
  if (importer !== m.module.path) return;
  if (m.settings.reader?.mayBeLocal(module) ?? isLocalSpecifier(module)) exposeToCycle(m, level);
}

function mayGuess(m: Machine, callee: Opaque, node: t.Node): boolean {
  const outside = callee instanceof OpaqueResult ? callee.callee : callee;
  if (outside?.root.source !== "import" || (callee instanceof OpaqueResult && isEscaped(callee))) return false;
  const { trust } = m.settings;
  if (trust !== "results") return trust === "everything";
  return !m.log.refutedGuesses.has(m.blame(node)) && !announcesEffect(callee, calledName(m, node));
}

/** The call is taken to have no outside effect. It may still change what it is given. */
function guess(m: Machine, result: OpaqueResult, given: Value, call: Call): OpaqueResult {
  m.log.guesses.set(result, m.blame(call.node));
  enterCycle(m, result.callee, Exposure.Borrowed);
  if (runsCallbacksAtOnce(calledName(m, call.node))) runCallbacks(m, result, call);
  havocArguments(m, given, result, call.node);
  return result;
}

/** `imported.map(callback)` is surely an array's `map`. */
function runCallbacks(m: Machine, result: OpaqueResult, { node, args }: Call): void {
  const atoms = atomsOf(args);
  const callbacks = atoms.filter((atom) => isObj(atom) && atom.callable?.kind === "closure" && !atom.callable.class);
  if (callbacks.length === 0) return;
  const item = [result.part];
  const accumulator = join(
    item,
    atoms.filter((atom) => !callbacks.includes(atom)),
  );
  const actual = { items: [accumulator], rest: item };
  repeatAnyNumberOfTimes(m, () => m.fill(result, callValue(m, callbacks, { node, self: UNDEFINED, args: actual })));
}
