import { Flow } from "./flow";
import type { Member, Reason } from "./regions";

/** What may be done to an object, as bits. */
export const Fate = {
  /** It went where we cannot follow. */
  Lost: 1,
  /** It is the prototype or the class of something lost. Its functions may be called, but only by name. */
  Reached: 2,
  /** Code outside the build has it. */
  Handed: 4,
  /** It is read with a key that the program's text does not show. */
  Indexed: 8,
  /** The same through `this`, which may as well be an instance of a subclass. */
  IndexedBelow: 16,
  Enumerated: 32,
  /** By `for…in`, which goes up the prototypes. */
  EnumeratedAbove: 64,
  /** Its hidden keys are listed too. */
  Listed: 128,
  /** Any of its getters and setters may run. */
  Copied: 256,
} as const;
export type Fate = (typeof Fate)[keyof typeof Fate];

/** Where a call's values go. */
export class Callable {
  readonly parameters: Flow[];
  /** The arguments past those. */
  readonly surplus = new Flow();
  readonly self = new Flow();
  readonly result = new Flow();
  arguments: Flow | undefined;

  constructor(
    count: number,
    /** Called on nothing, it gets the global object as `this`. Its `arguments` are its parameters. */
    readonly isSloppy: boolean,
  ) {
    this.parameters = Array.from({ length: count }, () => new Flow());
  }
}

/** Stands for all the objects that one place in the program makes. */
export class Token {
  fates = 0;
  reasons: Map<Fate, Reason> | undefined;
  /** Each holds inherited values too. */
  properties: Map<string, Flow> | undefined;
  /** What is written under an index or an unknown key. */
  items: Flow | undefined;
  /** Whatever any property holds. */
  contents: Flow | undefined;
  prototypes: Flow | undefined;
  /** The objects whose properties are copied into it. */
  sources: Flow | undefined;
  /** Those that have it as a prototype or as a source. */
  heirs: Token[] | undefined;
  /** What `this` may be in one of its methods: itself, or any heir. */
  receivers: Flow | undefined;
  members: Member[] | undefined;
  /** For a prototype, what `new` makes of it. */
  instance: Token | undefined;

  constructor(
    readonly kind: "object" | "array" | "function" | "prototype" | "instance",
    readonly callable?: Callable,
  ) {}
}
