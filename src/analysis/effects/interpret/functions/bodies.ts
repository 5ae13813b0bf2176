import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import type { Frame, Jump } from "../../model/context";
import {
  CONSTANT,
  METHOD,
  parametersOf,
  PLAIN,
  PROTOTYPES,
  type Call,
  type Closure,
  type Obj,
} from "../../model/objects";
import { UNKNOWN } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import { isPrimitive, itemAt, itemsFrom, join, NEVER, UNDEFINED, type List, type Value } from "../../model/values";
import { contains, dottedName, isMember, isReassigned, patternIdentifiers, Use } from "../../../../syntax";
import { deadEnd, land, RETURN } from "../control";
import { initializeFields } from "../nodes/classes";
import { evaluate } from "../nodes/expressions";
import { bind } from "../nodes/patterns";
import { executeAll, hoist } from "../nodes/statements";
import {
  createArray,
  createFunction,
  createObject,
  createScope,
  declare,
  initialize,
  PLAIN_OBJECT,
} from "../objects/allocation";
import { read, readPrototype } from "../objects/read";
import { define } from "../objects/write";
import { readName, readThis } from "../operations/variables";
import { callValue } from "./calls";

const isReturn = (jump: Jump) => jump === RETURN;

export function evaluateFunction(
  m: Machine,
  node: t.FunctionExpression | t.ArrowFunctionExpression,
  outer: Scope,
): Obj {
  if (node.type === "ArrowFunctionExpression" || !node.id) return createFunction(m, node, outer);
  const scope = createScope(m, outer, node, node.id, true);
  const closure = createFunction(m, node, scope);
  declare(m, scope, node.id.name, "const", [closure]);
  return closure;
}

/** The prototype of what `new` makes. */
export function prototypeFor(m: Machine, newTarget: Value, node: t.Node): Value {
  const prototypes = read(m, newTarget, "prototype", node);
  return prototypes.some(isPrimitive)
    ? join(
        prototypes.filter((atom) => !isPrimitive(atom)),
        PLAIN_OBJECT,
      )
    : prototypes;
}

export function runBody(m: Machine, frame: Frame, closure: Closure, call: Call): Value {
  const { node } = closure;
  const { newTarget } = call;
  const isDerived = Boolean(closure.class?.node.superClass);
  let { self } = call;
  // In a derived class, `this` is missing until `super()` returns it.
  if (newTarget) self = isDerived ? NEVER : [createObject(m, frame.callee, prototypeFor(m, newTarget, call.node))];
  if (!isDerived) initializeFields(m, closure, self);
  if (!node) return isDerived ? constructParent(m, frame.callee, call) : self;

  const scope = openFunction(m, frame.callee, closure, node, { ...call, self });
  if (!isDerived && closure.class) assignParameterProperties(m, node, self, scope);
  const { body } = node;
  if (body.type !== "BlockStatement") return join(evaluate(m, body, scope), newTarget ? self : NEVER);

  const inner = openBody(m, node, body, scope);
  const runToEnd = () => executeAll(m, body.body, inner) ?? void (frame.returned = join(frame.returned, UNDEFINED));
  if (land(m, runToEnd, isReturn)) deadEnd();
  if (!newTarget) return frame.returned;

  // A constructor that returns an object replaces `this`.
  const objects = frame.returned.filter((atom) => !isPrimitive(atom));
  const mayReturnThis = frame.returned.some((atom) => isPrimitive(atom) || atom.kind !== "object");
  return mayReturnThis ? join(objects, scope.variables.get("this")!.value) : objects;
}

function openFunction(
  m: Machine,
  callee: Obj,
  closure: Closure,
  node: t.Function,
  { self, args, newTarget }: Call,
): Scope {
  const layout = closure.scope.module.outline.layouts.ofFunction(node);
  const scope = createScope(m, closure.scope, node);
  m.budget.spend(layout.parameters.length + layout.vars.length);
  if (node.type !== "ArrowFunctionExpression") {
    scope.method = { home: closure.home, callee };
    const isSloppy = m.settings.bundle?.isSloppy && scope.module === m.module;
    if (isSloppy && layout.usesArguments && mayWriteArguments(node, scope)) {
      giveUp("unknown-syntax", "sloppy `arguments`");
    }
    // Sloppy code gets the global object for `undefined`, and a wrapper for a primitive.
    declare(
      m,
      scope,
      "this",
      "const",
      isSloppy && self.some(isPrimitive)
        ? join(
            self.filter((atom) => !isPrimitive(atom)),
            UNKNOWN,
          )
        : self,
    );
    if (layout.usesNewTarget) declare(m, scope, "new.target", "const", newTarget ?? UNDEFINED);
    if (layout.usesArguments) declare(m, scope, "arguments", "const", [createArguments(m, node, args)]);
  }

  const parameters = parametersOf(node);
  if (parameters.every(({ type }) => type === "Identifier")) {
    parameters.forEach((parameter, at) => declare(m, scope, (parameter as t.Identifier).name, "let", itemAt(args, at)));
  } else {
    for (const name of layout.parameters) if (name !== "this") declare(m, scope, name, "let", NEVER);
    parameters.forEach((parameter, at) => {
      if (parameter.type !== "RestElement") bind(m, parameter, () => itemAt(args, at), scope, true);
      else bind(m, parameter.argument, () => [createArray(m, parameter, itemsFrom(args, at))], scope, true);
    });
  }
  return scope;
}

/** In `function f(read = () => a) { var a; }` the default sees another `a`, so the body needs a scope of its own. */
function openBody(m: Machine, node: t.Function, body: t.BlockStatement, outer: Scope): Scope {
  const { layouts } = outer.module.outline;
  const { parameters, vars, hasClosureInParameters } = layouts.ofFunction(node);
  const scope = hasClosureInParameters ? createScope(m, outer, body) : outer;
  for (const name of vars) {
    const isParameter = parameters.includes(name) || (name === "arguments" && outer.variables.has(name));
    if (!isParameter || scope !== outer) {
      declare(m, scope, name, "var", isParameter ? outer.variables.get(name)!.value : UNDEFINED);
    }
  }
  return hoist(m, layouts.ofBlock(body), scope);
}

/** In sloppy code a write to a parameter shows in `arguments`, and the reverse. */
function mayWriteArguments(node: t.Function, { module: { outline } }: Scope): boolean {
  const { parameters } = outline.layouts.ofFunction(node);
  if (parameters.length === 0) return false;
  const writesParameter = parameters.some(
    (name) => isReassigned(outline.usesOf(name, node)) || outline.usesOf(name, node) & Use.Declared,
  );
  return writesParameter || contains(node.body, writesArguments);
}

function writesArguments(node: t.Node): boolean {
  if (node.type === "CallExpression") {
    return /(shift|splice|sort|reverse)\.(call|apply)$/.test(dottedName(node.callee) ?? "");
  }
  const target =
    node.type === "AssignmentExpression" ? node.left : node.type === "UpdateExpression" ? node.argument : undefined;
  return target !== undefined && isMember(target) && dottedName(target.object) === "arguments";
}

function createArguments(m: Machine, node: t.Function, args: List): Obj {
  const object = createArray(m, node.params, args, "arguments");
  // In strict code `arguments.callee` throws, just as a function's `caller` does, so they share an accessor.
  initialize(m, object, "callee", PROTOTYPES.function.properties.get("caller")?.value ?? UNKNOWN, CONSTANT);
  initialize(m, object, Symbol.iterator, PROTOTYPES.array.properties.get(Symbol.iterator)?.value ?? UNKNOWN, METHOD);
  return object;
}

function constructParent(m: Machine, callee: Obj, call: Call): Value {
  const self = callValue(m, readPrototype(m, [callee], call.node), call);
  initializeFields(m, callee.callable as Closure, self);
  return self;
}

export function callSuper(m: Machine, node: t.CallExpression, args: List, scope: Scope): Value {
  const callee = scope.method?.callee ?? giveUp("unknown-syntax", "`super` outside a constructor");
  const self = constructParent(m, callee, { node, self: UNDEFINED, args, newTarget: scope.find("new.target")!.value });
  m.put(scope.find("this")!, self);
  assignParameterProperties(m, (callee.callable as Closure).node!, self, scope);
  return readThis(m, node, scope);
}

/** TypeScript's `constructor(private size: number)`. */
function assignParameterProperties(m: Machine, constructor: t.Function, self: Value, scope: Scope): void {
  for (const parameter of constructor.params) {
    if (parameter.type !== "TSParameterProperty") continue;
    for (const id of patternIdentifiers(parameter)) define(m, self, [id.name], readName(m, id, scope), PLAIN, id);
  }
}
