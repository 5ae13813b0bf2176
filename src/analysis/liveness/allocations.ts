import { PointsToSet } from "./points-to";
import type { Member, Reason } from "./regions";

/** The ways in which an object, or its keys, can get out of the analysis's sight, as bits. */
export const Escape = {
  /** It goes to code of the build whose use of it is not tracked: `list.concat(a)`, `throw a`. */
  Untracked: 1,
  /** It is the prototype or the class of an escaped object. Its methods may be called, but only by name. */
  AsAncestor: 2,
  /** Code outside the build has it, and may call any member: `window.api = a`. */
  External: 4,
  /** It is read with a key that the program's text does not show: `a[input]`. */
  Indexed: 8,
  /** The same through `this`, which may as well be an instance of a subclass. */
  IndexedBelow: 16,
  /** `Object.keys(a)` */
  Enumerated: 32,
  /** `for (key in a)`, which goes up the prototypes. */
  EnumeratedAbove: 64,
  /** `Object.getOwnPropertyNames(a)`, which lists hidden keys too. */
  Listed: 128,
  /** `{ ...a }`, which may run any of its getters. */
  Copied: 256,
} as const;
export type Escape = (typeof Escape)[keyof typeof Escape];

/** Where a call's values go. */
export class Callable {
  readonly parameters: PointsToSet[];
  /** The arguments past those. */
  readonly surplus = new PointsToSet();
  readonly self = new PointsToSet();
  readonly result = new PointsToSet();
  arguments: PointsToSet | undefined;

  constructor(
    count: number,
    /** In sloppy mode a plain call has the global object as `this`, and `arguments` aliases the parameters. */
    readonly isSloppy: boolean,
  ) {
    this.parameters = Array.from({ length: count }, () => new PointsToSet());
  }
}

/** How an object comes by another's properties: by inheritance, or by a copy, which keeps each name as it is. */
export type ParentLink = "prototypes" | "sources";

/** One abstract object, for all the objects that one place in the program makes. */
export class AllocationSite {
  readonly bit = 0;
  escapes = 0;
  reasons: Map<Escape, Reason> | undefined;
  /** Each holds inherited values too. */
  properties: Map<string, PointsToSet> | undefined;
  /** What is written under an index or an unknown key. */
  items: PointsToSet | undefined;
  /** Whatever any property holds. */
  contents: PointsToSet | undefined;
  prototypes: PointsToSet | undefined;
  /** The objects whose properties are copied into it. */
  sources: PointsToSet | undefined;
  /** The objects that inherit from this one, or copy its properties. */
  heirs: AllocationSite[] | undefined;
  /** What `this` may be in one of its methods: itself, or any heir. */
  receivers: PointsToSet | undefined;
  members: Member[] | undefined;
  /** For a prototype, what `new` makes of it. */
  instance: AllocationSite | undefined;

  constructor(
    readonly kind: "object" | "array" | "function" | "prototype" | "instance",
    readonly callable?: Callable,
  ) {}
}
