import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import type { Closure } from "../../model/objects";
import { DEPENDENCY_STATE, HAVOC, Outside, PROXY } from "../../model/outside";
import { Variable, type Scope } from "../../model/scopes";
import { isObj, join, NEVER, UNDEFINED, type Value } from "../../model/values";
import { isLazyDefinition, isReassigned } from "../../../../syntax";
import { throwError } from "../control";
import { isSettled, onlyReplacesItself, withoutResults } from "../imports/beliefs";
import { linkUsed } from "../imports/linking";
import { escape } from "../outside/exposure";
import { runForeignGetter } from "../outside/reads";

type Name = t.Identifier | t.JSXIdentifier;

const GLOBAL_CONSTANTS = new Map<string, Value>([
  ["undefined", UNDEFINED],
  ["NaN", [NaN]],
  ["Infinity", [Infinity]],
]);

export function readName(m: Machine, node: Name, scope: Scope): Value {
  const variable = scope.find(node.name);
  if (variable) return readVariable(m, variable, node);
  const { bundle } = m.settings;
  if (scope.module !== m.module || !bundle?.isOuterName(node.name)) return readGlobal(m, node);
  // Only of an import is it assumed that its getters do nothing.
  return bundle.outerNamesAreImports ? HAVOC : [...HAVOC, PROXY];
}

export function readVariable(m: Machine, variable: Variable, node: t.Node): Value {
  if (m.isFromDependency(variable)) return readOfDependency(m, variable, node);
  if (variable.scope === m.topLevel) m.log.reads.add(variable.name);
  noteEarlyUse(m, variable);
  if (variable.isVolatile || (m.isStale(variable) && mayStillChange(variable))) {
    return join(variable.value, HAVOC);
  }
  return variable.value.length > 0 ? variable.value : throwError(m, node, "ReferenceError");
}

function noteEarlyUse(m: Machine, { scope, name, value }: Variable): void {
  if (scope === m.topLevel && (value.length === 0 || (!m.context.frame && m.undeclared.has(name)))) {
    m.log.usesUndeclared = true;
  }
}

function readOfDependency(m: Machine, variable: Variable, node: t.Node): Value {
  if (variable.value.length > 0 && isSettled(variable)) return linkUsed(m, withoutResults(variable.value), node);
  return replacementOf(m, variable)?.value ?? DEPENDENCY_STATE;
}

/** A function that replaces itself calls the replacement at once, so that write must be seen, though not by others. */
function replacementOf(m: Machine, variable: Variable): Variable | undefined {
  if (!m.replacements.has(variable) && variable.value.length > 0 && onlyReplacesItself(variable)) {
    const { name, kind, scope, value } = variable;
    m.replacements.set(variable, new Variable({ born: 0, origin: m.originOf() }, name, kind, scope, value));
  }
  return m.replacements.get(variable);
}

function writeOfDependency(m: Machine, variable: Variable, value: Value, node: t.Node): void {
  const replacement = replacementOf(m, variable);
  if (replacement && replacesItself(m, replacement, value)) return m.put(replacement, value);
  m.raise("outside-write", node, { subject: variable.name, culprit: { source: "import" } });
  escape(m, value);
}

function mayStillChange({ name, kind, scope, value }: Variable): boolean {
  if (value.length === 0 || kind === "var") return true;
  return kind !== "const" && kind !== "import" && isReassigned(scope.module.outline.usesOf(name, scope.node));
}

function readGlobal(m: Machine, node: Name): Value {
  const { name } = node;
  // The prelude's helpers begin with `$`, and are not globals.
  const known =
    GLOBAL_CONSTANTS.get(name) ?? (name.startsWith("$") ? undefined : m.builtIns.variables.get(name)?.value);
  if (known && !m.patchedGlobals.has(name)) return known;
  runForeignGetter(m, NEVER, name, node);
  return join(known ?? NEVER, globalAt(m, node, name));
}

/** One value for each place, so that a report can point at the place and a loop can settle. */
export function globalAt(m: Machine, node: t.Node, name: string): Value {
  let value = m.globals.get(node);
  if (!value) m.globals.set(node, (value = [new Outside({ source: "global", name, node })]));
  return value;
}

export function readThis(m: Machine, node: t.Node, scope: Scope): Value {
  const variable = scope.find("this");
  if (variable) return readVariable(m, variable, node);
  // A file with no import or export may well be run as CommonJS or as a script.
  if (scope.module.outline.hasModuleSyntax) return UNDEFINED;
  m.within({ isVouched: false }, () => m.raise("script-this", node));
  return globalAt(m, node, "this");
}

/** `isDeclaring` is for the declaration's own first write, which `const` and the dead zone allow. */
export function writeName(m: Machine, node: t.Identifier, value: Value, scope: Scope, isDeclaring: boolean): void {
  const variable = scope.find(node.name);
  if (!variable) {
    m.patchedGlobals.add(node.name);
    m.raise("outside-write", node, { subject: node.name, culprit: { source: "global", root: node } });
    return escape(m, value);
  }
  if (m.isFromDependency(variable)) return writeOfDependency(m, variable, value, node);
  if (!isDeclaring) {
    noteEarlyUse(m, variable);
    if (variable.kind === "const" || variable.kind === "import") throwError(m, node, "TypeError");
    if (variable.value.length === 0 && !m.isStale(variable)) throwError(m, node, "ReferenceError");
    if (replacesItself(m, variable, value)) {
      return m.within({ isVouched: true }, () => m.store(variable, value, node));
    }
  }
  m.store(variable, value, node);
}

/** `function link(a, b) { link = Object.setPrototypeOf; return link(a, b); }` */
function replacesItself(m: Machine, variable: Variable, value: Value): boolean {
  const running = m.context.frame?.callee;
  const isFunction =
    value.some((atom) => isObj(atom) && atom.callable) && !value.some((atom) => isObj(atom) && !atom.callable);
  return (
    running !== undefined &&
    isFunction &&
    variable.value.includes(running) &&
    !(variable.scope === m.topLevel && m.outline.exported.has(variable.name)) &&
    isRunningLazyDefinition(m, variable)
  );
}

function isRunningLazyDefinition(m: Machine, { name }: Variable): boolean {
  const { node } = m.context.frame!.callee.callable as Closure;
  return node !== undefined && isLazyDefinition(node, name);
}
