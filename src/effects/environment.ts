import type * as t from "@babel/types";
import { builtIns } from "./builtins/world";
import type { Settings } from "./facts";
import { createFunction } from "./interpret/allocation";
import { Ledger } from "./ledger";
import { Machine } from "./machine";
import type { Origin } from "./model/cells";
import { Outside, TAMPERED } from "./model/outside";
import { Scope, Variable, type VariableKind } from "./model/scopes";
import { NEVER, UNDEFINED, type Value } from "./model/values";
import { hasNoSideEffectsComment, hasWhenCalledComment } from "./syntax/comments";
import { importedName, isTypeImport } from "./syntax/declarations";
import { hoistedVars } from "./syntax/layouts";
import { isReassigned } from "./syntax/mentions";
import type { Outline } from "./syntax/outline";
import type { Unit } from "./syntax/units";

export const originOf = (...owners: string[]): Origin => ({ owners: new Set(owners), isKept: false });

/** A machine in the state in which the module's first statement finds it: all names hoisted, nothing run. */
export function prepareMachine(outline: Outline, settings: Settings): Machine {
  const m = new Machine(outline, settings, new Scope(undefined, outline.program), builtIns(), new Ledger(originOf()));
  for (const unit of outline.units) hoistUnit(m, unit);
  if (m.mayBeInCycle) allowForEarlyCalls(m);
  return m;
}

function declareTopLevel(m: Machine, name: string, kind: VariableKind, value: Value): void {
  // A function outranks the `var` or the namespace that shares its name.
  if (kind !== "function" && m.module.variables.has(name)) return;
  m.module.variables.set(name, new Variable({ born: 0, origin: originOf(name) }, name, kind, m.module, value));
}

function hoistUnit(m: Machine, unit: Unit): void {
  switch (unit.kind) {
    case "function": {
      m.ledger = new Ledger(originOf(...unit.names));
      const closure = createFunction(m, unit.node, m.module);
      closure.isExcused = hasNoSideEffectsComment(unit.node) || hasNoSideEffectsComment(unit.statement);
      return declareTopLevel(m, unit.names[0]!, "function", [closure]);
    }
    case "declarator": {
      const { kind } = unit.declaration;
      for (const name of unit.names) {
        declareTopLevel(m, name, kind === "var" || kind === "let" ? kind : "const", kind === "var" ? UNDEFINED : NEVER);
      }
      return;
    }
    case "class":
    case "default":
      return declareTopLevel(m, unit.names[0]!, "let", NEVER);
    case "statement":
      for (const name of [...unit.names, ...hoistedVars([unit.node])]) declareTopLevel(m, name, "var", UNDEFINED);
      return;
    case "passive":
      if (unit.node.type === "ImportDeclaration" && !isTypeImport(unit.node)) hoistImports(m, unit.node);
  }
}

function hoistImports(m: Machine, { specifiers, source }: t.ImportDeclaration): void {
  for (const specifier of specifiers) {
    if (isTypeImport(specifier)) continue;
    const { local } = specifier;
    const imported = importedName(specifier);
    const isExcused = hasWhenCalledComment(specifier) || hasWhenCalledComment(local);
    const value = new Outside({
      source: "import",
      name: local.name,
      node: local,
      module: source.value,
      imported,
      isExcused,
    });
    declareTopLevel(m, local.name, "import", [value]);
  }
}

/** In `var cache; export function get() { return (cache ??= {}); }` another module may have filled the cache already. */
function allowForEarlyCalls(m: Machine): void {
  for (const variable of m.module.variables.values()) {
    if (variable.kind === "var" && isReassigned(m.outline.earlyNames.get(variable.name))) {
      variable.value = [undefined, ...TAMPERED];
    }
  }
}
