import type * as t from "@babel/types";
import { builtIns } from "./builtins/world";
import type { Settings } from "./facts";
import { createFunction } from "./interpret/objects/allocation";
import { Machine, type DependencyLoader } from "./machine";
import { UnitLog } from "./machine/unit-log";
import { Module } from "./model/modules";
import { HAVOC, Outside, PROXY } from "./model/outside";
import { Variable, type VariableKind } from "./model/scopes";
import { NEVER, UNDEFINED, type Value } from "./model/values";
import {
  hasNoSideEffectsComment,
  hasWhenCalledComment,
  hoistedVars,
  importedName,
  isReassigned,
  isTypeImport,
  type Unit,
} from "../../syntax";

/** A machine in the state in which the module's first statement finds it: all names hoisted, nothing run. */
export function prepareMachine(module: Module, settings: Settings, loadDependency: DependencyLoader): Machine {
  const m = new Machine(module, settings, builtIns(), loadDependency);
  for (const unit of m.outline.units) hoistUnit(m, unit);
  allowForEarlyCalls(m);
  return m;
}

function declareTopLevel(m: Machine, name: string, kind: VariableKind, value: Value): void {
  // A function outranks the `var` or the namespace that shares its name.
  if (kind !== "function" && m.topLevel.variables.has(name)) return;
  m.topLevel.variables.set(name, new Variable({ born: 0, origin: m.originOf(name) }, name, kind, m.topLevel, value));
}

function hoistUnit(m: Machine, unit: Unit): void {
  switch (unit.kind) {
    case "function": {
      m.log = new UnitLog(m.originOf(...unit.names));
      const closure = createFunction(m, unit.node, m.topLevel);
      m.mark(closure, "isVouched", hasNoSideEffectsComment(unit.node) || hasNoSideEffectsComment(unit.statement));
      return declareTopLevel(m, unit.names[0]!, "function", [closure]);
    }
    case "declarator": {
      const { kind } = unit.declaration;
      for (const name of unit.names) {
        if (kind === "var" && !m.topLevel.variables.has(name) && unit.node.init) m.undeclared.add(name);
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

function hoistImports(m: Machine, { specifiers, source, phase }: t.ImportDeclaration): void {
  for (const specifier of specifiers) {
    if (isTypeImport(specifier)) continue;
    const { local } = specifier;
    const imported = importedName(specifier);
    const isVouched = hasWhenCalledComment(specifier) || hasWhenCalledComment(local);
    const value = new Outside({
      source: "import",
      name: local.name,
      node: local,
      importer: m.module.path,
      module: source.value,
      imported,
      isVouched,
    });
    // The first read from a deferred import runs its module.
    declareTopLevel(m, local.name, "import", [phase === "defer" ? PROXY : value]);
  }
}

/** In `var cache; export function get() { return (cache ??= {}); }` another module may have filled the cache already. */
function allowForEarlyCalls(m: Machine): void {
  if (m.isPlainlyInNoCycle) return;
  for (const variable of m.topLevel.variables.values()) {
    if (variable.kind === "var" && isReassigned(m.outline.earlyNames.get(variable.name)) && m.mayBeInCycle) {
      m.overwrite(variable, [undefined, ...HAVOC]);
    }
  }
}
