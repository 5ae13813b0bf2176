import { giveUp, LIMITS } from "../limits";
import type { Obj } from "./objects";
import type { OpaqueResult, Outside } from "./outside";

export type Primitive = undefined | null | boolean | number | string | symbol | bigint;
export type PrimitiveType = "boolean" | "number" | "string" | "symbol" | "bigint" | "primitive";

/** A primitive of which only the type is known. */
export class Some {
  readonly kind = "some";
  constructor(
    readonly type: PrimitiveType,
    /** The import's result that it was computed from, so that `` `${make()}` `` counts as storing that. */
    readonly source?: OpaqueResult,
  ) {}
}

/** One thing that a value may be. */
export type Atom = Primitive | Some | Obj | Outside | OpaqueResult;

/** All the things that an expression may yield. Never changed once made. */
export type Value = readonly Atom[];

export class Accessor {
  readonly kind = "accessor";
  constructor(
    readonly getter: Value,
    readonly setter: Value,
  ) {}
}

export const ABSENT = { kind: "absent" } as const;

/** One thing that a property may be. */
export type Slot = Atom | Accessor | typeof ABSENT;
export type Slots = readonly Slot[];

export const NEVER: Value = [];
export const UNDEFINED: Value = [undefined];
export const TRUE: Value = [true];
export const FALSE: Value = [false];
export const BOOLEAN: Value = [true, false];
export const NUMBER: Value = [new Some("number")];
export const STRING: Value = [new Some("string")];
export const SYMBOL: Value = [new Some("symbol")];
export const BIGINT: Value = [new Some("bigint")];
export const PRIMITIVE: Value = [new Some("primitive")];
export const MISSING: Slots = [ABSENT];

export const isKnown = (slot: Slot): slot is Primitive => typeof slot !== "object" || slot === null;
export const isNullish = (slot: Slot): slot is null | undefined => slot === null || slot === undefined;
export const isSome = (slot: Slot): slot is Some => !isKnown(slot) && slot.kind === "some";
export const isPrimitive = (slot: Slot): slot is Primitive | Some => isKnown(slot) || slot.kind === "some";
export const isObj = (slot: Slot): slot is Obj => !isKnown(slot) && slot.kind === "object";
export const isAccessor = (slot: Slot): slot is Accessor => !isKnown(slot) && slot.kind === "accessor";
export const isAtom = (slot: Slot): slot is Atom => slot !== ABSENT && !isAccessor(slot);

/** An outside value, or one that an import returned: it may be anything at all. */
export const isOpaque = (slot: Slot): slot is Outside | OpaqueResult =>
  !isKnown(slot) && (slot.kind === "outside" || slot.kind === "result");

export const isSingleKnown = (value: Value): value is readonly [Primitive] => value.length === 1 && isKnown(value[0]);

/** A string, unless it is so long that doubling it again and again would fill the memory. */
export const boundedString = (text: string): Value => (text.length > LIMITS.stringLength ? STRING : [text]);

function summaryOf(slot: Slot): Slot | undefined {
  if (typeof slot === "string") return STRING[0];
  return typeof slot === "number" ? NUMBER[0] : typeof slot === "bigint" ? BIGINT[0] : undefined;
}

const MOST_KNOWN_OF_A_TYPE = 12;

function covers(slots: Slots, slot: Slot): boolean {
  const summary = summaryOf(slot);
  if (!summary) return slots.includes(slot);
  for (const other of slots) if (Object.is(other, slot) || other === summary) return true;
  return false;
}

/** Either of two values. Returns `a` itself when `b` adds nothing, which is how fixed points are noticed. */
export function join<S extends Slot>(a: readonly S[], b: readonly S[], mostKnown = MOST_KNOWN_OF_A_TYPE): readonly S[] {
  if (a === b) return a;
  if (a.length === 0) return b;
  let joined = a;
  for (const slot of b) {
    if (covers(joined, slot)) continue;
    const type = typeof slot;
    const summary = summaryOf(slot) as S | undefined;
    const others = summary ? joined.filter((other) => typeof other !== type) : joined;
    joined = summary && joined.length - others.length >= mostKnown ? [...others, summary] : [...joined, slot];
  }
  if (joined.length > LIMITS.width) giveUp("limit", "one value may be too many different things");
  return joined;
}

/** Like `join`, but a second number or string stands for all of them, so that counters settle at once. */
export const widen = <S extends Slot>(a: readonly S[], b: readonly S[]): readonly S[] => join(a, b, 1);

export function joinAll<Item>(items: Iterable<Item>, valueOf: (item: Item) => Value): Value {
  let joined = NEVER;
  for (const item of items) joined = join(joined, valueOf(item));
  return joined;
}

/** The arguments of a call, or the items of a list: some known by position, then any number of `rest`. */
export interface List {
  readonly items: readonly Value[];
  readonly rest?: Value | undefined;
}

export const NO_ARGUMENTS: List = { items: [] };
export const listOf = (...items: Value[]): List => ({ items });
export const itemAt = ({ items, rest }: List, at: number): Value =>
  items[at] ?? (rest ? join(rest, UNDEFINED) : UNDEFINED);
export const itemsFrom = ({ items, rest }: List, at: number): List => ({ items: items.slice(at), rest });
export const atomsOf = ({ items, rest = NEVER }: List): Value => [...items.flat(), ...rest];
