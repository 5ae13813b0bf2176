import type * as t from "@babel/types";
import type { HelperKind, Lookup } from "../../syntax";
import { PointsToSet, Latch } from "./points-to";
import type { AllocationSite } from "./allocations";

/** One getter of a namespace object. */
export interface Export {
  readonly needed: Latch;
  /** The variable that it returns, if it is only a name. */
  readonly local: Variable | undefined;
}

export interface Definition {
  readonly variable: Variable;
  readonly scope: Scope;
}

export class Variable {
  readonly pointsTo = new PointsToSet();
  /** Live code mentions it, so its declaration stays. */
  readonly needed = new Latch();
  /** Live code takes its value, and may do anything with that. */
  readonly taken = new Latch();
  /** It is given another value than its first. */
  readonly reassigned = new Latch();
  /** The value that it is declared with, if it has only one declaration. */
  initial: t.Node | null | undefined;
  /** The exports, if it holds a module's namespace object. */
  namespace: ReadonlyMap<string, Export> | undefined;
  /** The compiler's helper that it holds, or false once it is known to hold none. */
  helper: HelperKind | false | undefined;
  /** For an import or an export, a chunk's own variable. */
  standsFor: Definition | undefined;
}

/** What `this`, `super`, `arguments` and `return` refer to. */
export interface Activation {
  readonly self: PointsToSet;
  /** The running function. At the top level there is none. */
  readonly callee?: AllocationSite;
  /** The object whose prototype `super` means. */
  readonly home?: AllocationSite | undefined;
  /** What `super()` calls. */
  readonly parent?: PointsToSet | undefined;
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  activation: Activation;
  /** Where a `return` puts its value. */
  result: PointsToSet;
  isStrict: boolean;

  constructor(
    readonly chunk: { readonly name: string; readonly code: string; readonly isStrict: boolean },
    readonly parent: Scope | undefined,
    activation = parent!.activation,
  ) {
    this.activation = activation;
    this.result = parent?.result ?? new PointsToSet();
    this.isStrict = (parent ?? chunk).isStrict;
  }

  declare(name: string): Variable {
    let variable = this.variables.get(name);
    if (!variable) this.variables.set(name, (variable = new Variable()));
    return variable;
  }

  find(name: string): Variable | undefined {
    let variable = this.variables.get(name);
    for (let scope = this.parent; scope && !variable; scope = scope.parent) variable = scope.variables.get(name);
    return variable;
  }

  /** Where a name is declared, which may be in another chunk. */
  definitionOf(name: string): Definition | undefined {
    const variable = this.variables.get(name);
    return variable ? (variable.standsFor ?? { variable, scope: this }) : this.parent?.definitionOf(name);
  }

  get lookup(): Lookup {
    return (name) => {
      const variable = this.definitionOf(name)?.variable;
      return variable && (variable.initial ?? null);
    };
  }

  inner(): Scope {
    return new Scope(this.chunk, this);
  }
}
