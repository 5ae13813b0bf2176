import type * as t from "@babel/types";
import { prepareMachine } from "./environment";
import { idleFact, type Cause, type Fact, type Settings } from "./facts";
import { NeededUsers } from "../needs";
import { attempt, type Completion } from "./interpret/control";
import { callValue } from "./interpret/functions/calls";
import { findHidingImports } from "./interpret/imports/hidden-work";
import { noteAnnotation } from "./interpret/nodes/call-expressions";
import { evaluateClass } from "./interpret/nodes/classes";
import { discard, evaluate } from "./interpret/nodes/expressions";
import { execute, executeDeclarator } from "./interpret/nodes/statements";
import { escape, exposeToCycle, resolve, yieldControl } from "./interpret/outside/exposure";
import { giveUp, GiveUp } from "./limits";
import type { Machine } from "./machine";
import { UnitLog } from "./machine/unit-log";
import { Exposure } from "./model/cells";
import { Module } from "./model/modules";
import { HAVOC } from "./model/outside";
import type { HeapSnapshot } from "./model/timeline";
import { isObj, UNDEFINED } from "./model/values";
import { concludeUnit, findDiscardedResults } from "./ownership";
import type { Reader, UnreadReason } from "./reader";
import {
  commentBearers,
  findDirectEval,
  findDrainers,
  findTopLevelOnly,
  hasKeepComment,
  isReassigned,
  Outline,
  unwrap,
  Use,
  type Unit,
} from "../../syntax";

export interface Analysis {
  readonly outline: Outline;
  /** One for each unit, in order. */
  readonly facts: readonly Fact[];
  /** The module's own functions that ran as it loaded. */
  readonly calledFunctions: ReadonlySet<t.Node>;
  /** Asking may read other files. */
  mayBeInCycle(): boolean;
  /** What would happen if this top-level name's value were called, once the module has loaded? */
  causesOfCalling(name: string, node: t.Node): readonly Cause[];
  /** The functions and imports with a side effect that terser overlooks and no fact records. Reads the imports that `freed` use. */
  hidingNames(freed: readonly Unit[]): readonly string[];
}

/** Works out what each unit of a module does when it loads. Runs none of its code, and changes no node. */
export function analyze(outline: Outline, settings: Settings): Analysis {
  const m = prepareMachine(new Module("own", outline), settings, loadDependency);
  const facts = analyzeUnits(m);
  return {
    outline,
    facts,
    calledFunctions: m.calledFunctions,
    mayBeInCycle: () => m.mayBeInCycle,
    causesOfCalling: (name, node) => causesOfCalling(m, name, node),
    hidingNames: (freed) => hidingNames(m, freed),
  };
}

/** Interprets a dependency's top level to learn its values. Its side effects are ignored, since it is not rewritten. */
function loadDependency(path: string, program: t.Program, reader: Reader): Module | UnreadReason {
  const module = new Module("dependency", new Outline(program), path);
  if (!module.outline.hasModuleSyntax) return "commonjs";
  // A direct `eval` could assign any of its variables.
  if (module.outline.usesOf("eval", program) && findDirectEval(program)) return "too-complex";
  const m = prepareMachine(module, { trust: "source", reader, pure: [], keep: [] }, loadDependency);
  const { names } = new NeededUsers(module.outline, analyzeUnits(m)).addAll(hidingNames(m, []));
  for (const [exported, local] of module.outline.localNames) if (names.has(local)) module.hidingExports.add(exported);
  return module;
}

const hidingNames = (m: Machine, freed: readonly Unit[]) => [
  ...findDrainers(m.outline),
  ...findHidingImports(m, freed),
];

const analyzeUnits = (m: Machine): Fact[] =>
  m.outline.units.map((unit) =>
    unit.kind === "function" || unit.kind === "passive" ? idleFact(unit) : analyzeUnit(m, unit),
  );

function analyzeUnit(m: Machine, unit: Unit): Fact {
  const initializer = unit.kind === "declarator" ? unit.node.init : unit.kind === "default" ? unit.node : undefined;
  const refutedGuesses = new Set<t.Node>();
  m.budget.startUnit();
  for (const name of unit.names) m.undeclared.delete(name);
  for (;;) {
    const start = m.begin(
      new UnitLog(m.originOf(...unit.names), initializer ? unwrap(initializer) : undefined, refutedGuesses),
    );
    if (!runToEnd(m, unit.node, () => runUnit(m, unit))) {
      forget(m, unit, start);
      break;
    }
    // The guess covers `const a = make()`, but a bare `make()` is there for its effect. Only now is it known
    // which results were stored, so run the unit again with no guess for the other calls.
    const discarded = findDiscardedResults(m, start);
    if (discarded.length === 0) break;
    for (const call of discarded) refutedGuesses.add(call);
    m.timeline.rewind(start);
  }
  if (m.module.kind === "own") keepTopLevelSyntax(m, unit);
  if (commentBearers(unit).some(hasKeepComment)) {
    m.log.causes.unshift({ code: "keep-comment", node: unit.node, chain: [] });
    m.log.calls.clear();
  }
  return concludeUnit(m, unit);
}

function keepTopLevelSyntax({ log }: Machine, unit: Unit): void {
  const node = log.causes.every(({ isVouched }) => isVouched) ? findTopLevelOnly(unit.node) : undefined;
  if (!node) return;
  const isReturn = node.type === "ReturnStatement";
  log.causes.push({ code: isReturn ? "unknown-syntax" : "await", node, chain: [] });
}

/** Returns false, with a cause in the log, if the code was not followed to its end. */
function runToEnd(m: Machine, node: t.Node, run: () => Completion): boolean {
  const { log } = m;
  try {
    if (!attempt(m, run)) return true;
    if (log.causes.length === 0) log.causes.push({ ...(log.guards[0] ?? { node, chain: [] }), code: "throw" });
  } catch (error) {
    if (!(error instanceof GiveUp)) throw error;
    log.causes.push({ code: error.code, node, subject: error.subject, chain: [], isVouched: m.context.isVouched });
  }
  return false;
}

function runUnit(m: Machine, unit: Unit): Completion {
  const module = m.topLevel;
  if (m.settings.bundle?.isSkipped(unit)) giveUp("limit", "it is a whole program");
  switch (unit.kind) {
    case "declarator":
      return void executeDeclarator(m, unit.node, unit.declaration, module, unit.statement);
    case "class":
    case "default": {
      const value = unit.kind === "class" ? evaluateClass(m, unit.node, module) : evaluate(m, unit.node, module);
      return void m.store(module.variables.get(unit.names[0]!)!, value, unit.node);
    }
    case "expression":
      noteAnnotation(m, unit.statement);
      return void discard(m, unit.node, module);
    default:
      return execute(m, unit.node, module);
  }
}

/** We do not know how far the unit got, so we treat it as unseen code that was handed every name that it mentions. */
function forget(m: Machine, unit: Unit, start: HeapSnapshot): void {
  m.timeline.rewind(start);
  m.begin(m.log);
  m.log.calls.clear();
  const mentions = new Map(m.outline.freeNames(unit.node));
  for (const name of unit.names) mentions.set(name, (mentions.get(name) ?? 0) | Use.Declared);
  const variables = resolve(m.topLevel, mentions);
  for (const [variable, uses] of variables) {
    if (isReassigned(uses)) m.mark(variable, "isVolatile", true);
    if (uses & Use.Declared) {
      m.overwrite(variable, [...variable.value.filter((atom) => atom !== HAVOC[0]), ...HAVOC]);
    }
  }
  escape(
    m,
    variables.map(([variable]) => variable),
  );
  exposeToCycle(m, Exposure.Escaped);
  yieldControl(m);
}

function causesOfCalling(m: Machine, name: string, node: t.Node): readonly Cause[] {
  const callee = m.topLevel.variables.get(name)?.value ?? HAVOC;
  m.budget.startUnit();
  const start = m.begin(new UnitLog(m.originOf()));
  const isClass = callee.some((atom) => isObj(atom) && atom.callable?.kind === "closure" && atom.callable.class);
  const call = {
    node,
    self: isClass ? UNDEFINED : HAVOC,
    args: { items: [], rest: HAVOC },
    newTarget: isClass ? callee : undefined,
  };
  runToEnd(m, node, () => void callValue(m, callee, call));
  m.timeline.rewind(start);
  return m.log.causes;
}
