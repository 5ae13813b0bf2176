import type * as t from "@babel/types";
import { hoistedVars, Use, type Outline, type Unit } from "../../syntax";
import type { Analysis } from "../../analysis/effects";
import { unitsOf, type Entry } from "./schedule";

// Babel's SystemJS transform, which Vite's legacy build runs on finished chunks, lifts function declarations and each
// name's first `var` out of the module's body. A second `var` stays behind and hides the first, so in
// `var a = {}; var a = step; function f() { return a; }` the function sees `undefined`.
// Therefore no function declaration, ours or an importer's, may use a name that is declared twice.

export interface Hoisting {
  /** The names that are declared more than once. */
  readonly repeated: ReadonlySet<string>;
  /** Function declarations that become `var`s, each with the first entry that needs it. */
  readonly lowered: ReadonlyMap<Unit, Entry>;
  /** Those that are owners go to the top instead. After a step, terser would take their names away. */
  readonly raised: ReadonlySet<Unit>;
  /** Names that get a copy, `var _a = a`, for importers to use. Each is made after this entry. */
  readonly copied: ReadonlyMap<string, Entry>;
  /** Functions that an import cycle may call early, and so stay declarations, with the copies that they use. */
  readonly early: ReadonlyMap<Unit, readonly string[]>;
  /** Names for which none of this works, so that they must keep their one declaration. */
  readonly conflicts: ReadonlySet<string>;
}

interface Span {
  readonly first: number;
  last: number;
  count: number;
}

/** For each redeclared name, the positions of its first and last declarations. */
function findSpans(entries: readonly Entry[], redeclared: ReadonlySet<string>): Map<string, Span> {
  const spans = new Map<string, Span>();
  entries.forEach((entry, at) => {
    const declared =
      entry.kind === "follower" ? [entry.alias] : entry.kind === "step" ? entry.outputs : entry.unit.names;
    const nested = unitsOf(entry).flatMap((unit) => (unit.kind === "statement" ? hoistedVars([unit.node]) : []));
    const isFunction = entry.kind === "as written" && entry.unit.kind === "function";
    for (const name of [...declared, ...nested].filter((each) => redeclared.has(each))) {
      const span = spans.get(name) ?? { first: at, last: at, count: 0 };
      spans.set(name, {
        first: isFunction ? -1 : span.first,
        last: isFunction ? span.last : at,
        count: span.count + 1,
      });
    }
  });
  for (const [name, { count }] of spans) if (count === 1) spans.delete(name);
  return spans;
}

export function planHoisting(
  entries: readonly Entry[],
  redeclared: ReadonlySet<string>,
  { outline, facts, mayBeInCycle }: Analysis,
  keepsLines: boolean,
): Hoisting {
  const spans = findSpans(entries, redeclared);
  const repeatedIn = (unit: Unit) => [...outline.freeNames(unit.node).keys()].filter((name) => spans.has(name));
  const affected = outline
    .unitsThatMayMention(spans.keys())
    .filter((unit) => unit.kind === "function" && !redeclared.has(unit.names[0]!) && repeatedIn(unit).length > 0);
  const isEarly = (unit: Unit) => outline.earlyNames.has(unit.names[0]!) && mayBeInCycle();
  const early = new Map(affected.filter(isEarly).map((unit) => [unit, repeatedIn(unit)]));
  const copiedNames = new Set([
    ...[...spans.keys()].filter((name) => outline.exported.has(name)),
    ...[...early.values()].flat(),
  ]);

  const conflicts = new Set<string>();
  for (const [unit, names] of early) {
    const runsAtLoad = facts.some(({ reads }) => reads.has(unit.names[0]!));
    for (const name of names) {
      if (runsAtLoad || !canUseCopy(unit.node as t.FunctionDeclaration, name, outline)) conflicts.add(name);
    }
  }
  // A module that imports us back may look at an export before its copy is made.
  const exposing = new Set(facts.filter(({ exposesExports }) => exposesExports).map(({ unit }) => unit));
  const exposures =
    exposing.size > 0
      ? [...entries.keys()].filter((at) => unitsOf(entries[at]!).some((unit) => exposing.has(unit)))
      : [];
  for (const name of copiedNames) {
    const { first, last } = spans.get(name)!;
    if (exposures.some((at) => first < at && at <= last)) conflicts.add(name);
  }

  const owners = outline.units.filter(({ kind, names }) => kind === "function" && redeclared.has(names[0]!));
  const lowered = placeFunctions(
    [...affected.filter((unit) => !early.has(unit)), ...(keepsLines ? owners : [])],
    entries,
    outline,
  );
  // Under `retainLines`, a function that moved up would push all the code above it off its lines.
  for (const [unit, entry] of keepsLines ? lowered : []) {
    if (unitsOf(entry).includes(unit)) continue;
    for (const name of [...unit.names, ...repeatedIn(unit)]) conflicts.add(name);
  }

  return {
    repeated: new Set(spans.keys()),
    lowered,
    raised: new Set(keepsLines ? [] : owners),
    copied: new Map([...copiedNames].map((name) => [name, entries[spans.get(name)!.last]!])),
    early,
    conflicts,
  };
}

/** The function opens with `var a = _a`, which parameters do not see, and which no later assignment would reach. */
function canUseCopy({ params, body }: t.FunctionDeclaration, name: string, outline: Outline): boolean {
  return (
    !(outline.usesOf(name, outline.program) & Use.AssignedLater) &&
    !params.some((parameter) => outline.freeNames(parameter).has(name)) &&
    !hoistedVars(body.body).includes(name)
  );
}

/** A `var` is not hoisted, so it must come before the first code that can reach it, through other functions too. */
function placeFunctions(lowered: readonly Unit[], entries: readonly Entry[], outline: Outline): Map<Unit, Entry> {
  const places = new Map<Unit, Entry>();
  const waiting = new Set(lowered);
  const unreached = new Map(
    outline.units.flatMap((unit) => (unit.kind === "function" ? [[unit.names[0]!, unit]] : [])),
  );
  for (const entry of entries) {
    if (waiting.size === 0) break;
    const reached = unitsOf(entry).filter(({ kind }) => kind !== "passive");
    for (const unit of reached) {
      if (waiting.delete(unit)) places.set(unit, entry);
      // Declaring a function does not run it.
      if (entry.kind === "as written" && entry.unit === unit && unit.kind === "function") continue;
      for (const name of outline.freeNames(unit.node).keys()) {
        if (unreached.has(name)) reached.push(unreached.get(name)!);
        unreached.delete(name);
      }
    }
  }
  return places;
}
