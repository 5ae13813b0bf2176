import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { Exposure } from "../../model/cells";
import { ANY_KEY, BRAND, isUnknownKey, type Key, type Obj } from "../../model/objects";
import { isImport, PROXY, type OpaqueResult, type Outside } from "../../model/outside";
import { isAccessor, isObj, NEVER, NO_ARGUMENTS, type Accessor, type Atom, type Value } from "../../model/values";
import { dottedName, isMember, unwrap } from "../../../../syntax";
import type { UnreadReason } from "../../reader";
import { choose } from "../control";
import { callValue } from "../functions/calls";
import { valueAtLoad, whyUnread } from "../imports/linking";
import { lookUp } from "../objects/lookup";
import { escape, exposeToCycle, yieldControl } from "./exposure";
import { isKnownPackage, REACT_STATICS } from "./known-callees";

// Reading an outside value is taken to do nothing. These are the reads for which ordinary code makes that false.

type Opaque = Outside | OpaqueResult;

/** A browser lays the page out to answer these, which is how a program starts a transition. */
const FORCES_LAYOUT = /^((offset|client|scroll)(Top|Left|Width|Height)|offsetParent|innerText)$/;

/** Setters of Node's `EventEmitter`, which change every emitter even when they are reached through a subclass. */
const SHARED_SETTERS = /^(defaultMaxListeners|captureRejections)$/;

/** Keys that the language or a compiler defines, which are taken not to be getters with side effects. */
const PLAIN_KEYS = /^(prototype|constructor|__proto__|name|length|default|__esModule)$/;

/** The reasons which mean that an import's source exists, and would have been read under other settings. */
const NOT_LOOKED_AT: readonly UnreadReason[] = ["cached", "not-allowed", "no-filename", "no-gain"];

export function noteOutsideRead(m: Machine, target: Opaque, key: Key, node: t.Node): void {
  m.log.outsideReadCount++;
  if (typeof key === "string" && FORCES_LAYOUT.test(key)) raiseRead(m, node);
  if (!isCalled(m, node)) noteUnreadAccessor(m, target, key, node);
  for (const object of objectsAtLoad(m, target, node)) {
    const getters = accessorsOf(m, object, key, node).flatMap(({ getter }) => getter.filter(isObj));
    const run = (getter: Atom) => void (getter && callValue(m, [getter], { node, self: [object], args: NO_ARGUMENTS }));
    if (getters.length > 0) choose(m, [...getters, undefined], run);
  }
}

/** In `class Sub extends Base {} Sub.label = "Go"`, a setter in the source of the imported `Base` runs. */
export function inheritedAccessors(m: Machine, parent: Opaque, key: Key, node: t.Node): Accessor[] {
  if (isUnknownKey(key)) return [];
  if (typeof key === "string" && SHARED_SETTERS.test(key)) m.raise("outside-write", node, { subject: key });
  else if (!isImport(parent) || !parent.path.includes("prototype")) noteUnreadAccessor(m, parent, key, node);
  return objectsAtLoad(m, parent, node).flatMap((object) => accessorsOf(m, object, key, node));
}

/** `Telemetry.instance` may start a singleton. Only the source of `Telemetry` can show that it does not. */
function noteUnreadAccessor(m: Machine, target: Opaque, key: Key, node: t.Node): void {
  if (!isImport(target) || m.log.causes.length > 0 || m.context.frame?.isBuiltIn || isKnownPackage(target)) return;
  const isNamespace = target.root.imported === "*" && target.path.length === 0;
  if (isNamespace || typeof key !== "string" || PLAIN_KEYS.test(key) || REACT_STATICS.has(key)) return;
  const unread = whyUnread(m, target);
  const isOfProject = () => target.root.importer === m.module.path && m.settings.reader!.mayBeLocal(target.root.module);
  if (unread && (NOT_LOOKED_AT.includes(unread.reason) || isOfProject())) {
    m.raise("outside-read", node, { subject: target.member(key).spelling, unread });
  }
}

/** Is the read part of a callee, as in `kit.units.px()`? Then the call alone decides whether the statement stays. */
function isCalled({ log: { callee } }: Machine, read: t.Node): boolean {
  while (callee && callee !== read && isMember(callee)) callee = unwrap(callee.object);
  return callee === read;
}

const raiseRead = (m: Machine, node: t.Node) => m.raise("outside-read", node, { subject: dottedName(m.blame(node)) });

/** The objects that an import was when its module had loaded, if its source is there. A `Proxy` may act on any use. */
function objectsAtLoad(m: Machine, value: Opaque, node: t.Node): Obj[] {
  if (!m.isWorthReading || !isImport(value) || isKnownPackage(value)) return [];
  const atLoad = valueAtLoad(m, value);
  if (atLoad.includes(PROXY)) m.raise("proxy", node);
  return atLoad.filter(isObj).filter((object) => m.isFromDependency(object));
}

/** A spread, which is what an unknown key nearly always is, runs no inherited getter. */
const accessorsOf = (m: Machine, object: Obj, key: Key, node: t.Node) =>
  lookUp(m, object, key, key === ANY_KEY ? "own" : "chain", node).slots.filter(isAccessor);

/** After `Object.defineProperty(Object.prototype, "should", { get })`, any `a.should` may run code that we lost sight of. */
export function runForeignGetter(m: Machine, receiver: Value, key: Key, node: t.Node): void {
  if (!m.foreignGetters.has(key) && !(m.foreignGetters.has(ANY_KEY) && receiver.length > 0)) return;
  raiseRead(m, node);
  escape(m, receiver);
  yieldControl(m);
}

/** Runs an expression whose value is discarded. If it only reads outside values, as `box.offsetTop;` does, the read is its side effect. */
export function runForEffect(m: Machine, node: t.Node, run: () => unknown): void {
  const { log } = m;
  const { outsideReadCount, effectCount, oldestWrite } = log;
  const guessCount = log.guesses.size;
  const start = m.timeline.mark().epoch;
  log.oldestWrite = Infinity;
  run();
  // `kit.register();` reads `register` in order to call it, so a guessed call counts as something else.
  const doesNothingElse =
    log.effectCount === effectCount && log.guesses.size === guessCount && log.oldestWrite >= start;
  log.oldestWrite = Math.min(oldestWrite, log.oldestWrite);
  if (log.outsideReadCount > outsideReadCount && doesNothingElse) {
    raiseRead(m, node);
    // No call here may get a pure annotation, or a bundler would drop the read along with the call.
    if (!m.context.frame) log.calls.clear();
  }
}

/** `[...jobs]` runs a generator to its end. An import that was a collection when its module loaded is taken to be one still. */
export function noteIteration(m: Machine, iterable: Opaque, node: t.Node): void {
  const atLoad = m.isReading && isImport(iterable) ? valueAtLoad(m, iterable) : NEVER;
  if (atLoad.length > 0 && atLoad.every(isCollection)) return;
  m.raise("iteration", node, { subject: dottedName(m.blame(node)) });
  if (m.context.isVouched) return;
  escape(m, [iterable]);
  exposeToCycle(m, Exposure.Escaped);
  yieldControl(m);
}

function isCollection(atom: Atom): boolean {
  if (!isObj(atom)) return typeof atom === "string";
  const [brand] = atom.properties.get(BRAND)?.value ?? [];
  const isBuiltInKind = atom.shape !== "plain" || brand === "Map" || brand === "Set";
  const hasOwnIterator = [atom, ...atom.prototype.value].some(
    (object) => isObj(object) && object.origin.module && object.properties.has(Symbol.iterator),
  );
  return isBuiltInKind && !hasOwnIterator;
}
