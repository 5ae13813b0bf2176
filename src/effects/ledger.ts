import type * as t from "@babel/types";
import type { Cause } from "./facts";
import type { Cell, Origin } from "./model/cells";
import type { Foreign } from "./model/outside";
import { NEVER } from "./model/values";

/** What the interpreter has learnt so far about the unit that it is running. */
export class Ledger {
  readonly causes: Cause[] = [];
  /** Conditional throws and warnings, which are causes only if the unit does nothing else. */
  readonly complaints: Cause[] = [];
  readonly assigned = new Set<string>();
  readonly mutated = new Set<string>();
  readonly reads = new Set<string>();
  /** Id counters that it advances. */
  readonly counters: Origin[] = [];
  /** Older state that it changes under an excuse, such as a pure annotation. */
  readonly excusedWrites = new Set<Cell>();
  /** Calls into imports that were trusted in the hope that their result is stored. */
  readonly hopes = new Map<Foreign, t.Node>();
  /** Older results of imports that it gave something to hold. */
  readonly filled: Foreign[] = [];
  /** For each call in the unit's own text: was every run of it harmless? */
  readonly calls = new Map<t.Node, boolean>();
  /** How often an effect happened, repeats included. */
  effectCount = 0;
  complaintCount = 0;
  /** How often `assigned` or `mutated` state was written, repeats included. */
  ownerWriteCount = 0;
  writesBeforePattern = false;
  hasHiddenWork = false;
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
    readonly distrusted: ReadonlySet<t.Node> = new Set(),
  ) {}
}
