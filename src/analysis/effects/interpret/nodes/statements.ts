import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { UNKNOWN } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import type { HeapSnapshot } from "../../model/timeline";
import { truthOf } from "../../model/truth";
import { isObj, join, NEVER, UNDEFINED } from "../../model/values";
import {
  contains,
  hasNoSideEffectsComment,
  isFunction,
  isTypeOnly,
  patternNames,
  unwrap,
  type Block,
  type BlockLayout,
} from "../../../../syntax";
import {
  attempt,
  branch,
  deadEnd,
  fork,
  land,
  park,
  resume,
  RETURN,
  STOP,
  throwValue,
  type Completion,
} from "../control";
import { createFunction, createScope, declare } from "../objects/allocation";
import { strictlyEqual } from "../operations/operators";
import { writeName } from "../operations/variables";
import { noteAnnotation } from "./call-expressions";
import { evaluateClass } from "./classes";
import { discard, evaluate } from "./expressions";
import { executeLoop, isPlainBreak } from "./loops";
import { bind } from "./patterns";
import { executeTypeScript } from "./typescript";

export function execute(m: Machine, node: t.Statement, scope: Scope, labels: readonly string[] = []): Completion {
  m.descend();
  const completion = dispatch(m, node, scope, labels);
  m.depth--;
  return completion;
}

function dispatch(m: Machine, node: t.Statement, scope: Scope, labels: readonly string[]): Completion {
  switch (node.type) {
    case "ExpressionStatement":
      noteAnnotation(m, node);
      return void discard(m, node.expression, scope);
    case "VariableDeclaration":
      if (!node.declare) for (const declarator of node.declarations) executeDeclarator(m, declarator, node, scope);
      return undefined;
    case "ReturnStatement": {
      const value = node.argument ? evaluate(m, node.argument, scope) : UNDEFINED;
      const frame = m.context.frame ?? giveUp("unknown-syntax", "`return` outside a function");
      frame.returned = join(frame.returned, value);
      return RETURN;
    }
    case "IfStatement": {
      const { consequent, alternate } = node;
      const test = truthOf(evaluate(m, node.test, scope));
      return branch(
        m,
        test,
        () => execute(m, consequent, scope),
        () => (alternate ? execute(m, alternate, scope) : undefined),
      );
    }
    case "BlockStatement":
      return executeAll(m, node.body, openBlock(m, node, scope));
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return executeLoop(m, node, scope, labels);
    case "BreakStatement":
      return { kind: "break", label: node.label?.name };
    case "ContinueStatement":
      return { kind: "continue", label: node.label?.name };
    case "LabeledStatement": {
      const { name } = node.label;
      return land(
        m,
        () => execute(m, node.body, scope, [...labels, name]),
        (jump) => jump.kind === "break" && jump.label === name,
      );
    }
    case "SwitchStatement":
      return land(m, () => executeSwitch(m, node, scope), isPlainBreak);
    case "ThrowStatement":
      if (m.doubt > 0 && !m.context.isCaught && isClassCheck(node)) return deadEnd();
      return throwValue(m, node, evaluate(m, node.argument, scope));
    case "TryStatement":
      return executeTry(m, node, scope);
    case "ClassDeclaration":
      return void (node.declare || writeName(m, node.id!, evaluateClass(m, node, scope), scope, true));
    case "DebuggerStatement":
      return void m.raise("debugger", node);
    case "FunctionDeclaration":
    case "EmptyStatement":
      return undefined;
    default:
      return void (isTypeOnly(node) || executeTypeScript(m, node, scope));
  }
}

/** Where a compiler rewrites a class, it spells out the engine's checks. We take those to pass, as we do for `extends Imported`. */
const CLASS_CHECK =
  /^(Super expression must either|Class extends value|Derived constructors may only|this hasn't been init)/;

const isClassCheck = ({ argument }: t.ThrowStatement) =>
  contains(argument, (node) => node.type === "StringLiteral" && CLASS_CHECK.test(node.value));

export function executeAll(m: Machine, statements: readonly t.Statement[], scope: Scope): Completion {
  for (const statement of statements) {
    const completion = execute(m, statement, scope);
    if (completion) return completion;
  }
  return undefined;
}

export function executeDeclarator(
  m: Machine,
  { id, init }: t.VariableDeclarator,
  declaration: t.VariableDeclaration,
  scope: Scope,
  exportedBy?: t.Node,
): void {
  const { kind } = declaration;
  if (kind !== "var" && kind !== "let" && kind !== "const") giveUp("unknown-syntax", `\`${kind}\``);
  if (!init && kind === "var") return;
  const [made] = bind(m, id, () => (init ? evaluate(m, init, scope) : UNDEFINED), scope, true);
  if (kind === "const" && init && isFunction(unwrap(init)) && isObj(made)) {
    if (hasNoSideEffectsComment(declaration) || hasNoSideEffectsComment(exportedBy)) m.mark(made, "isVouched", true);
  }
}

function openBlock(m: Machine, node: Block, outer: Scope): Scope {
  const layout = outer.module.outline.layouts.ofBlock(node);
  const isSloppy = m.settings.bundle?.isSloppy && outer.module === m.module;
  if (isSloppy && layout.functions.length > 0) giveUp("unknown-syntax", "a function in a block of sloppy code");
  if (layout.lexical.length + layout.functions.length === 0) return outer;
  return hoist(m, layout, createScope(m, outer, node));
}

export function hoist(m: Machine, { lexical, functions }: BlockLayout, scope: Scope): Scope {
  m.budget.spend(lexical.length + functions.length);
  for (const { name, kind } of lexical) declare(m, scope, name, kind, kind === "var" ? UNDEFINED : NEVER);
  for (const { node, statement } of functions) {
    const closure = createFunction(m, node, scope);
    m.mark(closure, "isVouched", hasNoSideEffectsComment(node) || hasNoSideEffectsComment(statement));
    declare(m, scope, node.id!.name, "function", [closure]);
  }
  return scope;
}

/** First finds the states in which each case is entered, then falls through them in order. */
function executeSwitch(m: Machine, node: t.SwitchStatement, outer: Scope): Completion {
  const subject = evaluate(m, node.discriminant, outer);
  const scope = openBlock(m, node, outer);
  const entries = new Map<t.SwitchCase | undefined, HeapSnapshot>();
  const { context } = m;
  let isMatched = false;
  for (const clause of node.cases) {
    if (!clause.test) continue;
    const matches = strictlyEqual(subject, evaluate(m, clause.test, scope));
    if (matches !== false) entries.set(clause, m.timeline.mark());
    if ((isMatched = matches === true)) break;
    if (matches === undefined) m.context = { ...context, forks: context.forks + 1 };
  }
  if (!isMatched) {
    entries.set(
      node.cases.find(({ test }) => !test),
      m.timeline.mark(),
    );
  }

  let isFalling = false;
  const enter = (clause: t.SwitchCase | undefined) => {
    const entry = entries.get(clause);
    if (entry) resume(m, isFalling ? [entry, m.timeline.mark()] : [entry]);
    return (isFalling ||= entry !== undefined);
  };
  for (const clause of node.cases) {
    const completion = enter(clause) ? attempt(m, () => executeAll(m, clause.consequent, scope)) : undefined;
    if (!completion) continue;
    park(m, completion);
    isFalling = false;
  }
  m.context = context;
  return enter(undefined) ? undefined : STOP;
}

function executeTry(m: Machine, { block, handler, finalizer }: t.TryStatement, scope: Scope): Completion {
  const tryBlock = () => execute(m, block, scope);
  const tryAndCatch = () => (handler ? executeCatch(m, tryBlock, handler, scope) : tryBlock());
  return finalizer ? executeFinally(m, tryAndCatch, () => execute(m, finalizer, scope)) : tryAndCatch();
}

/**
 * Runs code that may throw at any point, and returns a way to go to any state that it passed through.
 * We never rule a throw out: feature tests rely on code that throws in one engine and not in another.
 */
function watch(m: Machine, body: () => Completion): { completion: Completion; interrupt: () => void } {
  const start = m.timeline.mark();
  m.timeline.watchers++;
  const completion = attempt(m, body);
  m.timeline.watchers--;
  return { completion, interrupt: () => m.timeline.mergeHistory(start) };
}

function executeCatch(m: Machine, body: () => Completion, handler: t.CatchClause, outer: Scope): Completion {
  const { completion, interrupt } = watch(m, () => m.within({ isCaught: true }, body));
  const recover = () => {
    interrupt();
    const scope = createScope(m, outer, handler);
    if (handler.param) {
      for (const name of patternNames(handler.param)) declare(m, scope, name, "let", NEVER);
      bind(m, handler.param, () => join(m.log.thrown, UNKNOWN), scope, true);
    }
    return execute(m, handler.body, scope);
  };
  return fork(m, [() => completion, recover]);
}

/** The body may end, jump or throw. The finalizer is run after each of those, which then goes on as it would have. */
function executeFinally(m: Machine, body: () => Completion, finalizer: () => Completion): Completion {
  const base = m.parked.length;
  const { completion, interrupt } = watch(m, body);
  const ways = m.parked.splice(base).map(({ jump, snapshot }) => () => {
    m.timeline.rewind(snapshot);
    return finalizer() ?? jump;
  });
  const afterThrow = () => {
    interrupt();
    return finalizer() ?? STOP;
  };
  const afterEnd = () => (completion === STOP ? STOP : (finalizer() ?? completion));
  return fork(m, [afterEnd, ...ways, afterThrow]);
}
