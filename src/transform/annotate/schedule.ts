import { Use, type Outline, type Unit } from "../../syntax";
import { Aliases } from "./aliases";
import { Droppability } from "./droppability";
import type { Retention } from "./retention";
import type { Work } from "./work";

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
  /** `var outer = step && outer`, by which an alias keeps the steps that changed what it holds. */
  | { readonly kind: "follower"; readonly alias: string; readonly steps: readonly Step[] };

const COST_PER_UNIT = 200;
const BASE_COST = 100_000;

/** Goes through the units in order, makes steps of those that write, and adds the followers that these need. */
export class Scheduler {
  readonly entries: Entry[] = [];
  /** Names that are declared more than once, and so become `var`s. */
  readonly redeclared = new Set<string>();
  readonly #aliases: Aliases;
  readonly #lastSteps = new Map<string, Step>();
  /** The step that the next unit may join, if nothing has run since. */
  #openStep: Step | undefined;

  constructor(
    private readonly work: readonly Work[],
    private readonly retention: Retention,
    scratch: ReadonlySet<string>,
    private readonly droppability: Droppability,
  ) {
    const functions = new Set(work.flatMap(({ unit }) => (unit.kind === "function" ? unit.names : [])));
    // A function comes to hold an object only by a write, as in `f.cache = table`. If that write is no step,
    // it is retained, and keeps `table` and all its steps in the bundle by itself.
    const canFollow = (name: string) =>
      !retention.fixed.has(name) && !scratch.has(name) && (!functions.has(name) || this.redeclared.has(name));
    this.#aliases = new Aliases(work, canFollow);
  }

  /** Returns false if it takes too much work. */
  run(outline: Outline): boolean {
    const aliases = this.#aliases;
    for (const [at, item] of this.work.entries()) {
      const isStep = !this.retention.retained.has(item) && needsStep(item, this.droppability);
      if (aliases.awaited.size > 0) for (const alias of aliasesDueBefore(item, isStep, aliases)) this.#follow(alias);
      if (isStep) this.#addToStep(item);
      else this.#leaveAsWritten(item.unit);
      aliases.absorb(item, at);
      if (aliases.cost > BASE_COST + COST_PER_UNIT * this.work.length) return false;
    }

    const isSeenAfterLoading = (name: string) =>
      outline.exported.has(name) || outline.usesOf(name, outline.program) & Use.Captured;
    for (const alias of [...aliases.awaited.keys()].filter(isSeenAfterLoading)) this.#follow(alias);
    return true;
  }

  #addToStep(item: Work): void {
    const { fact, outputs } = item;
    if (!this.#openStep || !canJoin(this.#openStep, item)) {
      this.entries.push((this.#openStep = { kind: "step", work: [], outputs, isFollowed: false }));
    }
    this.#openStep.work.push(item);
    for (const name of outputs) this.redeclared.add(name);
    for (const owner of fact.mutated) {
      this.#lastSteps.set(owner, this.#openStep);
      this.#aliases.fallBehind(owner);
    }
    for (const name of outputs) this.#aliases.catchUp(name, fact.mutated);
  }

  #leaveAsWritten(unit: Unit): void {
    this.entries.push({ kind: "as written", unit });
    if (unit.kind !== "function" && unit.kind !== "passive") this.#openStep = undefined;
  }

  #follow(alias: string): void {
    const owners = [...this.#aliases.awaited.get(alias)!];
    const steps = [...new Set(owners.map((owner) => this.#lastSteps.get(owner)!))];
    for (const step of steps) step.isFollowed = true;
    this.entries.push({ kind: "follower", alias, steps });
    this.#aliases.catchUp(alias, owners);
    this.#aliases.cost += steps.length;
    this.redeclared.add(alias);
    this.#openStep = undefined;
  }
}

function needsStep({ unit, fact, owners }: Work, droppability: Droppability): boolean {
  // A step assigns its value before it returns it, which Rollup does see.
  if (owners.length > 0 || fact.reordersLiteral) return true;
  const isOneName = unit.kind === "declarator" ? unit.node.id.type === "Identifier" : unit.names.length === 1;
  return !isOneName && !droppability.isDroppable(unit);
}

/** The aliases that must have seen the latest steps before this unit runs. */
function aliasesDueBefore({ unit, fact }: Work, isStep: boolean, aliases: Aliases): Set<string> {
  const due = new Set<string>();
  // `a.j = b.a.k` needs no follower for `b`: its step returns `a`, and so keeps the earlier steps of `a` already.
  const isCovered = (owner: string) => isStep && fact.mutated.has(owner);
  for (const name of fact.reads) {
    const awaited = aliases.awaited.get(name);
    aliases.cost += awaited?.size ?? 0;
    if (awaited && ![...awaited].every(isCovered)) due.add(name);
  }
  // In `b = [a]; a.k = 1; a = {};` a minifier drops the step once `a` is replaced, so `b` must follow it first.
  for (const name of [...fact.assigned, ...unit.names]) {
    for (const alias of aliases.aliasesBehind(name)) due.add(alias);
  }
  return due;
}

function canJoin(step: Step, { unit, outputs }: Work): boolean {
  if (unit.names.length > 0 || step.outputs.length !== outputs.length) return false;
  return outputs.every((name) => step.outputs.includes(name));
}

export const unitsOf = (entry: Entry): Unit[] =>
  entry.kind === "step" ? entry.work.map(({ unit }) => unit) : entry.kind === "follower" ? [] : [entry.unit];
