import type * as t from "@babel/types";
import type { Cause } from "../facts";
import type { Cell, Origin } from "../model/cells";
import type { OpaqueResult } from "../model/outside";
import { NEVER } from "../model/values";

/** What the interpreter has learnt so far about the unit that it is running. */
export class UnitLog {
  readonly causes: Cause[] = [];
  /** The first conditional throw or warning, which is a cause only if the unit does nothing else. */
  readonly guards: Cause[] = [];
  readonly assigned = new Set<string>();
  readonly mutated = new Set<string>();
  readonly reads = new Set<string>();
  /** Older state that it changes inside a call that is annotated as pure. */
  readonly vouchedWrites = new Set<Cell>();
  /** Calls into unread imports that are guessed to have no side effect, by their results. */
  readonly guesses = new Map<OpaqueResult, t.Node>();
  /** Results of earlier calls into imports, in which this unit may have stored a value. */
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
  /** It has a side effect that terser overlooks: in a getter under a spread, or in a pattern's default. */
  hasHiddenWork = false;
  readonly hidingCallees = new Set<string>();
  reordersLiteral = false;
  usesUndeclared = false;
  exposesExports = false;
  /** When the oldest object or variable that it changed was created, as an epoch of the timeline. */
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
