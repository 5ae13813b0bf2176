import type * as t from "@babel/types";

/** A place in one of the build's chunks. */
export interface Site {
  readonly chunk: string;
  readonly node: t.Node;
}

export type ReasonCode =
  | "named"
  | "built-key"
  | "keep-option"
  | "host"
  | "setter"
  | "not-editable"
  | "extends-outside"
  | "handed-out"
  | "indexed"
  | "enumerated"
  | "copied"
  | "lost";

/** Why a member stays. */
export interface Reason {
  readonly code: ReasonCode;
  readonly site?: Site | undefined;
}

/** Code that is removed unless something is found to need it. It is not even looked at until then. */
export interface Region extends Site {
  isLive: boolean;
  readonly visit: () => void;
}

/** A function that an object holds under a fixed name. */
export interface Member extends Region {
  readonly name: string;
  /** The class or the object, as the code spells it. */
  readonly owner: string | undefined;
  /** Its functions: a getter and a setter, or one value. */
  readonly values: readonly t.Node[];
  readonly isAccessor: boolean;
  readonly isEnumerable: boolean;
  reason?: Reason;
}
