import type { Outline } from "../../../syntax";
import { Scope } from "./scopes";

/** The module at hand, a dependency whose source was read, or the prelude. */
export class Module {
  readonly topLevel: Scope;
  /** The dependencies whose functions ran while it loaded. Their closures may hold its objects. */
  readonly called = new Set<Module>();
  /** The exports of a dependency that lead to hidden work. */
  readonly hidingExports = new Set<string>();

  constructor(
    readonly kind: "own" | "dependency" | "prelude",
    readonly outline: Outline,
    /** Only a dependency has one. */
    readonly path?: string,
  ) {
    this.topLevel = new Scope(undefined, outline.program, this);
  }
}
