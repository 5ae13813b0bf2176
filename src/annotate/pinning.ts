import type * as t from "@babel/types";
import { commentBearers, hasNoSideEffectsComment, type Analysis, type Fact, type Outline, type Unit } from "../effects";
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

export interface Pins {
  /** Units that are in every bundle whatever we do, so that wrapping them would only add bytes. */
  readonly held: ReadonlySet<Work>;
  readonly fixed: ReadonlySet<string>;
  /**
   * Held units that get no comments either. terser drops an unused `{ ...source }` whatever its getters do,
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

export function findPins(work: readonly Work[], outline: Outline): Pins {
  const fixed = new Set(work.flatMap(fixedNames));
  const mustStay = (item: Work) =>
    item.fact.causes.length > 0 || isImmovable(item.unit) || item.owners.some((name) => fixed.has(name));
  const held = new Set(work.filter(mustStay));
  const uncommented = new Set<Unit>();
  if (held.size === 0) return { held, fixed, uncommented };

  const mentionsOf = ({ unit }: Work) => (unit.kind === "passive" ? [] : outline.freeNames(unit.node).keys());
  const producers = indexBy(work, ({ outputs }) => outputs);
  let users: Map<string, Work[]> | undefined;
  const holdUsers = (item: Work) => {
    users ??= indexBy(work, mentionsOf);
    const found = new Set([item]);
    for (const next of found) {
      held.add(next);
      uncommented.add(next.unit);
      for (const user of takeFrom(users, next.outputs)) found.add(user);
    }
  };
  for (const item of held) {
    const { causes, hasHiddenWork } = item.fact;
    // The bundler will drop this one, on its author's word.
    if (causes.length > 0 && causes.every(({ isExcused }) => isExcused)) continue;
    if (hasHiddenWork) holdUsers(item);
    for (const producer of takeFrom(producers, mentionsOf(item))) held.add(producer);
  }
  return { held, fixed, uncommented };
}

/** The facts whose harmless calls may get comments. */
export function factsToComment({ facts, outline }: Analysis): readonly Fact[] {
  if (!facts.some(({ hasHiddenWork }) => hasHiddenWork)) return facts;
  const { uncommented } = findPins(listWork(facts, findScratchVariables(outline)), outline);
  return facts.filter(({ unit }) => !uncommented.has(unit));
}
