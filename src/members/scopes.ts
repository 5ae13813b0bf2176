import type * as t from "@babel/types";
import { Flow } from "./flow";
import type { Region } from "./regions";
import type { Token } from "./tokens";

export class Variable {
  readonly flow = new Flow();
  isLive = false;
  /** The code that is needed once the variable is. */
  waiting: Region[] | undefined;
  /** Gets an item if the variable is ever given another value than its first. */
  reassignments: Flow | undefined;
  /** The value that it is declared with, if it has only one declaration. */
  initial: t.Node | null | undefined;
}

/** What `this`, `super`, `arguments` and `return` refer to. */
export interface Activation {
  readonly self: Flow;
  /** The running function. At the top level there is none. */
  readonly callee?: Token;
  /** The object whose prototype `super` means. */
  readonly home?: Token | undefined;
  /** What `super()` calls. */
  readonly parent?: Flow | undefined;
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  activation: Activation;
  /** Where a `return` puts its value. */
  result: Flow;

  constructor(
    readonly chunk: { readonly name: string; readonly isStrict: boolean },
    readonly parent: Scope | undefined,
    activation = parent!.activation,
  ) {
    this.activation = activation;
    this.result = parent?.result ?? new Flow();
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

  inner(): Scope {
    return new Scope(this.chunk, this);
  }
}
