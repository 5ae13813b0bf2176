import { isClass, isFunction, Outline, unwrap, type Unit } from "../../syntax";
import type { Analysis } from "../../analysis/effects";
import { findBlindSpots } from "./blind-spots";
import type { Callees } from "./callees";
import type { Droppability } from "./droppability";
import { planHoisting, type Hoisting } from "./hoisting";
import { findRetention } from "./retention";
import { Scheduler, type Entry } from "./schedule";
import { findScratchVariables, listWork } from "./work";

/** What is known of a file that has load-time work. */
export interface FileAnalysis {
  readonly analysis: Analysis;
  readonly droppability: Droppability;
  readonly callees: Callees;
  /** The units that every bundle with this file in it needs. */
  readonly indispensable: ReadonlySet<Unit>;
  /** The functions and imports that must keep their users, or terser could lose an effect. */
  readonly hidingNames: readonly string[];
}

export interface Plan {
  readonly entries: readonly Entry[];
  /** Names that are declared more than once, and so become `var`s. */
  readonly redeclared: ReadonlySet<string>;
  /** Variables that stay inside their wrapper. */
  readonly scratch: ReadonlySet<string>;
  readonly hoisting: Hoisting;
  readonly outline: Outline;
  readonly droppability: Droppability;
}

/** Decides each unit's form. Returns nothing if so many names hold each other that the output would balloon. */
export function plan(
  analyzed: FileAnalysis,
  keepsLines: boolean,
  untouchable: ReadonlySet<string> = new Set(),
): Plan | undefined {
  const { analysis, droppability, callees } = analyzed;
  const { outline, facts } = analysis;
  const scratch = findScratchVariables(outline);
  const work = listWork(facts, scratch);
  const retention = findRetention(work, analyzed, untouchable);
  const scheduler = new Scheduler(work, retention, scratch, droppability);
  if (!scheduler.run(outline)) return undefined;

  const { entries, redeclared } = scheduler;
  const retained = new Set([...retention.retained].map(({ unit }) => unit));
  const blindSpots = findBlindSpots(outline.units, redeclared);
  const firstStep = entries.findIndex(({ kind }) => kind === "step");
  const needsWrapper = (unit: Unit, at: number) => {
    // After a step, terser turns `var f = () => {}` into `f = (step, () => {})`, which has no name.
    const mayLoseName = at > firstStep && takesItsNameFromVariable(unit) && redeclared.has(unit.names[0]!);
    return (
      mayLoseName || blindSpots.has(unit) || !droppability.isDroppable(unit) || callees.isAnyExposed(unit, redeclared)
    );
  };

  // Wrappers come last, since they depend on which names the steps have redeclared.
  const wrapped = entries.map((entry, at): Entry => {
    if (entry.kind !== "as written" || retained.has(entry.unit) || !needsWrapper(entry.unit, at)) return entry;
    if (takesItsNameFromVariable(entry.unit)) redeclared.add(entry.unit.names[0]!);
    return { kind: "wrapped", unit: entry.unit };
  });

  const hoisting = planHoisting(wrapped, redeclared, analysis, keepsLines);
  const conflicts = new Set([...untouchable, ...hoisting.conflicts]);
  // A follower declares its name again too, and goes only when the steps that it follows do.
  for (const entry of entries) {
    if (entry.kind !== "follower" || !untouchable.has(entry.alias)) continue;
    for (const name of entry.steps.flatMap(({ outputs }) => outputs)) conflicts.add(name);
  }
  if (conflicts.size > untouchable.size) return plan(analyzed, keepsLines, conflicts);
  return { entries: wrapped, redeclared, scratch, hoisting, outline, droppability };
}

export function isAnonymousDefinition(node: Parameters<typeof unwrap>[0]): boolean {
  const value = unwrap(node);
  return (isFunction(value) || isClass(value)) && !("id" in value && value.id);
}

export const takesItsNameFromVariable = (unit: Unit): boolean =>
  unit.kind === "declarator" && Boolean(unit.node.init) && isAnonymousDefinition(unit.node.init!);
