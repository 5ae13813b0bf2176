import type * as t from "@babel/types";
import type { Fact } from "./facts";
import { reach, type Reachable } from "./interpret/outside/exposure";
import type { Machine } from "./machine";
import { Exposure, type Origin } from "./model/cells";
import type { HeapSnapshot } from "./model/timeline";
import { isObj, isOpaque, type Slot } from "./model/values";
import { hasOpeningLiteral, type Unit } from "../../syntax";

/** The allocations of the running unit that the roots lead to. Older ones are not looked into. */
function reachNew(m: Machine, roots: Iterable<Slot>): Set<Reachable> {
  const seen = new Set<Reachable>();
  reach(m, roots, "everything", (allocation) => {
    if (allocation.origin !== m.log.origin || seen.has(allocation)) return false;
    seen.add(allocation);
    return true;
  });
  return seen;
}

/** The guessed calls whose result reached neither a top-level name nor an object that outlives the unit. Under "everything" those are guessed too. */
export function findDiscardedResults(m: Machine, start: HeapSnapshot): t.Node[] {
  const { guesses, filled } = m.log;
  if (guesses.size === 0 || m.settings.trust === "everything") return [];
  const written = [...m.timeline.changedSince(start).keys()].flatMap(({ value }) => value);
  const stored = reachNew(m, [...written, ...filled.flatMap(({ contents }) => [...contents])]);
  return [...guesses].filter(([result]) => !stored.has(result)).map(([, call]) => call);
}

/** Decides who owns what the unit made, and sums the unit up. */
export function concludeUnit(m: Machine, unit: Unit): Fact {
  const { origin, causes, guards, assigned, mutated, reads, calls } = m.log;
  for (const name of unit.names) assigned.delete(name);
  // No name gets anything from `assertValid(config)`, so the check is the whole point.
  if (unit.names.length + assigned.size + mutated.size + causes.length === 0) causes.push(...guards);
  for (const owner of assigned) origin.owners.add(owner);
  for (const owner of mutated) origin.owners.add(owner);
  const hoisted = [...origin.owners].find((name) => isCallableEarly(m, name));
  if (hoisted && m.mayBeInCycle) causes.push({ code: "hoisted-owner", node: unit.node, subject: hoisted, chain: [] });
  origin.isKept = causes.length > 0;
  shareVouchedWrites(m);

  const aliases = [...origin.owners].filter((name) => mutated.has(name) || holdsObjects(m, name));
  const { writesBeforePattern, hasHiddenWork, hidingCallees, reordersLiteral, usesUndeclared, exposesExports } = m.log;
  const pureCalls = [...calls].filter(([, isHarmless]) => isHarmless && !reordersLiteral).map(([call]) => call);
  return {
    unit,
    causes,
    assigned,
    mutated,
    reads,
    aliases,
    pureCalls,
    writesBeforePattern,
    // A chunk has been through Rollup already, so Rollup can no longer misprint it.
    needsUsers: hasHiddenWork || (!m.settings.bundle && hasOpeningLiteral(unit)),
    hidingCallees,
    reordersLiteral,
    usesUndeclared,
    exposesExports,
  };
}

const isCallableEarly = (m: Machine, name: string) =>
  m.topLevel.variables.get(name)?.kind === "function" && m.outline.earlyNames.has(name);

const holdsObjects = (m: Machine, name: string) =>
  m.topLevel.variables.get(name)?.value.some((atom) => (isObj(atom) ? m.owns(atom) : isOpaque(atom))) ?? false;

/**
 * A vouched write does not tie the unit to its target, yet what it stored can be found there.
 * After an annotated `const a = getInstance()`, the write `getInstance().x = 1` must stay even if `a` goes.
 */
function shareVouchedWrites(m: Machine): void {
  const { origin, vouchedWrites } = m.log;
  if (vouchedWrites.size === 0) return;
  const shared: Origin = { owners: new Set(origin.owners), isKept: origin.isKept, module: m.module };
  for (const { allocation } of vouchedWrites) {
    shared.isKept ||= allocation.origin.isKept || allocation.exposure === Exposure.Escaped;
    for (const owner of allocation.origin.owners) shared.owners.add(owner);
  }
  for (const allocation of reachNew(
    m,
    [...vouchedWrites].flatMap(({ value }) => value),
  )) {
    m.mark(allocation, "origin", shared);
  }
}
