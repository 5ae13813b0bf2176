import type * as t from "@babel/types";
import type { CallSite, Cause, CauseCode, Settings } from "./facts";
import { Ledger } from "./ledger";
import { Budget, giveUp, LIMITS } from "./limits";
import { BUILT_IN, Exposure, type Birth, type Cell, type Holder, type Origin } from "./model/cells";
import { AT_TOP_LEVEL, type Context, type Jump } from "./model/context";
import { Module } from "./model/modules";
import type { Key, Obj } from "./model/objects";
import type { Import, Root } from "./model/outside";
import { Variable, type Scope } from "./model/scopes";
import { Timeline, type Moment } from "./model/timeline";
import { join, widen, type Slots, type Value } from "./model/values";
import type { Unread } from "./reader";
import type { Outline } from "./syntax/outline";

type Details = Pick<Cause, "subject" | "culprit" | "unread">;

/** The state of one module's interpretation. Every write and every effect passes through here. */
export class Machine {
  readonly budget: Budget;
  readonly timeline: Timeline;
  readonly outline: Outline;
  readonly topLevel: Scope;
  ledger: Ledger;
  context = AT_TOP_LEVEL;
  depth = 0;
  /** Jumps that some path has taken, waiting for their target with the state that they left. */
  parked: { readonly jump: Jump; readonly moment: Moment }[] = [];
  /** The keys that this module overwrites on built-ins and dependencies' objects, which themselves never change. */
  readonly patches = new Map<Obj, Set<Key>>();
  readonly patchedGlobals = new Set<string>();
  /** Tables for things that need the same stand-in each time: globals, keys of maps. */
  readonly globals = new Map<t.Node, Value>();
  readonly identities = new Map<unknown, string>();
  /** The keys that it sets on outside values, any of which may be a dependency's object. */
  readonly replacedKeys = new Set<Key>();
  /** What each import has been found to be. */
  readonly links = new Map<Import, Value | Unread>();
  readonly linkedRoots = new Set<Root>();
  /** Our own copies of the dependencies' variables whose function replaces itself. */
  readonly replacements = new Map<Variable, Variable>();
  /** The calls that their author marked as pure. */
  readonly annotated = new Set<t.Node>();
  /** How far other modules have got hold of the exports. */
  exportsExposure: Exposure = Exposure.Private;

  constructor(
    readonly module: Module,
    readonly settings: Settings,
    /** The top level of the prelude. */
    readonly builtIns: Scope,
  ) {
    this.ledger = new Ledger(module.kind === "prelude" ? BUILT_IN : this.originOf());
    this.outline = module.outline;
    this.topLevel = module.topLevel;
    this.budget = new Budget(this.outline.program.end ?? 0);
    this.timeline = new Timeline(this.budget);
  }

  begin(ledger: Ledger): Moment {
    this.ledger = ledger;
    this.context = AT_TOP_LEVEL;
    this.depth = 0;
    this.parked = [];
    return this.timeline.restart();
  }

  /** Returns a way back to the present, for code that may be abandoned half way. */
  checkpoint(): () => void {
    const { context, depth, timeline } = this;
    const [moment, watchers, parked] = [timeline.mark(), timeline.watchers, this.parked.length];
    return () => {
      this.context = context;
      this.depth = depth;
      this.parked.length = parked;
      timeline.watchers = watchers;
      timeline.rewind(moment);
    };
  }

  /** Asking may read other files, so ask last. */
  get mayBeInCycle(): boolean {
    return this.settings.cycles ?? this.settings.reader?.mayBeInCycle ?? this.outline.hasLocalImport;
  }

  get isReading(): boolean {
    return this.isTrusting && this.settings.reader !== undefined;
  }

  /** A new origin, for what a unit of this module makes. */
  originOf(...owners: string[]): Origin {
    return { owners: new Set(owners), isKept: false, module: this.module };
  }

  get birth(): Birth {
    return { born: this.timeline.epoch, origin: this.ledger.origin };
  }

  /** Zero if the running code is certain to run. */
  get doubt(): number {
    return this.context.forks + this.parked.length;
  }

  get isTrusting(): boolean {
    return this.settings.trust !== "nothing";
  }

  /** Shared by all files, and so not ours to change. */
  isBuiltIn(holder: Holder): boolean {
    return holder.origin === BUILT_IN && this.ledger.origin !== BUILT_IN;
  }

  /** Made while a dependency loaded. It is shared by all files too, and only some of it is believed. */
  isFromDependency({ origin: { module } }: Holder): boolean {
    return module !== undefined && module !== this.module;
  }

  owns(holder: Holder): boolean {
    return holder.origin.module === this.module;
  }

  /** In code that runs later, could others have changed this in the meantime? */
  isStale(holder: Holder): boolean {
    return holder.born < this.context.laterSince && this.owns(holder);
  }

  /** Whoever catches a path that throws puts the context back, so there is no `finally` here. */
  within<Result>(changes: Partial<Context>, run: () => Result): Result {
    const outer = this.context;
    this.context = { ...outer, ...changes };
    const result = run();
    this.context = outer;
    return result;
  }

  /** For the part of an operator that can run the module's code with no call in sight. */
  implicitly<Result>(run: () => Result): Result {
    const { ledger } = this;
    const { effectCount, ownerWriteCount } = ledger;
    const result = run();
    ledger.hasHiddenWork ||= ledger.effectCount > effectCount || ledger.ownerWriteCount > ownerWriteCount;
    return result;
  }

  descend(): void {
    if (++this.depth > LIMITS.depth) giveUp("limit", "it nests too deeply");
    this.budget.spend(1);
  }

  /** Changes a location on the program's behalf. */
  store(cell: Cell, value: Slots, node: t.Node, isWeak = false): void {
    if (this.context.isExcused) this.excuse(cell);
    else this.noteWrite(cell.holder, node);
    if (this.isStale(cell.holder)) this.ledger.effectCount++;
    this.put(cell, value, isWeak);
  }

  excuse(cell: Cell): void {
    if (cell.holder.origin !== this.ledger.origin) this.ledger.excusedWrites.add(cell);
  }

  /** Changes a location without charging the write to anyone. A weak write adds to the old value. */
  put(cell: Cell, value: Slots, isWeak = false): void {
    const { holder } = cell;
    const { fixedPoints } = this.context;
    const repeats = holder.isMany || holder.born < (fixedPoints.at(-1)?.since ?? 0);
    if (!isWeak && !repeats && !this.isStale(holder)) return this.timeline.write(cell, value);

    this.budget.spend(cell.value.length);
    const joined = (repeats && fixedPoints.length > 0 ? widen : join)(cell.value, value);
    if (joined === cell.value) return;
    this.timeline.write(cell, joined);
    for (const point of fixedPoints) point.hasChanged ||= holder.isMany || holder.born < point.since;
  }

  /** Something outside the cells has grown, so another round is due. */
  noteGrowth(): void {
    for (const point of this.context.fixedPoints) point.hasChanged = true;
  }

  noteWrite(holder: Holder, node: t.Node): void {
    const { ledger } = this;
    if (this.context.isExcused) return;
    if (holder.born < ledger.oldestWrite) ledger.oldestWrite = holder.born;
    if (this.isStale(holder)) this.raise("deferred-write", node);
    if (holder instanceof Variable && holder.isTopLevel) {
      ledger.ownerWriteCount++;
      ledger.assigned.add(holder.name);
    } else if (holder.origin !== ledger.origin) {
      ledger.ownerWriteCount++;
      if (holder.exposure === Exposure.Escaped || holder.origin.isKept) this.raise("shared-write", node);
      this.budget.spend(holder.origin.owners.size);
      for (const owner of holder.origin.owners) ledger.mutated.add(owner);
    } else if (holder.exposure === Exposure.Escaped) {
      this.raise("shared-write", node);
    }
  }

  /** Records a reason to keep the unit. Only the `keep` option outranks an author's annotation. */
  raise(code: CauseCode, node: t.Node, details?: Details): void {
    this.ledger.effectCount++;
    if (this.context.isExcused && code !== "keep-option") this.ledger.effectCount--;
    else this.#record(this.ledger.causes, code, node, details);
  }

  /** A throw or a warning. Under a condition in a called function, it may be trusted to go with its unit. */
  complain(code: CauseCode, node: t.Node, details?: Details): void {
    if (!this.isTrusting || !this.context.frame || this.doubt === 0) return this.raise(code, node, details);
    if (this.context.isExcused) return;
    this.ledger.complaintCount++;
    if (this.ledger.complaints.length === 0) this.#record(this.ledger.complaints, "guard", node, details);
  }

  /** The user's node to blame: inside a built-in, that is the call of it. */
  blame(node: t.Node): t.Node {
    return this.context.frame?.isBuiltIn ? this.context.frame.site : node;
  }

  #record(causes: Cause[], code: CauseCode, at: t.Node, details?: Details): void {
    const node = this.blame(at);
    this.budget.spendWithoutLimit(causes.length >> 3);
    const isRepeat = (cause: Cause) =>
      cause.node === node &&
      cause.code === code &&
      cause.culprit?.root === details?.culprit?.root &&
      cause.culprit?.source === details?.culprit?.source;
    if (!causes.some(isRepeat))
      causes.push({ code, node, file: this.context.frame?.file, ...details, chain: this.#chain() });
  }

  #chain(): CallSite[] {
    const chain: CallSite[] = [];
    for (let frame = this.context.frame; frame; frame = frame.caller) {
      if (!frame.isBuiltIn)
        chain.unshift({ node: frame.site, file: frame.caller?.file, name: functionName(frame.callee) });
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
