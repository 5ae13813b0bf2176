import type * as t from "@babel/types";
import { commentBearers, hasNoSideEffectsComment, indexBy, takeFrom, type Unit } from "../../syntax";
import { HiddenWork, type Analysis, type Fact } from "../../analysis/effects";
import { isForDevelopment } from "./development";
import type { FileAnalysis } from "./plan";
import { findScratchVariables, listWork, type Work } from "./work";

/** Syntax that only works at the top level, or that declares its name in a way that `var` cannot. */
const isImmovable = ({ kind, node }: Unit) => kind === "statement" && !(node as t.Node).type.endsWith("Statement");

/** Names that must keep their one declaration. Bundlers honour `#__NO_SIDE_EFFECTS__` only on those. */
function fixedNames({ unit, fact }: Work): readonly string[] {
  const isFixed =
    isImmovable(unit) ||
    fact.causes.some(({ code }) => code === "unknown-syntax") ||
    commentBearers(unit).some(hasNoSideEffectsComment);
  return isFixed ? unit.names : [];
}

export interface Retention {
  /** Units that are in every bundle whatever we do, so that wrapping them would only add bytes. */
  readonly retained: ReadonlySet<Work>;
  /** Names that must keep their one declaration. */
  readonly fixed: ReadonlySet<string>;
}

/** All that gives a value to an `untouchable` name is left as written too. */
export function findRetention(
  work: readonly Work[],
  { analysis, indispensable, hidingNames }: FileAnalysis,
  untouchable?: ReadonlySet<string>,
): Retention {
  const { outline, facts } = analysis;
  const hiddenWork = new HiddenWork(outline, facts);
  hiddenWork.add([], hidingNames);
  const fixed = new Set(work.flatMap(fixedNames));
  const mustStay = (item: Work) =>
    item.fact.causes.length > 0 ||
    // Inside a wrapper, Rollup takes `ready` in `if (!ready) …; var ready = true;` for true. And a `var` has no dead zone.
    item.fact.usesUndeclared ||
    isImmovable(item.unit) ||
    indispensable.has(item.unit) ||
    hiddenWork.users.has(item.fact) ||
    item.owners.some((name) => fixed.has(name)) ||
    item.outputs.some((name) => untouchable?.has(name));
  const retained = new Set(work.filter(mustStay));
  if (retained.size === 0) return { retained, fixed };

  const mentionsOf = ({ unit }: Work) => (unit.kind === "passive" ? [] : outline.freeNames(unit.node).keys());
  const producers = indexBy(work, ({ outputs }) => outputs);
  const workOf = new Map(work.map((item) => [item.fact, item]));
  for (const item of retained) {
    const { causes, hasHiddenWork } = item.fact;
    // We gave up inside a call with a pure annotation. The bundler still drops it, so it retains nothing.
    if (causes.length > 0 && causes.every(({ isVouched }) => isVouched)) continue;
    for (const user of hasHiddenWork ? hiddenWork.add([item.fact]) : []) retained.add(workOf.get(user)!);
    // Nor does a block that production builds lose. Where it does run, it keeps what it mentions by itself.
    if (isForDevelopment(item.unit.node, outline)) continue;
    for (const producer of takeFrom(producers, mentionsOf(item))) retained.add(producer);
  }
  return { retained, fixed };
}

/**
 * The facts whose harmless calls may get comments. A comment is for good, and only the plan shows which hidden work is
 * retained, so no user of any gets one. Where such a user is free after all, it gets a wrapper.
 */
export function factsToComment({ analysis: { outline, facts }, indispensable, hidingNames }: FileAnalysis): Fact[] {
  const { users } = new HiddenWork(outline, facts).addAll(hidingNames);
  return facts.filter((fact) => !indispensable.has(fact.unit) && !users.has(fact));
}

const SEARCH_STEPS_PER_UNIT = 100;

/** The units that each of the module's exports needs. If the module goes when none is used, to free them gains nothing. */
export function findIndispensable({ facts, outline }: Analysis): Set<Unit> {
  const work = listWork(facts, findScratchVariables(outline));
  const producers = indexBy(work, ({ outputs }) => outputs);
  let shared: Set<Unit> | undefined;
  let steps = SEARCH_STEPS_PER_UNIT * work.length;
  for (const exported of outline.exported) {
    const [names, needed] = [new Set([exported]), new Set<Unit>()];
    for (const name of names) {
      for (const { unit } of producers.get(name) ?? []) {
        needed.add(unit);
        for (const next of outline.freeNames(unit.node).keys()) names.add(next);
      }
    }
    shared = new Set([...(shared ?? needed)].filter((unit) => needed.has(unit)));
    if (shared.size === 0 || (steps -= needed.size) < 0) return new Set();
  }
  return shared ?? new Set();
}
