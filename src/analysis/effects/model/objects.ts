import type * as t from "@babel/types";
import { Allocation, BUILT_IN, createCell, unlocked, type Birth, type Cell } from "./cells";
import type { Scope } from "./scopes";
import type { Signature } from "./signatures";
import { NEVER, NUMBER, STRING, type Atom, type List, type Slots, type Value } from "./values";

/** A `#name`, or an internal slot of a built-in. */
export class PrivateKey {
  constructor(
    readonly name: string,
    readonly isInternal = false,
  ) {}
}

const INTERNAL_KEYS = new Map<string, PrivateKey>();

/** The key of an internal slot, such as a regular expression's flags. */
export function internalKey(name: string): PrivateKey {
  let key = INTERNAL_KEYS.get(name);
  if (!key) INTERNAL_KEYS.set(name, (key = new PrivateKey(name, true)));
  return key;
}

/** The slot that tells which built-in class an object is really an instance of. */
export const BRAND = internalKey("brand");

/** The slot for what an unseen parent class made of an instance. It may have made it an array, or anything else. */
export const PARENT = internalKey("parent");

export type Key = string | symbol | PrivateKey;

/** Keys that are only known at run time. A number is kept apart, since `list[i] = x` cannot replace `list.push`. */
export const ANY_KEY = Symbol("any key");
export const ANY_INDEX = Symbol("any index");

export const isUnknownKey = (key: Key): boolean => key === ANY_KEY || key === ANY_INDEX;
export const isIndex = (key: Key): boolean =>
  typeof key === "string" && key.charCodeAt(0) <= 57 && /^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1;
// No number's spelling starts with a letter that comes after the N of `NaN`.
export const isNumeric = (key: Key): boolean =>
  key === ANY_INDEX || (typeof key === "string" && key.charCodeAt(0) <= 78 && String(Number(key)) === key);

/** What a property may be, as bits. Both of a pair are set when that depends on a condition. */
export const Trait = { Enumerable: 1, Hidden: 2, Writable: 4, ReadOnly: 8, Configurable: 16, Fixed: 32 } as const;
export const PLAIN = Trait.Enumerable | Trait.Writable | Trait.Configurable;
export const METHOD = Trait.Hidden | Trait.Writable | Trait.Configurable;
export const CONSTANT = Trait.Hidden | Trait.ReadOnly | Trait.Fixed;

export interface Property extends Cell {
  readonly traits: number;
}

export interface Call {
  readonly node: t.Node;
  readonly self: Value;
  readonly args: List;
  /** Set when the call is a `new` or a `super()`. */
  readonly newTarget?: Value | undefined;
  /** The `pure` option names the callee. */
  readonly isListedPure?: boolean;
}

export interface Field {
  readonly keys: readonly Key[];
  /** The declaration of a field, or the ready value of a private method. */
  readonly initial: t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty | Slots;
}

export interface Closure {
  readonly kind: "closure";
  /** The code that runs. A class with no constructor has none. */
  readonly node: t.Function | undefined;
  readonly scope: Scope;
  /** The object whose prototype `super` means. */
  readonly home?: Obj | undefined;
  readonly class?: { readonly node: t.Class; readonly fields: Field[] };
}

/** A function that the interpreter implements itself. `interpret/functions/natives.ts` says how. */
export interface Native {
  readonly kind: "native";
}

export type Shape = "plain" | "array" | "arguments" | "typed array";

/** An object that the module made, or one of the built-ins. */
export class Obj extends Allocation {
  readonly kind = "object";
  readonly prototype: Cell<Atom>;
  /** What any of its properties may have been set to by code that we did not see. */
  readonly havoc: Value = NEVER;
  /** Frozen, sealed or closed to new properties, on some path at least. */
  readonly isLocked: boolean = false;
  /** Frozen on every path. */
  readonly isFrozen: boolean = false;
  /** The order of its keys depends on a condition. */
  readonly isShuffled: boolean = false;
  /** A list with an accessor, or with an item that is read-only or hidden. */
  readonly isIrregular: boolean = false;
  /** For a built-in function, the values on which its model is exact. */
  readonly signature: Signature | undefined = undefined;
  /** A built-in that an older engine may lack. */
  readonly isRecent: boolean = false;
  /** Its author promises that calling it has no effect. */
  readonly isVouched: boolean = false;
  #properties: Map<Key, Property> | undefined;

  constructor(
    birth: Birth,
    prototype: Value,
    readonly shape: Shape = "plain",
    readonly callable?: Closure | Native,
  ) {
    super(birth);
    this.prototype = createCell(this, prototype);
  }

  /** Made on first use: most functions are never looked at. */
  get properties(): ReadonlyMap<Key, Property> {
    if (!this.#properties) {
      this.#properties = new Map();
      if (this.callable) this.#addFunctionProperties(this.callable);
    }
    return this.#properties;
  }

  /** Adds a property as though it had been there from birth. The interpreter calls `Machine.install`. */
  install(key: Key, value: Slots, traits: number): Property {
    const property = { allocation: this, value, savedIn: 0, traits };
    (this.properties as Map<Key, Property>).set(key, property);
    return property;
  }

  #addFunctionProperties(callable: Closure | Native): void {
    const node = callable.kind === "closure" ? callable.node : undefined;
    const traits = Trait.Hidden | Trait.ReadOnly | Trait.Configurable;
    const isWritten = callable.kind === "closure" && !callable.scope.isBuiltIn;
    this.install("length", isWritten ? [arity(node)] : NUMBER, traits);
    // Minifiers rename functions.
    this.install("name", STRING, traits);
    if (!node || !(isConstructible(node) || node.generator)) return;
    const prototype = new Obj(this, [node.generator ? PROTOTYPES.generator : OBJECT_PROTOTYPE]);
    unlocked(prototype).isMany = this.isMany;
    if (!node.generator) prototype.install("constructor", [this], METHOD);
    this.install("prototype", [prototype], Trait.Hidden | Trait.Writable | Trait.Fixed);
  }
}

export const isConstructible = (node: t.Function): boolean =>
  (node.type === "FunctionDeclaration" || node.type === "FunctionExpression") && !node.async && !node.generator;

/** The parameters without TypeScript's `this`, which is only a type. */
export function parametersOf({ params }: t.Function): readonly t.Node[] {
  const first = params[0];
  return first?.type === "Identifier" && first.name === "this" ? params.slice(1) : params;
}

function arity(node: t.Function | undefined): number {
  const parameters = node ? parametersOf(node) : [];
  const optional = parameters.findIndex(({ type }) => type === "AssignmentPattern" || type === "RestElement");
  return optional < 0 ? parameters.length : optional;
}

const AT_START: Birth = { born: 0, origin: BUILT_IN };
const OBJECT_PROTOTYPE = new Obj(AT_START, [null]);
const FUNCTION_PROTOTYPE = new Obj(AT_START, [OBJECT_PROTOTYPE], "plain", { kind: "native" });
const builtInPrototype = () => new Obj(AT_START, [OBJECT_PROTOTYPE]);

/** The prototypes that syntax refers to. The prelude fills them once. */
export const PROTOTYPES = {
  object: OBJECT_PROTOTYPE,
  function: FUNCTION_PROTOTYPE,
  specialFunction: new Obj(AT_START, [FUNCTION_PROTOTYPE]),
  generator: builtInPrototype(),
  array: builtInPrototype(),
  string: builtInPrototype(),
  number: builtInPrototype(),
  boolean: builtInPrototype(),
  symbol: builtInPrototype(),
  bigint: builtInPrototype(),
  regexp: builtInPrototype(),
} as const;
