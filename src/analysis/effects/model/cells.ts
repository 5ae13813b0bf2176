import type { Module } from "./modules";
import type { Slot } from "./values";

/**
 * The owners of all that one unit made. After `const a = { b: {} }` both objects are owned by `a`,
 * so `a.b.k = 1` must stay in a bundle exactly when `a` does.
 */
export interface Origin {
  readonly owners: Set<string>;
  /** A unit that always runs made it, so no name can stand for it. */
  isKept: boolean;
  /** The module whose loading made it. A built-in has none. */
  readonly module?: Module;
}

export const BUILT_IN: Origin = { owners: new Set(), isKept: true };

/** How far code that we cannot see has got hold of something. */
export const Exposure = {
  Private: 0,
  /** Seen by unseen code that is vouched not to keep it: the contents are unknown, but it is still ours. */
  Borrowed: 1,
  Escaped: 2,
} as const;
export type Exposure = (typeof Exposure)[keyof typeof Exposure];

/** When and by whom something was made. */
export interface Birth {
  readonly born: number;
  readonly origin: Origin;
}

/** Anything that is made at some time and has state: an object, a variable, or what an unread import returned. */
export class Allocation implements Birth {
  readonly born: number;
  readonly origin: Origin;
  /** It stands for all that one place in a summarised loop makes, so no write replaces its contents. */
  readonly isMany: boolean = false;
  readonly exposure: Exposure = Exposure.Private;

  constructor({ born, origin }: Birth) {
    this.born = born;
    this.origin = origin;
  }
}

/** One location. Only the timeline writes to it, so that every write can be undone. */
export interface Cell<S extends Slot = Slot> {
  readonly allocation: Allocation;
  readonly value: readonly S[];
  /** The epoch in which the timeline last saved the value. */
  readonly savedIn: number;
}

/** The model's fields are read-only to all but the `Machine` and its `Timeline`, which go through this. */
export const unlocked = <Thing>(thing: Thing): { -readonly [Field in keyof Thing]: Thing[Field] } => thing;

export const createCell = <S extends Slot>(allocation: Allocation, value: readonly S[]): Cell<S> => ({
  allocation,
  value,
  savedIn: 0,
});
