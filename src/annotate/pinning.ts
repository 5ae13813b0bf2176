import type * as t from "@babel/types";
import {
  commentBearers,
  declaredNames,
  hasNoSideEffectsComment,
  Use,
  varDeclarations,
  type Analysis,
  type Fact,
  type Outline,
  type Unit,
} from "../effects";

/** A fact, with the names through which it can be seen. */
export interface Work {
  readonly fact: Fact;
  readonly unit: Unit;
  /** The names that it changes. */
  readonly owners: readonly string[];
  /** Those, and the names that it declares. */
  readonly outputs: readonly string[];
}

export function listWork(facts: readonly Fact[], scratch: ReadonlySet<string>): Work[] {
  return facts.map((fact) => {
    const { unit, assigned, mutated } = fact;
    if (assigned.size + mutated.size === 0) return { fact, unit, owners: [], outputs: unit.names };
    const owners = [...new Set([...assigned, ...mutated])].filter((name) => !scratch.has(name));
    return { fact, unit, owners, outputs: [...new Set([...unit.names, ...owners])] };
  });
}

const nestedVars = (unit: Unit): string[] =>
  unit.kind === "statement" ? varDeclarations([unit.node]).flatMap(declaredNames) : [];

/** The `var`s that can stay inside a wrapper, since no value passes through them. Otherwise `i` would tie every loop to every other. */
export function findScratchVariables(outline: Outline): Set<string> {
  const candidates = new Set(outline.units.flatMap(nestedVars));
  if (candidates.size === 0) return candidates;
  const users = new Map<string, Unit[]>();
  for (const unit of outline.units) {
    for (const name of unit.names) candidates.delete(name);
    for (const name of outline.freeNames(unit.node).keys()) {
      if (!candidates.has(name)) continue;
      if (!users.has(name)) users.set(name, []);
      users.get(name)!.push(unit);
    }
  }
  const startsAfresh = ({ node }: Unit, name: string) => {
    if (node.type !== "ForStatement" || node.init?.type !== "VariableDeclaration" || node.init.kind !== "var") {
      return false;
    }
    const isSet = node.init.declarations.some(({ id, init }) => id.type === "Identifier" && id.name === name && init);
    return (
      isSet &&
      outline.freeNames(node.init).get(name) === Use.Declared &&
      !(outline.freeNames(node).get(name)! & Use.Captured)
    );
  };
  const isScratch = (name: string, units = users.get(name) ?? []) =>
    units.length === 1 || units.every((unit) => startsAfresh(unit, name));
  return new Set([...candidates].filter((name) => isScratch(name)));
}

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
  readonly props: ReadonlySet<Unit>;
}

function indexBy(work: readonly Work[], namesOf: (item: Work) => Iterable<string>): Map<string, Work[]> {
  const index = new Map<string, Work[]>();
  for (const item of work) {
    for (const name of namesOf(item)) {
      if (!index.has(name)) index.set(name, []);
      index.get(name)!.push(item);
    }
  }
  return index;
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
  const props = new Set<Unit>();
  if (held.size === 0) return { held, fixed, props };

  const mentionsOf = ({ unit }: Work) => (unit.kind === "passive" ? [] : outline.freeNames(unit.node).keys());
  const producers = indexBy(work, ({ outputs }) => outputs);
  let users: Map<string, Work[]> | undefined;
  const propUp = (item: Work) => {
    users ??= indexBy(work, mentionsOf);
    const found = new Set([item]);
    for (const next of found) {
      held.add(next);
      props.add(next.unit);
      for (const user of takeFrom(users, next.outputs)) found.add(user);
    }
  };
  for (const item of held) {
    const { causes, hasHiddenWork } = item.fact;
    // The bundler will drop this one, on its author's word.
    if (causes.length > 0 && causes.every(({ isExcused }) => isExcused)) continue;
    if (hasHiddenWork) propUp(item);
    for (const producer of takeFrom(producers, mentionsOf(item))) held.add(producer);
  }
  return { held, fixed, props };
}

/** The facts whose harmless calls may get comments. */
export function factsToComment({ facts, outline }: Analysis): readonly Fact[] {
  if (!facts.some(({ hasHiddenWork }) => hasHiddenWork)) return facts;
  const { props } = findPins(listWork(facts, findScratchVariables(outline)), outline);
  return facts.filter(({ unit }) => !props.has(unit));
}
