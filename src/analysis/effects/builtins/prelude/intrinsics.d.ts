// All that the prelude can use and cannot write in JavaScript. `../intrinsics.ts` must implement each of these.
// The prelude is interpreted over abstract values, so a test such as `$isArray(x)` may well be both true and false.

/** Any value of the type. `$boolean ? a : b` is "either", and `while ($boolean)` is "any number of times". */
export const $boolean: boolean;
export const $number: number;
export const $string: string;
export const $anyPrimitive: unknown;
/** Anything at all. Calling it is an effect, and its arguments escape. */
export const $unknown: (...escaping: unknown[]) => unknown;
/** The well-known symbols, by name. */
export const $symbols: Record<string, symbol>;

/** The prototypes that syntax refers to. They start empty. */
export const $objectPrototype: object;
export const $functionPrototype: object;
export const $arrayPrototype: object;
export const $stringPrototype: object;
export const $numberPrototype: object;
export const $booleanPrototype: object;
export const $symbolPrototype: object;
export const $bigintPrototype: object;
export const $regexpPrototype: object;
export const $generatorPrototype: object;
/** It stands for the prototypes of async functions and of generator functions. */
export const $specialFunctionPrototype: object;

export function $apply(callee: unknown, self: unknown, args: unknown): unknown;
export function $construct(callee: unknown, args: unknown, newTarget: unknown): unknown;
export function $bind(this: unknown, self: unknown, ...args: unknown[]): unknown;
/** Runs the callback as later code. */
export function $later(callback: unknown): unknown;

export function $create(prototype: unknown): object;
export function $createTyped(newTarget: unknown): object;
/** An array of unknown length. */
export function $listOf(item: unknown): unknown[];
/** An object of unknown shape that nobody else has, and that may hold `contents`. */
export function $freshData(contents?: unknown): unknown;
export function $getPrototype(target: unknown): unknown;
export function $setPrototype(target: unknown, prototype: unknown): void;
export function $inherits(value: unknown, prototype: unknown): boolean;

export function $define(target: unknown, key: unknown, descriptor: unknown): void;
export function $describe(target: unknown, key: unknown): PropertyDescriptor | undefined;
/** Gives a built-in the properties of an object literal, hidden as methods are. Only for building the prelude. */
export function $members(target: object, members: object): void;
export function $hasOwn(target: unknown, key: unknown): boolean;
/** Has a key that `$keys` gave not been deleted or hidden since, by a getter? */
export function $isStillListed(target: unknown, key: unknown): boolean;
/** `Object.assign` for one source. */
export function $copy(target: unknown, source: unknown): void;
export function $get(target: unknown, key: unknown, receiver: unknown): unknown;
export function $set(target: unknown, key: unknown, value: unknown, receiver: unknown): void;
export function $keys(target: unknown, strings: boolean, symbols: boolean, hidden: boolean): PropertyKey[];
/** Closes an object to new properties, or freezes it. */
export function $lock(target: unknown, freezes?: boolean): void;

/** Internal slots, which no program can see. */
export function $slot(target: unknown, name: string): unknown;
export function $setSlot(target: unknown, name: string, value: unknown, isFinal?: boolean): void;
/** Makes the target an instance of a built-in class, whatever its prototype, and returns it. */
export function $brand(target: unknown, brand: string): unknown;
/** A pattern is matched, which sets `RegExp.$1`. */
export function $noteMatch(): void;
/** Reads the clock. */
export function $now(): number;
/** The engine throws here for some values. */
export function $mayThrow(): void;
/** The same, if the condition is known to hold. An unknown size or offset is assumed to fit. */
export function $throwIf(condition: boolean): void;
/** Counts as a write to state that is not modelled, such as the time in a `Date`. */
export function $touch(target: unknown): void;
/** From now on, any property of the target may also be this value. */
export function $havoc(target: unknown, value: unknown): void;
/** A promise is rejected, perhaps with nobody to handle it. */
export function $reject(): void;
/** Keeps the statement, saying that the analysis does not follow this. */
export function $giveUp(subject: string): never;

export function $isArray(value: unknown): boolean;
export function $isArguments(value: unknown): boolean;
/** Tests for one of the kinds in `model/signatures.ts`. An opaque value is of every kind. */
export function $is(value: unknown, kind: string): boolean;
export function $isObject(value: unknown): boolean;
/** An object whose properties the analysis knows, other than a built-in. */
export function $isOwnObject(value: unknown): boolean;
/** A value that the analysis cannot look into. */
export function $isOpaque(value: unknown): boolean;
/** Leaves out the primitives, once a condition has ruled them out. */
export function $objects(value: unknown): unknown;
/** Leaves out `undefined`, which a read at an unknown index adds. */
export function $present(value: unknown): unknown;
/** Any one of the items that a list really has. */
export function $anyItem(list: unknown): unknown;

/** Coercions, which may run `valueOf` or `toString`. */
export function $primitive(value: unknown): unknown;
export function $text(value: unknown): string;
/** Computes a function of `../host.ts`, such as "Math.floor". */
export function $host(name: string, self: unknown, args: unknown): unknown;
export function $hostNames(namespace: string, age: "es5" | "recent"): string[];
export function $symbol(): symbol;
export function $registeredSymbol(name: string): symbol;
/** A string that is the same for two values exactly when a `Map` takes them for the same key. */
export function $identity(value: unknown): string;
