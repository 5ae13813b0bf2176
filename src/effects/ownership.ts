import type * as t from "@babel/types";
import type { Fact } from "./facts";
import { reach, type Reachable } from "./interpret/exposure";
import type { Machine } from "./machine";
import { Exposure, type Origin } from "./model/cells";
import type { Moment } from "./model/timeline";
import { isObj, isOpaque, type Slot } from "./model/values";
import type { Unit } from "./syntax/units";

/** What the running unit made, as far as the roots lead to it through such things alone. */
function reachNew(m: Machine, roots: Iterable<Slot>): Set<Reachable> {
  const seen = new Set<Reachable>();
  reach(m, roots, "everything", (holder) => {
    if (holder.origin !== m.ledger.origin || seen.has(holder)) return false;
    seen.add(holder);
    return true;
  });
  return seen;
}

/** The trusted calls whose result reached neither a top-level name nor an object that outlives the unit. */
export function findDiscardedResults(m: Machine, start: Moment): t.Node[] {
  const { hopes, filled } = m.ledger;
  if (hopes.size === 0) return [];
  const written = [...m.timeline.changedSince(start).keys()].flatMap(({ value }) => value);
  const stored = reachNew(m, [...written, ...filled.flatMap(({ contents }) => [...contents])]);
  return [...hopes].filter(([result]) => !stored.has(result)).map(([, call]) => call);
}

/** Decides who owns what the unit made, and sums the unit up. */
export function concludeUnit(m: Machine, unit: Unit): Fact {
  const { origin, causes, complaints, counters, assigned, mutated, reads, calls } = m.ledger;
  for (const name of unit.names) assigned.delete(name);
  if (unit.names.length + assigned.size + mutated.size === 0) {
    // The unit is there only to check, or only to skip an id.
    if (causes.length === 0) causes.push(...complaints);
    for (const counter of counters) for (const owner of counter.owners) assigned.add(owner);
    if (counters.some(({ isKept }) => isKept)) causes.push({ code: "shared-write", node: unit.node, chain: [] });
    if (counters.length > 0) calls.clear();
  }

  for (const owner of assigned) origin.owners.add(owner);
  for (const owner of mutated) origin.owners.add(owner);
  const hoisted = [...origin.owners].find((name) => isCallableEarly(m, name));
  if (hoisted && m.mayBeInCycle) causes.push({ code: "hoisted-owner", node: unit.node, subject: hoisted, chain: [] });
  origin.isKept = causes.length > 0;
  shareExcusedWrites(m);

  const holders = [...origin.owners].filter((name) => mutated.has(name) || holdsObjects(m, name));
  const pureCalls = [...calls].filter(([, isHarmless]) => isHarmless).map(([call]) => call);
  const { writesBeforePattern, hasHiddenWork } = m.ledger;
  return { unit, causes, assigned, mutated, reads, holders, pureCalls, writesBeforePattern, hasHiddenWork };
}

const isCallableEarly = (m: Machine, name: string) =>
  m.topLevel.variables.get(name)?.kind === "function" && m.outline.earlyNames.has(name);

const holdsObjects = (m: Machine, name: string) =>
  m.topLevel.variables.get(name)?.value.some((atom) => (isObj(atom) ? m.owns(atom) : isOpaque(atom))) ?? false;

/**
 * An excused write does not tie the unit to its target, yet what it stored can be found there.
 * After an annotated `const a = getInstance()`, the write `getInstance().x = 1` must stay even if `a` goes.
 */
function shareExcusedWrites(m: Machine): void {
  const { origin, excusedWrites } = m.ledger;
  if (excusedWrites.size === 0) return;
  const shared: Origin = { owners: new Set(origin.owners), isKept: origin.isKept, module: m.module };
  for (const { holder } of excusedWrites) {
    shared.isKept ||= holder.origin.isKept || holder.exposure === Exposure.Escaped;
    for (const owner of holder.origin.owners) shared.owners.add(owner);
  }
  for (const holder of reachNew(
    m,
    [...excusedWrites].flatMap(({ value }) => value),
  )) {
    holder.origin = shared;
  }
}
