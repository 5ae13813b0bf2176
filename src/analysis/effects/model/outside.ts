import type * as t from "@babel/types";
import { Allocation, type Birth } from "./cells";
import type { Key } from "./objects";
import { Some, type Atom, type PrimitiveType, type Slot, type Value } from "./values";

export type Root =
  | { readonly source: "global"; readonly name: string; readonly node: t.Node | undefined }
  | ImportRoot
  | { readonly source: "unknown" | "havoc" };

export interface ImportRoot {
  readonly source: "import";
  /** The local name. */
  readonly name: string;
  readonly node: t.Node;
  /** The dependency that has the import. Undefined for the module at hand. */
  readonly importer: string | undefined;
  readonly module: string;
  /** The exported name, "default" or "*". */
  readonly imported: string;
  readonly isVouched: boolean;
}

export type Import = Outside & { readonly root: ImportRoot };

export const isImport = (slot: Slot): slot is Import => slot instanceof Outside && slot.root.source === "import";

const LONGEST_PATH = 4;
export const SOME_KEY = "[…]";

/** A global, an import, or something reached from one. */
export class Outside {
  readonly kind = "outside";
  #members: Map<string, Outside> | undefined;

  constructor(
    readonly root: Root,
    readonly path: readonly string[] = [],
    /** Where the last step of `path` was first read. */
    readonly node?: t.Node,
  ) {}

  member(key: Key, node?: t.Node): Outside {
    // `while (node) node = node.parent` must run out of new values.
    if (!("name" in this.root) || this.path.length > LONGEST_PATH) return this;
    const name = typeof key === "string" && this.path.length < LONGEST_PATH ? key : SOME_KEY;
    this.#members ??= new Map();
    let member = this.#members.get(name);
    if (!member) this.#members.set(name, (member = new Outside(this.root, [...this.path, name], node)));
    return member;
  }

  /** As a reader would write it: `window.location.href`. */
  get spelling(): string | undefined {
    if (!("name" in this.root)) return undefined;
    return this.path.reduce((text, key) => (key === SOME_KEY ? text + key : `${text}.${key}`), this.root.name);
  }
}

/** What unseen code returned or threw. */
export const UNKNOWN: Value = [new Outside({ source: "unknown" })];

/** A part of a dependency's state that any module may have changed. */
export const DEPENDENCY_STATE: Value = [new Outside({ source: "unknown" })];

/** A `Proxy`, or anything read from one. Unlike other outside values, merely reading it may run the module's code. */
export const PROXY = new Outside({ source: "unknown" });

/** What unseen code may have put in place of something of ours. */
export const HAVOC: Value = [new Outside({ source: "havoc" })];

/** What a known, vouched or guessed call returned. We cannot see inside, but it belongs to the unit that made the call. */
export class OpaqueResult extends Allocation {
  readonly kind = "result";
  /** What it was given, and so may hold or be. */
  readonly contents: ReadonlySet<Atom> = new Set();
  #part: OpaqueResult | undefined;
  readonly #derived: Partial<Record<PrimitiveType, Some>> = {};

  constructor(
    birth: Birth,
    /**
     * "fresh": nobody else has it. "builder": fresh, and calling it or its members touches nothing.
     * "numbered": a builder whose last call draws a number from its package.
     */
    readonly nature: "unknown" | "fresh" | "builder" | "numbered",
    /** The call that returned it, for messages. */
    readonly callee: Outside | undefined,
  ) {
    super(birth);
  }

  /** Any property of it, at any depth. */
  get part(): OpaqueResult {
    if (!this.#part) {
      this.#part = new OpaqueResult(this, this.nature === "fresh" ? "unknown" : this.nature, this.callee);
      (this.#part.contents as Set<Atom>).add(this);
      this.#part.#part = this.#part;
    }
    return this.#part;
  }

  get isPart(): boolean {
    return this.#part === this;
  }

  derive(type: PrimitiveType): Some {
    return (this.#derived[type] ??= new Some(type, this));
  }
}

export const memberOf = (opaque: Outside | OpaqueResult, key: Key, node?: t.Node): Value => [
  opaque.kind === "outside" ? opaque.member(key, node) : opaque.part,
];
