import type * as t from "@babel/types";
import type { Machine } from "../machine";
import { AllocationSite, type FixedPoint, type Jump } from "../model/context";
import type { HeapSnapshot } from "../model/timeline";
import type { Truth } from "../model/truth";
import { join, NEVER, type Value } from "../model/values";

/** Undefined when the code ran to its end. */
export type Completion = Jump | undefined;

export const STOP: Jump = { kind: "stop" };
export const RETURN: Jump = { kind: "return" };
export const BREAK: Jump = { kind: "break", label: undefined };

/** Thrown on the host when the interpreted path cannot go on. */
const DEAD_END = { kind: "dead end" } as const;

export function deadEnd(): never {
  throw DEAD_END;
}

/** The program throws here. */
export function throwValue(m: Machine, node: t.Node, thrown: Value = NEVER, subject?: string): never {
  if (!m.context.isCaught) m.raiseGuard("throw", node, { subject });
  if (m.context.isCaught || m.context.fixedPoints.length > 0) {
    const before = m.log.thrown;
    if ((m.log.thrown = join(before, thrown)) !== before) m.noteGrowth();
  }
  return deadEnd();
}

export const throwError = (m: Machine, node: t.Node, error: "TypeError" | "ReferenceError"): never =>
  throwValue(m, node, NEVER, error);

/** The engine throws here for some of the things that a value may be, and we go on with the others. */
export function mayThrow(m: Machine, node: t.Node): void {
  if (!m.context.isCaught) m.raise("may-throw", node);
}

/** Runs a path that may end in a throw. */
export function attempt(m: Machine, path: () => Completion): Completion {
  const { context, depth } = m;
  try {
    return path();
  } catch (signal) {
    if (signal !== DEAD_END) throw signal;
    m.context = context;
    m.depth = depth;
    return STOP;
  }
}

/** In `if (a) return; o.k = 1;` we go on with the second path. The first waits here, with its state, until the function ends. */
export function park(m: Machine, jump: Jump): void {
  if (jump !== STOP) m.parked.push({ jump, snapshot: m.timeline.mark() });
}

/** Goes on from any of these snapshots. */
export function resume(m: Machine, snapshots: HeapSnapshot[]): Completion {
  const last = snapshots.pop();
  if (!last) return STOP;
  m.timeline.rewind(last);
  if (snapshots.length > 0) m.timeline.merge(snapshots);
  return undefined;
}

/** Runs each path from the same state, and goes on from wherever they end. */
export function fork(m: Machine, paths: readonly (() => Completion)[]): Completion {
  const ends: HeapSnapshot[] = [];
  m.within({ forks: m.context.forks + 1 }, () => {
    let start: HeapSnapshot | undefined;
    for (const path of paths) {
      m.budget.spend(4);
      if (start) m.timeline.rewind(start);
      start = m.timeline.mark();
      const completion = attempt(m, path);
      if (completion) park(m, completion);
      else ends.push(m.timeline.mark());
    }
  });
  return resume(m, ends);
}

export const skip = (): undefined => undefined;

export function branch(
  m: Machine,
  test: Truth,
  then: () => Completion,
  otherwise: () => Completion = skip,
): Completion {
  return test === undefined ? fork(m, [then, otherwise]) : test ? then() : otherwise();
}

/** Does something for whichever one of the options holds at run time, and yields any of the results. */
export function choose<Option>(m: Machine, options: readonly Option[], run: (option: Option) => Value | void): Value {
  if (options.length === 1) return run(options[0]!) ?? NEVER;
  let result = NEVER;
  const paths = options.map((option) => () => {
    const value = run(option) ?? NEVER;
    return void (result = join(result, value));
  });
  return fork(m, paths) ? deadEnd() : result;
}

const BOTH = [true, false];

/** `choose`, over the answers that a test can have. */
export const decide = (m: Machine, test: Truth, run: (holds: boolean) => Value | void): Value =>
  test === undefined ? choose(m, BOTH, run) : (run(test) ?? NEVER);

/** Runs code that is the target of some jumps, and goes on from its end or from any of those. */
export function land(m: Machine, run: () => Completion, accepts: (jump: Jump) => boolean): Completion {
  const base = m.parked.length;
  let completion = attempt(m, run);
  if (completion && accepts(completion)) completion = undefined;
  if (m.parked.length === base) return completion;

  const jumps = m.parked.splice(base);
  m.budget.spend(jumps.length);
  const arrivals: HeapSnapshot[] = [];
  for (const parked of jumps) {
    if (accepts(parked.jump)) arrivals.push(parked.snapshot);
    else m.parked.push(parked);
  }
  if (arrivals.length === 0) return completion;
  if (completion) park(m, completion);
  else arrivals.push(m.timeline.mark());
  return resume(m, arrivals);
}

/**
 * Repeats `round` until the state covers any number of rounds. In here a write adds to the old value,
 * and each place makes one abstract object however often it runs, so the state can only grow so far.
 * A round returns false if there cannot be another.
 */
export function settle(m: Machine, round: () => boolean): void {
  const point: FixedPoint = { since: 0, hasChanged: true };
  const { site = new AllocationSite(), fixedPoints, forks } = m.context;
  m.within({ site, fixedPoints: [...fixedPoints, point], forks: forks + 1 }, () => {
    while (point.hasChanged) {
      const start = m.timeline.mark();
      point.since = start.epoch;
      point.hasChanged = false;
      if (!round()) return;
      // In `{ n++; if (a) throw e; }` a rewind may undo what made the round count as a change, and so on for ever.
      m.timeline.mergeHistory(start, ({ allocation }) => allocation.isMany || allocation.born < start.epoch);
    }
  });
}

export function repeatAnyNumberOfTimes(m: Machine, action: () => unknown): void {
  settle(m, () => !fork(m, [() => void action(), skip]));
}
