import type * as t from "@babel/types";
import { commentBearers, dottedName, hasNoSideEffectsComment, type Outline, type Unit } from "../../syntax";
import type { Analysis, Fact } from "../../analysis/effects";
import { isForDevelopment } from "./development";
import { findScratchVariables, indexBy, listWork, type Work } from "./work";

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
  /**
   * Retained units that get no comments either. terser drops an unused `{ ...source }` whatever its getters do,
   * so the value of a unit with hidden work must keep all the users that it had.
   */
  readonly uncommented: ReadonlySet<Unit>;
}

/** Each name is answered once, which keeps a search linear. */
function* takeFrom(index: Map<string, Work[]>, names: Iterable<string>): Generator<Work> {
  for (const name of names) {
    yield* index.get(name) ?? [];
    index.delete(name);
  }
}

/** All that gives a value to an `untouchable` name is left as written too. */
export function findRetention(
  work: readonly Work[],
  outline: Outline,
  untouchable?: ReadonlySet<string>,
  indispensable?: ReadonlySet<Unit>,
): Retention {
  const fixed = new Set(work.flatMap(fixedNames));
  const mustStay = (item: Work) =>
    item.fact.causes.length > 0 ||
    // Inside a wrapper, Rollup takes `ready` in `if (!ready) …; var ready = true;` for true. And a `var` has no dead zone.
    item.fact.usesUndeclared ||
    isImmovable(item.unit) ||
    indispensable?.has(item.unit) ||
    item.owners.some((name) => fixed.has(name)) ||
    item.outputs.some((name) => untouchable?.has(name));
  const retained = new Set(work.filter(mustStay));
  const uncommented = new Set<Unit>();
  if (retained.size === 0) return { retained, fixed, uncommented };

  const mentionsOf = ({ unit }: Work) => (unit.kind === "passive" ? [] : outline.freeNames(unit.node).keys());
  const producers = indexBy(work, ({ outputs }) => outputs);
  let callers: Map<string, Work[]> | undefined;
  let users: Map<string, Work[]> | undefined;
  const retainUsers = (item: Work) => {
    users ??= indexBy(work, mentionsOf);
    const found = new Set([item]);
    for (const next of found) {
      retained.add(next);
      uncommented.add(next.unit);
      for (const user of takeFrom(users, next.outputs)) found.add(user);
    }
  };
  for (const item of retained) {
    const { causes, hasHiddenWork } = item.fact;
    // We gave up inside a call with a pure annotation. The bundler still drops it, so it retains nothing.
    if (causes.length > 0 && causes.every(({ isVouched }) => isVouched)) continue;
    if (hasHiddenWork) retainUsers(item);
    // Nor does a block that production builds lose. Where it does run, it keeps what it mentions by itself.
    if (isForDevelopment(item.unit.node, outline)) continue;
    // terser inlines a function that has one caller left, and may then drop its `[...jobs]`.
    const callees = causes.flatMap(({ code, chain }) =>
      code === "iteration" ? chain.flatMap(({ node }) => ("callee" in node && dottedName(node.callee)) || []) : [],
    );
    for (const caller of callees.length > 0 ? takeFrom((callers ??= indexBy(work, mentionsOf)), callees) : []) {
      retained.add(caller);
      uncommented.add(caller.unit);
    }
    for (const producer of takeFrom(producers, mentionsOf(item))) retained.add(producer);
  }
  return { retained, fixed, uncommented };
}

/** The facts whose harmless calls may get comments. */
export function factsToComment({ facts, outline }: Analysis): readonly Fact[] {
  if (!facts.some(({ hasHiddenWork, causes }) => hasHiddenWork || causes.some(({ code }) => code === "iteration"))) {
    return facts;
  }
  const { uncommented } = findRetention(listWork(facts, findScratchVariables(outline)), outline);
  return facts.filter(({ unit }) => !uncommented.has(unit));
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
