import type * as t from "@babel/types";
import { Allocation, type Birth, type Cell } from "./cells";
import type { Module } from "./modules";
import type { Obj, PrivateKey } from "./objects";
import type { Atom, Value } from "./values";

export type VariableKind = "var" | "let" | "const" | "function" | "import";

/** Its value is empty until its declaration has run. */
export class Variable extends Allocation implements Cell<Atom> {
  readonly allocation = this;
  readonly savedIn = 0;
  /** Unseen code holds a closure that assigns it. */
  readonly isVolatile: boolean = false;

  constructor(
    birth: Birth,
    readonly name: string,
    readonly kind: VariableKind,
    readonly scope: Scope,
    readonly value: Value,
  ) {
    super(birth);
  }

  get isTopLevel(): boolean {
    return this.scope.node.type === "Program";
  }
}

/** What `super` means inside a method, a constructor or a field. */
export interface Method {
  readonly home: Obj | undefined;
  readonly callee?: Obj;
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  method: Method | undefined;
  privateKeys: Map<string, PrivateKey> | undefined;

  constructor(
    readonly parent: Scope | undefined,
    readonly node: t.Node,
    /** The module whose code this is. */
    readonly module: Module = parent!.module,
  ) {
    this.method = parent?.method;
    this.privateKeys = parent?.privateKeys;
  }

  get isBuiltIn(): boolean {
    return this.module.kind === "prelude";
  }

  find(name: string): Variable | undefined {
    let variable = this.variables.get(name);
    for (let scope = this.parent; scope && !variable; scope = scope.parent) variable = scope.variables.get(name);
    return variable;
  }
}
