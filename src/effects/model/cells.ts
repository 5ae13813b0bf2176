import type { Module } from "./modules";
import type { Slot } from "./values";

/** Who answers for a piece of state: a write to it must stay whenever one of these names stays. */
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
  /** Seen by code that is trusted not to keep it: the contents are unknown, but it is still ours. */
  Glimpsed: 1,
  Escaped: 2,
} as const;
export type Exposure = (typeof Exposure)[keyof typeof Exposure];

/** When and by whom something was made. */
export interface Birth {
  readonly born: number;
  readonly origin: Origin;
}

/** Anything with state that a write can change: an object, a variable, or what an import returned. */
export class Holder implements Birth {
  readonly born: number;
  origin: Origin;
  /** It stands for all that one place in a summarised loop makes, so no write replaces its contents. */
  isMany = false;
  exposure: Exposure = Exposure.Private;

  constructor({ born, origin }: Birth) {
    this.born = born;
    this.origin = origin;
  }
}

/** One location. Only the timeline writes to it, so that every write can be undone. */
export interface Cell<S extends Slot = Slot> {
  readonly holder: Holder;
  value: readonly S[];
  /** The epoch in which the timeline last saved the value. */
  savedIn: number;
}

export const createCell = <S extends Slot>(holder: Holder, value: readonly S[]): Cell<S> => ({
  holder,
  value,
  savedIn: 0,
});
