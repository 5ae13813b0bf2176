import type * as t from "@babel/types";
import { prepareMachine } from "./environment";
import type { Cause, Fact, Settings } from "./facts";
import { noteAnnotation } from "./interpret/call-expressions";
import { callValue } from "./interpret/calls";
import { evaluateClass } from "./interpret/classes";
import { attempt, type Completion } from "./interpret/control";
import { escape, exposeToCycle, resolve, yieldControl } from "./interpret/exposure";
import { evaluate } from "./interpret/expressions";
import { execute, executeDeclarator } from "./interpret/statements";
import { Ledger } from "./ledger";
import { GiveUp } from "./limits";
import type { Machine } from "./machine";
import { Exposure } from "./model/cells";
import { Module } from "./model/modules";
import { TAMPERED } from "./model/outside";
import type { Moment } from "./model/timeline";
import { isObj, UNDEFINED } from "./model/values";
import { concludeUnit, findDiscardedResults } from "./ownership";
import type { Reader, UnreadReason } from "./reader";
import { hasKeepComment } from "./syntax/comments";
import { isReassigned, Use } from "./syntax/mentions";
import { Outline } from "./syntax/outline";
import { commentBearers, type Unit } from "./syntax/units";
import { unwrap } from "./syntax/walk";

export interface Analysis {
  readonly outline: Outline;
  /** One for each unit, in order. */
  readonly facts: readonly Fact[];
  /** What would happen if this top-level name's value were called, once the module has loaded? */
  causesOfCalling(name: string, node: t.Node): readonly Cause[];
}

const NO_NAMES: ReadonlySet<string> = new Set();

/** Works out what each unit of a module does when it loads. Runs none of its code, and changes no node. */
export function analyze(outline: Outline, settings: Settings): Analysis {
  const m = prepareMachine(new Module("own", outline), settings);
  const facts = outline.units.map((unit): Fact => {
    if (runsAtLoad(unit)) return analyzeUnit(m, unit);
    return { unit, causes: [], assigned: NO_NAMES, mutated: NO_NAMES, reads: NO_NAMES, holders: [], pureCalls: [] };
  });
  return { outline, facts, causesOfCalling: (name, node) => causesOfCalling(m, name, node) };
}

/** Interprets a dependency's top level to learn its values. What it does to the outside is not our business. */
export function loadDependency(path: string, program: t.Program, reader: Reader): Module | UnreadReason {
  const module = new Module("dependency", new Outline(program), path);
  if (!module.outline.hasModuleSyntax) return "commonjs";
  // A direct `eval` could assign any of its variables.
  if (module.outline.usesOf("eval", program)) return "too-complex";
  const m = prepareMachine(module, { trust: "source", reader, pure: [], keep: [] });
  for (const unit of module.outline.units) if (runsAtLoad(unit)) analyzeUnit(m, unit);
  return module;
}

const runsAtLoad = ({ kind }: Unit) => kind !== "function" && kind !== "passive";

function analyzeUnit(m: Machine, unit: Unit): Fact {
  const initializer = unit.kind === "declarator" ? unit.node.init : unit.kind === "default" ? unit.node : undefined;
  const distrusted = new Set<t.Node>();
  m.budget.startUnit();
  for (;;) {
    const start = m.begin(
      new Ledger(m.originOf(...unit.names), initializer ? unwrap(initializer) : undefined, distrusted),
    );
    if (!runToEnd(m, unit.node, () => runUnit(m, unit))) {
      forget(m, unit, start);
      break;
    }
    // A call whose result nobody stores is there for its effect, and may have done anything. Start over, knowing that.
    const discarded = findDiscardedResults(m, start);
    if (discarded.length === 0) break;
    for (const call of discarded) distrusted.add(call);
    m.timeline.rewind(start);
  }
  if (commentBearers(unit).some(hasKeepComment)) {
    m.ledger.causes.unshift({ code: "keep-comment", node: unit.node, chain: [] });
    m.ledger.calls.clear();
  }
  return concludeUnit(m, unit);
}

/** Returns false, with a cause in the ledger, if the code was not followed to its end. */
function runToEnd(m: Machine, node: t.Node, run: () => Completion): boolean {
  const { ledger } = m;
  try {
    if (!attempt(m, run)) return true;
    if (ledger.causes.length === 0) {
      ledger.causes.push({ ...(ledger.complaints[0] ?? { node, chain: [] }), code: "throw" });
    }
  } catch (error) {
    if (!(error instanceof GiveUp)) throw error;
    ledger.causes.push({ code: error.code, node, subject: error.subject, chain: [], isExcused: m.context.isExcused });
  }
  return false;
}

function runUnit(m: Machine, unit: Unit): Completion {
  const module = m.topLevel;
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
      return void evaluate(m, unit.node, module);
    default:
      return execute(m, unit.node, module);
  }
}

/** We do not know how far the unit got, so we treat it as unseen code that was handed every name that it mentions. */
function forget(m: Machine, unit: Unit, start: Moment): void {
  m.timeline.rewind(start);
  m.begin(m.ledger);
  m.ledger.calls.clear();
  const mentions = new Map(m.outline.freeNames(unit.node));
  for (const name of unit.names) mentions.set(name, (mentions.get(name) ?? 0) | Use.Declared);
  const variables = resolve(m.topLevel, mentions);
  for (const [variable, uses] of variables) {
    if (isReassigned(uses)) variable.isVolatile = true;
    if (uses & Use.Declared) {
      m.timeline.write(variable, [...variable.value.filter((atom) => atom !== TAMPERED[0]), ...TAMPERED]);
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
  const callee = m.topLevel.variables.get(name)?.value ?? TAMPERED;
  m.budget.startUnit();
  const start = m.begin(new Ledger(m.originOf()));
  const isClass = callee.some((atom) => isObj(atom) && atom.callable?.kind === "closure" && atom.callable.class);
  const call = {
    node,
    self: isClass ? UNDEFINED : TAMPERED,
    args: { items: [], rest: TAMPERED },
    newTarget: isClass ? callee : undefined,
  };
  runToEnd(m, node, () => void callValue(m, callee, call));
  m.timeline.rewind(start);
  return m.ledger.causes;
}
