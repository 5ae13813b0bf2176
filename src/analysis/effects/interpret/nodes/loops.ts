import type * as t from "@babel/types";
import { giveUp, LIMITS } from "../../limits";
import type { Machine } from "../../machine";
import type { Jump } from "../../model/context";
import type { Scope } from "../../model/scopes";
import { truthOf, type Truth } from "../../model/truth";
import { isNullish, NEVER, type Value } from "../../model/values";
import { declaredNames, freeNames, isReassigned, isVar } from "../../../../syntax";
import { attempt, BREAK, fork, land, park, settle, STOP, type Completion } from "../control";
import { createScope, declare } from "../objects/allocation";
import { forEachInheritedKey } from "../objects/keys";
import { openCursor } from "../operations/iteration";
import { evaluate } from "./expressions";
import { bind } from "./patterns";
import { execute } from "./statements";

/** One turn of a loop: first whether it runs, then what it does. */
type Turn = () => { readonly runs: Truth; readonly body: () => Completion };

/** Runs turns one by one while that is exact and affordable, and then finds a fixed point. Ends only by a jump. */
function repeat(m: Machine, node: t.Node, turn: Turn): Jump {
  const base = m.parked.length;
  const { outsideReadCount, clockReadCount } = m.log;
  let isExact = true;
  const runTurn = (): Completion => {
    const { runs, body } = turn();
    if (runs === false) return BREAK;
    if (runs === undefined) {
      isExact = false;
      park(m, BREAK);
    }
    return body();
  };

  for (let turns = 0; isExact && turns < LIMITS.loopTurns; turns++) {
    const completion = runTurn();
    if (completion) return completion;
    isExact &&=
      m.parked.length - base < LIMITS.doubtfulLoopTurns && (turns < LIMITS.doubtfulLoopTurns || !m.budget.isLow);
  }
  settle(m, () => {
    const completion = attempt(m, runTurn);
    if (completion) park(m, completion);
    return !completion;
  });
  const waits =
    isConditional(node) &&
    !m.context.frame?.isBuiltIn &&
    (m.log.clockReadCount > clockReadCount || (m.log.outsideReadCount > outsideReadCount && !advances(node)));
  if (waits || (m.parked.length === base && !m.context.yields)) m.raise("endless-loop", node);
  return STOP;
}

type ConditionalLoop = t.ForStatement | t.While;

const isConditional = (node: t.Node): node is ConditionalLoop =>
  node.type === "ForStatement" || node.type === "WhileStatement" || node.type === "DoWhileStatement";

/** Does the loop assign a name that its test uses? Nothing in `while (!window.ready) tries++` brings the end nearer. */
function advances(loop: ConditionalLoop): boolean {
  const parts = [loop.test, loop.type === "ForStatement" ? loop.update : undefined, loop.body];
  const assigned = parts.flatMap((part) => (part ? [...freeNames(part)].filter(([, uses]) => isReassigned(uses)) : []));
  const tested = loop.test ? freeNames(loop.test) : undefined;
  return assigned.some(([name]) => !tested?.size || tested.has(name));
}

export const runUnknownLoop = (m: Machine, node: t.Node, body: () => Completion): Completion =>
  repeat(m, node, () => ({ runs: undefined, body }));

export function executeLoop(m: Machine, node: t.Loop, scope: Scope, labels: readonly string[]): Completion {
  const continues = (jump: Jump) =>
    jump.kind === "continue" && (jump.label === undefined || labels.includes(jump.label));
  const runBody = (inner: Scope) => land(m, () => execute(m, node.body, inner), continues);
  const run = () => {
    if (node.type === "ForStatement") return runFor(m, node, scope, runBody);
    if (node.type === "ForInStatement" || node.type === "ForOfStatement") return runForEach(m, node, scope, runBody);
    const first = node.type === "DoWhileStatement" ? runBody(scope) : undefined;
    return (
      first ?? repeat(m, node, () => ({ runs: truthOf(evaluate(m, node.test, scope)), body: () => runBody(scope) }))
    );
  };
  return land(m, run, isPlainBreak);
}

export const isPlainBreak = (jump: Jump): boolean => jump.kind === "break" && jump.label === undefined;

function openHead(m: Machine, node: t.For, head: t.Node | null | undefined, outer: Scope): Scope {
  if (head?.type !== "VariableDeclaration" || isVar(head)) return outer;
  if (head.kind !== "let" && head.kind !== "const") giveUp("unknown-syntax", `\`${head.kind}\``);
  const scope = createScope(m, outer, node);
  for (const name of declaredNames(head)) declare(m, scope, name, head.kind, NEVER);
  return scope;
}

function runFor(m: Machine, node: t.ForStatement, outer: Scope, runBody: (scope: Scope) => Completion): Completion {
  const { init, test, update } = node;
  const head = openHead(m, node, init, outer);
  if (init?.type === "VariableDeclaration") execute(m, init, head);
  else if (init) evaluate(m, init, head);

  const goesOn = (scope: Scope) => !test || truthOf(evaluate(m, test, scope));
  const advance = (scope: Scope) => void (update && evaluate(m, update, scope));
  const { makesClosures } = outer.module.outline;
  if (head === outer || !makesClosures(node)) {
    return repeat(m, node, () => ({ runs: goesOn(head), body: () => runBody(head) ?? advance(head) }));
  }

  // Each turn has its own copy of `let i`, which its closures keep. `head` carries the values between turns.
  if ([init, test, update].some((part) => part && makesClosures(part))) {
    giveUp("unknown-syntax", "a closure in the head of a loop");
  }
  const body = () => {
    const copy = createScope(m, outer, node, init);
    for (const { name, kind, value } of head.variables.values()) declare(m, copy, name, kind, value);
    const completion = runBody(copy);
    if (completion) return completion;
    for (const variable of head.variables.values()) {
      const { value, isVolatile } = copy.variables.get(variable.name)!;
      if (isVolatile) m.mark(variable, "isVolatile", true);
      m.put(variable, value);
    }
    return advance(head);
  };
  return repeat(m, node, () => ({ runs: goesOn(head), body }));
}

function runForEach(
  m: Machine,
  node: t.ForXStatement,
  outer: Scope,
  runBody: (scope: Scope) => Completion,
): Completion {
  if (node.type === "ForOfStatement" && node.await) giveUp("unknown-syntax", "`for await`");
  const { left } = node;
  const source = evaluate(m, node.right, outer);
  const runWith = (item: () => Value) => {
    const scope = openHead(m, node, left, outer);
    const isDeclaring = left.type === "VariableDeclaration";
    bind(m, isDeclaring ? left.declarations[0]!.id : left, item, scope, isDeclaring);
    return runBody(scope);
  };

  if (node.type === "ForInStatement") {
    const paths = source.map(
      (atom) => () => (isNullish(atom) ? undefined : forEachInheritedKey(m, atom, node, (key) => runWith(() => key))),
    );
    return paths.length === 1 ? paths[0]!() : fork(m, paths);
  }
  const cursor = openCursor(m, source, node.right, "may stop early");
  return repeat(m, node, () => {
    const { hasItem, item } = cursor();
    return { runs: hasItem, body: () => runWith(item) };
  });
}
