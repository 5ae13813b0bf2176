import type * as t from "@babel/types";
import type { CallSite, Cause, CauseCode, Settings } from "../facts";
import { Budget, giveUp, LIMITS } from "../limits";
import { BUILT_IN, Exposure, unlocked, type Allocation, type Birth, type Cell, type Origin } from "../model/cells";
import { AT_TOP_LEVEL, changed, type Context, type Jump } from "../model/context";
import { Module } from "../model/modules";
import type { Key, Obj, Property } from "../model/objects";
import { OpaqueResult, type Import, type Root } from "../model/outside";
import { Variable, type Scope } from "../model/scopes";
import { Timeline, type HeapSnapshot } from "../model/timeline";
import { join, widen, type Atom, type Slots, type Value } from "../model/values";
import type { Reader, Unread, UnreadReason } from "../reader";
import type { Outline } from "../../../syntax";
import { UnitLog } from "./unit-log";

export type DependencyLoader = (path: string, program: t.Program, reader: Reader) => Module | UnreadReason;

type Details = Pick<Cause, "subject" | "culprit" | "unread">;

/** The state of one module's interpretation. Every write and every effect passes through here. */
export class Machine {
  readonly budget: Budget;
  readonly timeline: Timeline;
  readonly outline: Outline;
  readonly topLevel: Scope;
  log: UnitLog;
  context = AT_TOP_LEVEL;
  depth = 0;
  /** Jumps that some path has taken, waiting for their target with the state that they left. */
  parked: { readonly jump: Jump; readonly snapshot: HeapSnapshot }[] = [];
  /** The keys that this module overwrites on built-ins and dependencies' objects, which themselves never change. */
  readonly patches = new Map<Obj, Set<Key>>();
  readonly patchedGlobals = new Set<string>();
  /** Tables for things that need the same stand-in each time: globals, template strings, keys of maps. */
  readonly globals = new Map<t.Node, Value>();
  readonly templates = new Map<t.Node, Value>();
  readonly identities = new Map<unknown, string>();
  /** The keys that it sets on outside values, any of which may be a dependency's object. */
  readonly replacedKeys = new Set<Key>();
  /** The keys under which it has put a getter on a built-in or an outside value. We lose sight of such a getter. */
  readonly foreignGetters = new Set<Key>();
  /** What each import has been found to be. */
  readonly links = new Map<Import, Value | Unread>();
  readonly linkedRoots = new Set<Root>();
  /** Our own copies of the dependencies' variables whose function replaces itself. */
  readonly replacements = new Map<Variable, Variable>();
  /** The top-level `var`s whose first declaration, which has a value, is still to come. */
  readonly undeclared = new Set<string>();
  readonly calledFunctions = new Set<t.Node>();
  /** The calls that their author marked as pure. */
  readonly annotated = new Set<t.Node>();
  /** It has turned an outside value into a primitive, so any unknown string may hold some of that. */
  hasOutsideText = false;
  /** How far other modules have got hold of the exports. */
  exportsExposure: Exposure = Exposure.Private;

  constructor(
    readonly module: Module,
    readonly settings: Settings,
    /** The top level of the prelude. */
    readonly builtIns: Scope,
    /** Interprets another module on a machine of its own. */
    readonly loadDependency?: DependencyLoader,
  ) {
    this.log = new UnitLog(module.kind === "prelude" ? BUILT_IN : this.originOf());
    this.outline = module.outline;
    this.topLevel = module.topLevel;
    this.budget = new Budget(
      (this.outline.program.end ?? 0) - (this.outline.program.start ?? 0),
      settings.bundle !== undefined,
    );
    this.timeline = new Timeline(this.budget);
  }

  begin(log: UnitLog): HeapSnapshot {
    this.log = log;
    this.context = AT_TOP_LEVEL;
    this.depth = 0;
    this.parked = [];
    return this.timeline.restart();
  }

  /** Returns a way back to the present, for code that may be abandoned half way. */
  checkpoint(): () => void {
    const { context, depth, timeline } = this;
    const [snapshot, watchers, parked] = [timeline.mark(), timeline.watchers, this.parked.length];
    return () => {
      this.context = context;
      this.depth = depth;
      this.parked.length = parked;
      timeline.watchers = watchers;
      timeline.rewind(snapshot);
    };
  }

  /** Once a statement has a cause it is kept anyway, so reading more imports for it would be wasted. */
  get isWorthReading(): boolean {
    return this.isReading && this.log.causes.length === 0;
  }

  /** This may read other files, so test cheaper conditions first. */
  get mayBeInCycle(): boolean {
    return this.settings.cycles ?? this.settings.reader?.mayBeInCycle ?? this.outline.hasLocalImport;
  }

  /** A quick answer for the simplest modules. `mayBeInCycle` may have to read other files. */
  get isPlainlyInNoCycle(): boolean {
    return !(this.settings.cycles ?? this.outline.hasImport);
  }

  get isReading(): boolean {
    return this.settings.trust !== "nothing" && this.settings.reader !== undefined;
  }

  /** A new origin, for what a unit of this module makes. */
  originOf(...owners: string[]): Origin {
    return { owners: new Set(owners), isKept: false, module: this.module };
  }

  get birth(): Birth {
    return { born: this.timeline.epoch, origin: this.log.origin };
  }

  /** Zero if the running code is certain to run. */
  get doubt(): number {
    return this.context.forks + this.parked.length;
  }

  /** Shared by all files, and so not ours to change. */
  isBuiltIn(allocation: Allocation): boolean {
    return allocation.origin === BUILT_IN && this.log.origin !== BUILT_IN;
  }

  /** Made while a dependency loaded. It is shared by all files too, and only some of it is believed. */
  isFromDependency({ origin: { module } }: Allocation): boolean {
    return module !== undefined && module !== this.module;
  }

  owns(allocation: Allocation): boolean {
    return allocation.origin.module === this.module;
  }

  /** In code that runs later, could others have changed this in the meantime? */
  isStale(allocation: Allocation): boolean {
    return allocation.born < this.context.laterSince && this.owns(allocation);
  }

  /** Runs code in a changed context. If it throws, `attempt` or `checkpoint` puts the context back, so no `finally` is needed. */
  within<Result>(changes: Partial<Context>, run: () => Result): Result {
    const outer = this.context;
    this.context = changed(outer, changes);
    const result = run();
    this.context = outer;
    return result;
  }

  /** For code that runs with no call in sight, such as a getter under `{ ...source }`. Minifiers overlook its effects. */
  implicitly<Result>(run: () => Result): Result {
    const { log } = this;
    const { effectCount, ownerWriteCount } = log;
    const result = run();
    if (log.effectCount === effectCount && log.ownerWriteCount === ownerWriteCount) return result;
    log.hasHiddenWork = true;
    for (const { node, file } of this.#chain()) {
      const isOwn = file === this.module.path && "callee" in node;
      if (isOwn && node.callee.type === "Identifier") log.hidingCallees.add(node.callee.name);
    }
    return result;
  }

  descend(): void {
    if (++this.depth > LIMITS.depth) giveUp("limit", "it nests too deeply");
    this.budget.spend(1);
  }

  /** Changes a location on the program's behalf. */
  store(cell: Cell, value: Slots, node: t.Node, isWeak = false): void {
    if (this.context.isVouched) this.noteVouchedWrite(cell);
    else this.noteWrite(cell.allocation, node);
    if (this.isStale(cell.allocation)) this.log.effectCount++;
    this.put(cell, value, isWeak);
  }

  noteVouchedWrite(cell: Cell): void {
    if (cell.allocation.origin !== this.log.origin) this.log.vouchedWrites.add(cell);
  }

  /** Changes a location without charging the write to anyone. A weak write adds to the old value. */
  put(cell: Cell, value: Slots, isWeak = false): void {
    const { allocation } = cell;
    const { fixedPoints } = this.context;
    const repeats = allocation.isMany || (fixedPoints.length > 0 && allocation.born < fixedPoints.at(-1)!.since);
    if (!isWeak && !repeats && !this.isStale(allocation)) return this.timeline.write(cell, value);

    this.budget.spend(cell.value.length);
    const joined = (repeats && fixedPoints.length > 0 ? widen : join)(cell.value, value);
    if (joined === cell.value) return;
    this.timeline.write(cell, joined);
    for (const point of fixedPoints) point.hasChanged ||= allocation.isMany || allocation.born < point.since;
  }

  /** Changes a location at once and for certain, as when its old value is to be forgotten. */
  overwrite(cell: Cell, value: Slots): void {
    this.#assertOwned(cell.allocation);
    this.timeline.write(cell, value);
  }

  /**
   * Sets what we know of an allocation as a whole. This is not on the timeline, so it holds on every path:
   * after `if (a) Object.freeze(o)`, `o` counts as locked in the `else` branch too. Returns whether it changed.
   */
  mark<Thing extends Allocation, Field extends keyof Thing>(thing: Thing, field: Field, value: Thing[Field]): boolean {
    if (thing[field] === value) return false;
    this.#assertOwned(thing);
    unlocked(thing)[field] = value;
    return true;
  }

  /** Like a mark, a change to a property's traits holds on every path, and is never rewound. */
  setTraits(property: Property, traits: number): void {
    this.#assertOwned(property.allocation);
    unlocked(property).traits = traits;
  }

  install(object: Obj, key: Key, value: Slots, traits: number): Property {
    this.#assertOwned(object);
    return object.install(key, value, traits);
  }

  /** An opaque result may hold, or be, whatever object it is given. */
  fill(result: OpaqueResult, given: readonly Atom[]): void {
    const contents = result.contents as Set<Atom>;
    const before = contents.size;
    for (const atom of given) if (typeof atom === "object" && atom !== null) contents.add(atom);
    if (contents.size > before) this.noteGrowth();
  }

  /** Built-ins and dependencies are shared, so a change to one would reach the next file that is transformed. */
  #assertOwned(allocation: Allocation): void {
    if (allocation.origin.module !== this.log.origin.module) {
      giveUp("unknown-syntax", "a change to another module's state");
    }
  }

  /** A mark or a summary has changed, which no cell shows. Any loop that is being summarised needs another round. */
  noteGrowth(): void {
    for (const point of this.context.fixedPoints) point.hasChanged = true;
  }

  noteWrite(allocation: Allocation, node: t.Node): void {
    const { log } = this;
    if (this.context.isVouched) return;
    if (allocation.born < log.oldestWrite) log.oldestWrite = allocation.born;
    if (this.isStale(allocation)) this.raise("deferred-write", node);
    if (allocation instanceof Variable && allocation.isTopLevel) {
      log.ownerWriteCount++;
      log.assigned.add(allocation.name);
    } else if (allocation.origin !== log.origin) {
      log.ownerWriteCount++;
      if (allocation.exposure === Exposure.Escaped || allocation.origin.isKept) this.raise("shared-write", node);
      this.budget.spend(allocation.origin.owners.size);
      for (const owner of allocation.origin.owners) log.mutated.add(owner);
    } else if (allocation.exposure === Exposure.Escaped) {
      this.raise("shared-write", node);
    }
  }

  /** The user's node to blame: inside a built-in, that is the call of it. */
  blame(node: t.Node): t.Node {
    return this.context.frame?.isBuiltIn ? this.context.frame.call : node;
  }

  /** Records a reason to keep the unit. Only the `keep` option outranks an author's annotation. */
  raise(code: CauseCode, node: t.Node, details?: Details): void {
    if (this.context.isVouched && code !== "keep-option") return;
    this.log.effectCount++;
    if (this.log.causes.length === 0) this.budget.noteKept();
    this.#record(this.log.causes, code, node, details);
  }

  /** A throw or a warning. The user may opt into the guess that `function f(n) { if (!n) throw … }` only guards its result. */
  raiseGuard(code: CauseCode, node: t.Node, details?: Details): void {
    const isGuessing = this.settings.trust === "results" || this.settings.trust === "everything";
    if (!isGuessing || !this.context.frame || this.doubt === 0) return this.raise(code, node, details);
    if (this.context.isVouched) return;
    if (this.log.guardCount++ === 0) this.#record(this.log.guards, "guard", node, details);
  }

  #record(causes: Cause[], code: CauseCode, at: t.Node, details?: Details): void {
    const node = this.blame(at);
    this.budget.spendWithoutLimit(causes.length >> 3);
    const isRepeat = (cause: Cause) =>
      cause.node === node &&
      cause.code === code &&
      cause.culprit?.root === details?.culprit?.root &&
      cause.culprit?.source === details?.culprit?.source;
    if (!causes.some(isRepeat)) {
      causes.push({ code, node, file: this.context.frame?.file, ...details, chain: this.#chain() });
    }
  }

  #chain(): CallSite[] {
    const chain: CallSite[] = [];
    for (let frame = this.context.frame; frame; frame = frame.caller) {
      if (!frame.isBuiltIn) {
        chain.unshift({ node: frame.call, file: frame.caller?.file, name: functionName(frame.callee) });
      }
    }
    return chain;
  }
}

function functionName({ callable }: Obj): string | undefined {
  if (callable?.kind !== "closure") return undefined;
  const node = callable.class?.node ?? callable.node;
  const name = node && ("key" in node ? (node.computed ? undefined : node.key) : "id" in node ? node.id : undefined);
  return name?.type === "Identifier" ? name.name : undefined;
}
