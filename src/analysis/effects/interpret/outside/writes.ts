import type * as t from "@babel/types";
import type { Culprit } from "../../facts";
import type { Machine } from "../../machine";
import { isUnknownKey, type Key, type Obj } from "../../model/objects";
import { OpaqueResult, type Outside } from "../../model/outside";
import { Variable } from "../../model/scopes";
import { isAtom, type Slots, type Value } from "../../model/values";
import { dottedName, isMember } from "../../../../syntax";
import { escape, havoc, isEscaped, reach, yieldControl, type Reachable } from "./exposure";
import { REACT_STATICS } from "./known-callees";

const GLOBAL_OBJECTS = new Set(["globalThis", "window", "self", "global"]);

/** The globals outside the prelude of which some calls are known to be harmless. */
const KNOWN_GLOBALS = ["console", "Intl"];

export function culpritOf(outside: Outside | OpaqueResult): Culprit {
  if (outside instanceof OpaqueResult) return { source: "result" };
  const { root } = outside;
  return { source: root.source, root: "node" in root ? root.node : undefined, member: outside.node };
}

const spell = (m: Machine, node: t.Node) => (isMember(m.blame(node)) ? dottedName(m.blame(node)) : undefined);

export function writeOutside(m: Machine, target: Outside | OpaqueResult, key: Key, given: Slots, node: t.Node): void {
  if (target instanceof OpaqueResult) {
    const isFresh = target.nature !== "unknown" && !target.isPart;
    if (isFresh || (typeof key === "string" && REACT_STATICS.has(key))) return writeResult(m, target, given, node);
    m.raise("outside-write", node, { subject: spell(m, node), culprit: culpritOf(target) });
  } else {
    const { root, path } = target;
    if (root.source === "global" && path.length === 0 && GLOBAL_OBJECTS.has(root.name) && typeof key === "string") {
      m.patchedGlobals.add(key);
    }
    // After `Intl.NumberFormat = polyfill`, a call that we took for the engine's may do anything.
    const names = root.source === "global" ? [root.name, ...path] : [];
    for (const name of KNOWN_GLOBALS) if (names.includes(name)) m.patchedGlobals.add(name);
    if (root.source === "import" || (root.source !== "global" && !isUnknownKey(key))) {
      m.replacedKeys.add(key);
      m.links.clear();
    }
    const code = root.source === "havoc" ? "shared-write" : "outside-write";
    m.raise(code, node, { subject: target.member(key).spelling ?? spell(m, node), culprit: culpritOf(target) });
  }
  escape(m, [target, ...given]);
  yieldControl(m);
}

function writeResult(m: Machine, target: OpaqueResult, given: Slots, node: t.Node): void {
  // `wrap(Chip)` may be `Chip` itself.
  if (target.nature === "unknown") havocArguments(m, [...target.contents], target, node);
  m.noteWrite(target, node);
  m.fill(target, given.filter(isAtom));
  if (target.origin !== m.log.origin) m.log.filled.push(target);
  if (isEscaped(target)) escape(m, given);
}

/** A guessed call such as `fill(table)` may change its arguments, and all that they contain, to parts of its `result`. */
export function havocArguments(m: Machine, given: Value, result: OpaqueResult, node: t.Node): void {
  const seen = new Set<Reachable>();
  reach(m, given, "contents", (allocation) => {
    if (seen.has(allocation) || allocation instanceof Variable) return false;
    seen.add(allocation);
    m.noteWrite(allocation, node);
    if (!(allocation instanceof OpaqueResult) && allocation.havoc.length === 0) havoc(m, allocation, [result.part]);
    return true;
  });
  m.budget.spend(0);
}

function notePatch(m: Machine, shared: Obj, key: Key): void {
  let keys = m.patches.get(shared);
  if (!keys) m.patches.set(shared, (keys = new Set()));
  if (!keys.has(key)) m.noteGrowth();
  keys.add(key);
}

export function patchDependency(m: Machine, object: Obj, key: Key, given: Slots, node: t.Node): void {
  notePatch(m, object, key);
  m.links.clear();
  const [owner] = object.origin.owners;
  m.raise("outside-write", node, { subject: spell(m, node) ?? owner, culprit: { source: "import" } });
  escape(m, given);
  yieldControl(m);
}

export function patchBuiltIn(m: Machine, builtIn: Obj, key: Key, given: Slots, node: t.Node): void {
  notePatch(m, builtIn, key);
  let root = m.blame(node);
  while (isMember(root)) root = root.object;
  const isGlobal = root.type === "Identifier" && !m.topLevel.variables.has(root.name);
  m.raise("outside-write", node, {
    subject: spell(m, node),
    culprit: { source: "global", root: isGlobal ? root : undefined },
  });
  escape(m, given);
}
