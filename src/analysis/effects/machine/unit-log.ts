import type * as t from "@babel/types";
import type { Cause } from "../facts";
import type { Cell, Origin } from "../model/cells";
import type { OpaqueResult } from "../model/outside";
import { NEVER } from "../model/values";

/** What the interpreter has learnt so far about the unit that it is running. */
export class UnitLog {
  readonly causes: Cause[] = [];
  /** Conditional throws and warnings, which are causes only if the unit does nothing else. */
  readonly guards: Cause[] = [];
  readonly assigned = new Set<string>();
  readonly mutated = new Set<string>();
  readonly reads = new Set<string>();
  /** The id counters that it advances and the functions that it replaces, which is guessed not to matter. */
  readonly ignoredWrites: Origin[] = [];
  /** Older state that it changes inside a vouched call. */
  readonly vouchedWrites = new Set<Cell>();
  /** Unread calls that are guessed to have no effect, which holds only if their result is stored. */
  readonly guesses = new Map<OpaqueResult, t.Node>();
  /** Older results of imports that it gave something to hold. */
  readonly filled: OpaqueResult[] = [];
  /** For each call in the unit's own text: was every run of it harmless? */
  readonly calls = new Map<t.Node, boolean>();
  /** How often an effect happened, repeats included. */
  effectCount = 0;
  guardCount = 0;
  /** How often it read a property of an outside value, and how often the time. */
  outsideReadCount = 0;
  clockReadCount = 0;
  /** How often `assigned` or `mutated` state was written, repeats included. */
  ownerWriteCount = 0;
  /** The last property that was read in order to be called, as in `kit.units.px()`. */
  callee: t.Node | undefined;
  writesBeforePattern = false;
  hasHiddenWork = false;
  readonly hidingCallees = new Set<string>();
  reordersLiteral = false;
  usesUndeclared = false;
  exposesExports = false;
  /** The birth of the oldest state that was changed. */
  oldestWrite = Infinity;
  /** What a `catch` may receive from the module's own code. */
  thrown = NEVER;

  constructor(
    /** The origin of everything that the unit makes. */
    readonly origin: Origin,
    /** The expression whose value the unit declares, if it is a declaration. */
    readonly initializer?: t.Node,
    /** Calls that an earlier try found to throw their result away. */
    readonly refutedGuesses: ReadonlySet<t.Node> = new Set(),
  ) {}
}
