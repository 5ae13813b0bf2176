import type { Machine } from "../../machine";
import { Exposure, type Allocation } from "../../model/cells";
import type { Obj } from "../../model/objects";
import { HAVOC, OpaqueResult } from "../../model/outside";
import { Variable, type Scope } from "../../model/scopes";
import { isKnown, join, type Slot, type Value } from "../../model/values";
import { isReassigned, type Mentions } from "../../../../syntax";

export type Reachable = Obj | OpaqueResult | Variable;

/** The variables that a function can reach, each with the ways in which it uses them. */
function captured({ callable }: Obj): [Variable, number][] {
  if (callable?.kind !== "closure") return [];
  return resolve(callable.scope, callable.scope.module.outline.freeNames(callable.class?.node ?? callable.node!));
}

export function resolve(scope: Scope, mentions: Mentions): [Variable, number][] {
  const found: [Variable, number][] = [];
  for (const [name, uses] of mentions) {
    const variable = scope.find(name);
    if (variable) found.push([variable, uses]);
  }
  return found;
}

/**
 * Visits all of the module's state that the roots lead to. `enter` returns whether to look inside.
 * With `follows: "contents"`, a function is not opened and a prototype is not followed.
 */
export function reach(
  m: Machine,
  roots: Iterable<Slot | Variable>,
  follows: "contents" | "everything",
  enter: (allocation: Reachable) => boolean,
): void {
  const pending = [...roots];
  const add = (slots: Iterable<Slot>) => {
    for (const slot of slots) if (!isKnown(slot)) pending.push(slot);
  };
  while (pending.length > 0) {
    const next = pending.pop();
    m.budget.spendWithoutLimit(1);
    if (next instanceof Variable) {
      if (m.owns(next) && enter(next)) add(next.value);
    } else if (isKnown(next)) {
      continue;
    } else if (next.kind === "accessor") {
      add([...next.getter, ...next.setter]);
    } else if (next.kind === "some") {
      if (next.source && follows === "everything") pending.push(next.source);
    } else if (next.kind === "result") {
      if (m.owns(next) && enter(next)) add(next.contents);
    } else if (next.kind === "object" && m.owns(next) && enter(next)) {
      for (const { value } of next.properties.values()) add(value);
      if (follows === "contents") continue;
      add(next.prototype.value);
      if (next.callable?.kind === "closure" && next.callable.home) pending.push(next.callable.home);
      for (const [variable] of captured(next)) pending.push(variable);
    }
  }
}

export function havoc(m: Machine, object: Obj, value: Value): void {
  if (m.isFromDependency(object)) return;
  if (m.mark(object, "havoc", join(object.havoc, value))) m.noteGrowth();
}

/** Unseen code has got hold of these, and so of everything that they lead to. */
export function expose(m: Machine, roots: Iterable<Slot | Variable>, level: Exposure): void {
  reach(m, roots, "everything", (allocation) => {
    if (allocation instanceof Variable && allocation.scope === m.topLevel) m.log.reads.add(allocation.name);
    if (allocation.exposure >= level) return false;
    m.mark(allocation, "exposure", level);
    m.noteGrowth();
    if (allocation instanceof Variable || allocation instanceof OpaqueResult) return true;
    havoc(m, allocation, HAVOC);
    for (const [variable, uses] of captured(allocation)) {
      if (isReassigned(uses) && m.owns(variable)) m.mark(variable, "isVolatile", true);
    }
    return true;
  });
}

export const escape = (m: Machine, roots: Iterable<Slot | Variable>): void => expose(m, roots, Exposure.Escaped);

/**
 * Unseen code runs now, so it finds whatever we have since put where it can look.
 * In `let current; listen(() => current); current = {};` the object is still ours until then.
 */
export function yieldControl(m: Machine): void {
  for (const { allocation, value } of m.timeline.leaks.splice(0)) expose(m, value, allocation.exposure);
}

/** Modules that import this one run now, before it has finished. */
export function exposeExports(m: Machine, level: Exposure): void {
  if (m.exportsExposure < level) {
    m.exportsExposure = level;
    const variables = [...m.outline.exported].flatMap((name) => m.topLevel.variables.get(name) ?? []);
    expose(m, variables, level);
  }
  yieldControl(m);
}

/** Unseen code may belong to a module that imports this one. */
export function exposeToCycle(m: Machine, level: Exposure): void {
  if (m.outline.exported.size === 0 || !m.mayBeInCycle) return;
  m.log.exposesExports = true;
  exposeExports(m, level);
}

export const isEscaped = (allocation: Allocation): boolean => allocation.exposure === Exposure.Escaped;
