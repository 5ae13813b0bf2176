import type * as t from "@babel/types";
import { commentBearers, hasNoSideEffectsComment, type Unit } from "../../syntax";
import type { Analysis, Fact } from "../../analysis/effects";
import { mentionsOf, NeededUsers, Needs } from "../../analysis/needs";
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
  const neededUsers = new NeededUsers(outline, facts);
  neededUsers.add([], hidingNames);
  const fixed = new Set(work.flatMap(fixedNames));
  const mustStay = (item: Work) =>
    item.fact.causes.length > 0 ||
    // Inside a wrapper, Rollup takes `ready` in `if (!ready) …; var ready = true;` for true. And a `var` has no dead zone.
    item.fact.usesUndeclared ||
    isImmovable(item.unit) ||
    indispensable.has(item.unit) ||
    neededUsers.users.has(item.fact) ||
    item.owners.some((name) => fixed.has(name)) ||
    item.outputs.some((name) => untouchable?.has(name));
  const roots = work.filter(mustStay);
  if (roots.length === 0) return { retained: new Set(), fixed };

  // A bundler still drops a call with a pure annotation inside which we gave up, so that needs nothing.
  const isDropped = ({ causes }: Fact) => causes.length > 0 && causes.every(({ isVouched }) => isVouched);
  // Nor does a block that production builds lose. Where it does run, it keeps what it mentions by itself.
  const mentions = ({ fact, unit }: Work) =>
    isDropped(fact) || isForDevelopment(unit.node, outline) ? [] : mentionsOf(unit, outline);
  const workOf = new Map(work.map((item) => [item.fact, item]));
  const usersOf = ({ fact }: Work) =>
    fact.needsUsers && !isDropped(fact) ? [...neededUsers.add([fact])].map((user) => workOf.get(user)!) : [];
  return { retained: new Needs(work, ({ outputs }) => outputs, mentions).closureOf(roots, usersOf), fixed };
}

/**
 * The statements whose harmless calls may get comments. Comments are added before the plan is made, which cannot take them back.
 * So a statement gets none if it uses a value that needs its users. If the plan frees that value after all, the statement gets a wrapper.
 */
export function factsToComment({ analysis: { outline, facts }, indispensable, hidingNames }: FileAnalysis): Fact[] {
  const { users } = new NeededUsers(outline, facts).addAll(hidingNames);
  return facts.filter((fact) => !indispensable.has(fact.unit) && !users.has(fact));
}

const SEARCH_STEPS_PER_UNIT = 100;

/** The units that each of the module's exports needs. If the module goes when none is used, to free them gains nothing. */
export function findIndispensable({ facts, outline }: Analysis): Set<Unit> {
  const work = listWork(facts, findScratchVariables(outline));
  const needs = new Needs(
    work,
    ({ outputs }) => outputs,
    ({ unit }) => mentionsOf(unit, outline),
  );
  let shared: Set<Unit> | undefined;
  let steps = SEARCH_STEPS_PER_UNIT * work.length;
  for (const exported of outline.exported) {
    const needed = new Set([...needs.closureOf(needs.producersOf(exported))].map(({ unit }) => unit));
    shared = new Set([...(shared ?? needed)].filter((unit) => needed.has(unit)));
    if (shared.size === 0 || (steps -= needed.size) < 0) return new Set();
  }
  return shared ?? new Set();
}
