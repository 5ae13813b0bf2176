import { isClass, isFunction, unwrap, Use, type Analysis, type Unit } from "../effects";
import { findBlindSpots } from "./blind-spots";
import type { Callees } from "./callees";
import { Holders } from "./holders";
import type { Inertness } from "./inertness";
import { findPins } from "./pinning";
import { findScratchVariables, listWork, type Work } from "./work";

/** What is known of a file that has load-time work. */
export interface Findings {
  readonly analysis: Analysis;
  readonly inertness: Inertness;
  readonly callees: Callees;
}

/** Units that run together in one annotated call, from which each of `outputs` gets its next value. */
export interface Step {
  readonly kind: "step";
  readonly work: Work[];
  readonly outputs: readonly string[];
  /** Others depend on the step, so its result needs a name. */
  isFollowed: boolean;
}

export type Entry =
  | Step
  | { readonly kind: "as written"; readonly unit: Unit }
  /** An initialiser that a comment alone cannot free. */
  | { readonly kind: "wrapped"; readonly unit: Unit }
  | { readonly kind: "follower"; readonly holder: string; readonly steps: readonly Step[] };

export interface Plan {
  readonly entries: readonly Entry[];
  /** Names that are declared more than once, and so become `var`s. */
  readonly redeclared: ReadonlySet<string>;
  /** Variables that stay inside their wrapper. */
  readonly scratch: ReadonlySet<string>;
  readonly inertness: Inertness;
}

const COST_PER_UNIT = 200;
const BASE_COST = 100_000;

/** Decides each unit's form. Returns nothing if so many names hold each other that the output would balloon. */
export function plan({ analysis: { outline, facts }, inertness, callees }: Findings): Plan | undefined {
  const scratch = findScratchVariables(outline);
  const work = listWork(facts, scratch);
  const { held, fixed } = findPins(work, outline);
  const functions = new Set(work.flatMap(({ unit }) => (unit.kind === "function" ? unit.names : [])));
  const redeclared = new Set<string>();
  // A function that holds something, and is not redeclared, got it from a statement that stays.
  const holders = new Holders(
    work,
    (name) => !fixed.has(name) && !scratch.has(name) && (!functions.has(name) || redeclared.has(name)),
  );
  const entries: Entry[] = [];
  const lastSteps = new Map<string, Step>();
  let openStep: Step | undefined;

  const follow = (holder: string) => {
    const owners = [...holders.awaited.get(holder)!];
    const steps = [...new Set(owners.map((owner) => lastSteps.get(owner)!))];
    for (const step of steps) step.isFollowed = true;
    entries.push({ kind: "follower", holder, steps });
    holders.catchUp(holder, owners);
    holders.cost += steps.length;
    redeclared.add(holder);
    openStep = undefined;
  };

  for (const [at, item] of work.entries()) {
    const { unit, fact, outputs } = item;
    const isStep = !held.has(item) && needsStep(item, inertness);
    if (holders.awaited.size > 0) holdersDueBefore(item, isStep, holders).forEach(follow);

    if (isStep) {
      if (!openStep || !canJoin(openStep, item)) {
        entries.push((openStep = { kind: "step", work: [], outputs, isFollowed: false }));
      }
      openStep.work.push(item);
      for (const name of outputs) redeclared.add(name);
      for (const owner of fact.mutated) {
        lastSteps.set(owner, openStep);
        holders.fallBehind(owner);
      }
      for (const name of outputs) holders.catchUp(name, fact.mutated);
    } else {
      entries.push({ kind: "as written", unit });
      if (unit.kind !== "function" && unit.kind !== "passive") openStep = undefined;
    }
    holders.absorb(item, at);
    if (holders.cost > BASE_COST + COST_PER_UNIT * work.length) return undefined;
  }
  const isSeenAfterLoading = (name: string) =>
    outline.exported.has(name) || outline.usesOf(name, outline.program) & Use.Captured;
  [...holders.awaited.keys()].filter(isSeenAfterLoading).forEach(follow);

  // Only now is it known which names are redeclared.
  const blindSpots = findBlindSpots(outline.units, redeclared);
  const heldUnits = new Set([...held].map(({ unit }) => unit));
  const firstStep = entries.findIndex(({ kind }) => kind === "step");
  const finalEntries = entries.map((entry, at): Entry => {
    if (entry.kind !== "as written" || heldUnits.has(entry.unit)) return entry;
    // After a step, terser turns `var f = () => {}` into `f = (step, () => {})`, which has no name.
    const mayLoseName = at > firstStep && takesItsNameFromVariable(entry.unit) && redeclared.has(entry.unit.names[0]!);
    const isBare = !mayLoseName && !blindSpots.has(entry.unit) && inertness.isInert(entry.unit);
    if (isBare && !callees.isAnyExposed(entry.unit, redeclared)) return entry;
    if (takesItsNameFromVariable(entry.unit)) redeclared.add(entry.unit.names[0]!);
    return { kind: "wrapped", unit: entry.unit };
  });
  return { entries: finalEntries, redeclared, scratch, inertness };
}

function needsStep({ unit, owners }: Work, inertness: Inertness): boolean {
  if (owners.length > 0) return true;
  const isOneName = unit.kind === "declarator" ? unit.node.id.type === "Identifier" : unit.names.length === 1;
  return !isOneName && !inertness.isInert(unit);
}

/** The holders that must have seen the latest steps before this unit runs. */
function holdersDueBefore({ unit, fact }: Work, isStep: boolean, holders: Holders): Set<string> {
  const due = new Set<string>();
  // A step that returns an owner depends on that owner's earlier steps already.
  const isCovered = (owner: string) => isStep && fact.mutated.has(owner);
  for (const name of fact.reads) {
    const awaited = holders.awaited.get(name);
    holders.cost += awaited?.size ?? 0;
    if (awaited && ![...awaited].every(isCovered)) due.add(name);
  }
  // Once the owner's variable has another value, nothing leads to its earlier steps.
  for (const name of [...fact.assigned, ...unit.names]) {
    for (const holder of holders.holdersBehind(name)) due.add(holder);
  }
  return due;
}

function canJoin(step: Step, { unit, outputs }: Work): boolean {
  if (unit.names.length > 0 || step.outputs.length !== outputs.length) return false;
  return outputs.every((name) => step.outputs.includes(name));
}

export function isAnonymousDefinition(node: Parameters<typeof unwrap>[0]): boolean {
  const value = unwrap(node);
  return (isFunction(value) || isClass(value)) && !("id" in value && value.id);
}

export const takesItsNameFromVariable = (unit: Unit): boolean =>
  unit.kind === "declarator" && Boolean(unit.node.init) && isAnonymousDefinition(unit.node.init!);
